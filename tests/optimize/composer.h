// Writes random patches that mix every family of blocks. They are passive or contracting, so never chaotic.
#ifndef BLOCKC_TESTS_OPTIMIZE_COMPOSER_H
#define BLOCKC_TESTS_OPTIMIZE_COMPOSER_H

#include "harness/harness.h"

// Each has two inputs, two outputs, the knobs `a`, `b` and `c` from 0.5 to 2, and the trigger `hit`.
// It may take the notes from 60 to 67.
typedef struct Composition {
    const char *text;
    bool is_nonlinear;
} Composition;

Composition compose(Random *random);

#endif
