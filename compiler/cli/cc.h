// Compiles generated C with the system's compiler, $CC, in the background.
#ifndef BLOCKC_CLI_CC_H
#define BLOCKC_CLI_CC_H

#include "cli/workspace.h"
#include "runtime/patch.h"

typedef struct CcOptions {
    bool is_executable; // linked with the runtime; otherwise a library for cc_load
    bool is_portable;   // not tuned to this processor
    bool is_unfused;    // rounds after each operation, as tcc does
} CcOptions;

// It must stay where it is. A zeroed one needs no freeing.
typedef struct CcJob {
    Workspace workspace; // its `failure` says what went wrong
    CcOptions options;
    size_t source_bytes;
    const char *source_path, *runtime_path, *product_path;
    void *library;
} CcJob;

// Free the job whatever these return.
bool cc_start(CcJob *job, const char *source, CcOptions options);
ChildState cc_poll(CcJob *job, bool waits);
// After CHILD_SUCCEEDED. NULL after a failure. The patch lasts until the job is freed.
const Patch *cc_load(CcJob *job);
void cc_report_failure(const CcJob *job, const char *advice);
void cc_free(CcJob *job);

// Roughly how long the compiler takes over a source.
double cc_estimate_seconds(size_t source_bytes);

#endif
