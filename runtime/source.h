// Where a host gets its patch: from the compiler, or from the executable that it is linked into.
#ifndef BLOCKC_RUNTIME_SOURCE_H
#define BLOCKC_RUNTIME_SOURCE_H

#include "runtime/patch.h"

#include <stdbool.h>

// The functions are called on the main thread.
typedef struct PatchSource {
    const char *render_command; // what to type, before -o, to render this patch
    double fixed_rate;          // the only rate that the patch can run at, or 0
    // Reports the fault and returns NULL if there is no patch for this rate.
    const Patch *(*load)(void *data, double rate);
    // Asked now and then, with the time that the run would still take. It never waits, and returns NULL
    // or faster code that can carry on with the running state. May itself be NULL.
    const Patch *(*improve)(void *data, double seconds_left);
    // The same, but it waits, so NULL means that none will come. May itself be NULL.
    const Patch *(*await_faster)(void *data);

    // NULL unless the patch is watched. After `has_changed` the host may load again, and then has two
    // versions until it calls `settle`, which frees the one that it does not keep.
    bool (*has_changed)(void *data);
    void (*settle)(void *data, bool keeps_newer);

    void *data;
} PatchSource;

#endif
