// Changes the text of a patch in a way that keeps its parentheses balanced.
#ifndef BLOCKC_TESTS_FUZZ_MUTATION_H
#define BLOCKC_TESTS_FUZZ_MUTATION_H

#include <stddef.h>

// Replaces, inserts, drops or wraps one form, in place. Returns the new size, or 0 if it made no change.
size_t mutate_forms(char *text, size_t size, size_t capacity, unsigned seed);

#endif
