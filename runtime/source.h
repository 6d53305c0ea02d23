// Where a host gets its patch: from the compiler, or from the executable that it is linked into.
#ifndef BLOCKC_RUNTIME_SOURCE_H
#define BLOCKC_RUNTIME_SOURCE_H

#include "runtime/patch.h"

// The functions are called on the main thread. What they return outlives the host's run.
typedef struct PatchSource {
    const char *render_command; // what to type, before -o, to render this patch
    double fixed_rate;          // the only rate that the patch can run at, or 0
    // Reports the fault and returns NULL if there is no patch for this rate.
    const Patch *(*load)(void *data, double rate);
    // Asked now and then, with the time that the run would still take. It never waits, and returns NULL
    // or faster code that can carry on with the running state. May itself be NULL.
    const Patch *(*improve)(void *data, double seconds_left);
    void *data;
} PatchSource;

#endif
