// The step of the hashes that are built word by word.
#ifndef BLOCKC_SUPPORT_HASH_H
#define BLOCKC_SUPPORT_HASH_H

#include <stdint.h>

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
    hash = (hash * 31 + word + 1) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 32);
}

#endif
