// Numbers without a pattern that are the same in every run, to start iterations from.
#ifndef BLOCKC_SUPPORT_RANDOM_H
#define BLOCKC_SUPPORT_RANDOM_H

#include <stdint.h>

// Between -1 and 1. Any `state` will do to begin with.
static inline double next_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-52 - 1;
}

#endif
