// How far a misspelt name is from a known one.
#ifndef BLOCKC_RUNTIME_NEAREST_H
#define BLOCKC_RUNTIME_NEAREST_H

#include <stddef.h>

// The number of letters to add, drop, change or swap with a neighbour, whatever their case.
// SIZE_MAX for names too long to compare.
size_t name_distance(const char *a, const char *b);

// Picks, among the names offered to it, the one that `wrong` most likely stands for.
// Start one with `Nearest nearest = {.wrong = name}`.
typedef struct Nearest {
    const char *wrong;
    const char *best; // NULL while none is close enough
    size_t cost;
} Nearest;

void nearest_offer(Nearest *nearest, const char *name);

#endif
