// What `render` and `play` share: choosing the rate and the length, and getting the patch ready to run.
#ifndef BLOCKC_RUNTIME_SESSION_H
#define BLOCKC_RUNTIME_SESSION_H

#include "runtime/instance.h"
#include "runtime/report.h"
#include "runtime/run_options.h"
#include "runtime/sound_input.h"
#include "runtime/source.h"

#define ENDLESS INT64_MAX

typedef struct Session {
    const RunOptions *options;
    const PatchSource *source;
    bool is_live;        // it runs until stopped, unless it is given a length
    double default_rate; // where neither the options nor the input file name one

    // Set by session_open.
    SoundInput *input; // or NULL
    Instance instance;
    int64_t frames; // the length, or ENDLESS
} Session;

// Reports any fault. Close the session either way.
Status session_open(Session *session);
void session_close(Session *session);

// Warns if an iteration gave up in any frame so far.
void report_convergence(const Instance *instance);

#endif
