// Finds the known name that a misspelt one stands for.
#ifndef BLOCKC_RUNTIME_NEAREST_H
#define BLOCKC_RUNTIME_NEAREST_H

#include <stddef.h>

// Picks, among the names offered to it, the one that `wrong` most likely stands for.
// Start one with `Nearest nearest = {.wrong = name}`.
typedef struct Nearest {
    const char *wrong;
    const char *best; // NULL while none is close enough
    size_t cost;
} Nearest;

void nearest_offer(Nearest *nearest, const char *name);

#endif
