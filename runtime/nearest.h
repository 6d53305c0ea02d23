// How far a misspelt name is from a known one.
#ifndef BLOCKC_RUNTIME_NEAREST_H
#define BLOCKC_RUNTIME_NEAREST_H

#include <stddef.h>

// The number of letters to add, drop, change or swap with a neighbour, whatever their case.
// SIZE_MAX for names too long to compare.
size_t name_distance(const char *a, const char *b);

#endif
