// Runs work whose recursion the user's program decides, on a stack of known size.
#ifndef BLOCKC_SUPPORT_LARGE_STACK_H
#define BLOCKC_SUPPORT_LARGE_STACK_H

#include "support/context.h"

#include <stdint.h>

// Calls work(data, limit) and waits for it. A fault in it goes on as a fault of the caller.
void run_on_large_stack(Context *context, void (*work)(void *data, uintptr_t limit), void *data);

static inline bool stack_is_past(uintptr_t limit) {
    return (uintptr_t)__builtin_frame_address(0) < limit;
}

#endif
