// What `response`, `modes` and `graph` share: their options, and the way from a file to a scheduled patch.
#ifndef BLOCKC_CLI_STUDY_H
#define BLOCKC_CLI_STUDY_H

#include "analyze/linearize.h"
#include "cli/command.h"
#include "runtime/output_file.h"

typedef struct Study {
    const Call *call;
    Compilation compilation;
    bool is_done; // the work sets it, unless it has reported a failure
    void *data;
} Study;

// -o, with the Call as its target; and --set alone, with its `run`.
extern const Option study_output_option;
extern const Option *const study_run_options[];

// False unless `text` is a whole number in the range.
bool take_count(size_t *count, const char *text, size_t least, size_t most);

// Reports a wrong call and returns false unless -o is absent, `-`, X.svg or has the ending `text_ending`.
bool check_study_output(const Call *call, const char *text_ending);
bool wants_picture(const Call *call);
// Where the table or text goes. Reports a failure and returns NULL.
OutputFile *open_study_output(const Call *call);

// Loads the patch, applies --set, runs work(study), prints the messages and frees the compilation.
// What `printed` holds is not printed again; it may be NULL.
bool run_study(const Call *call, void (*work)(Study *study), void *data, Text *printed);
// For the work. Fails as `check` would.
void study_schedule(Study *study);
// Schedules the patch first.
Linearized study_linearize(Study *study, const Expr *drive);

#endif
