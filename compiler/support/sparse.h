// Gaussian elimination of sparse complex matrices, along the diagonal, in an order that keeps them sparse.
// The order is found once and serves for any values.
#ifndef BLOCKC_SUPPORT_SPARSE_H
#define BLOCKC_SUPPORT_SPARSE_H

#include "support/list.h"

#include <complex.h>
#include <stdint.h>

// Row r has entries starts[r] to starts[r + 1] - 1. A column may come more than once; the values add.
typedef struct Pattern {
    size_t size;
    size_t *starts;
    uint32_t *columns;
} Pattern;

// Rows are eliminated one per step. The factors' entries are numbered by steps.
typedef struct Factors {
    const Pattern *pattern;
    uint32_t *row_at, *step_of;
    Pattern lower, upper;
    size_t work; // multiplications in one sparse_factor
    double complex *lower_values, *upper_values, *inverse_pivots, *scratch;
} Factors;

// NULL if one elimination would take more than `most_work` multiplications.
Factors *sparse_plan(Context *context, const Pattern *pattern, size_t most_work);

// Factors `diagonal` times the identity, plus `values` at the pattern's entries. A pivot that vanishes beside
// 1 is replaced by a small one. Returns whether all were positive: a symmetric matrix is then definite.
bool sparse_factor(Factors *factors, double diagonal, const double complex *values);

// Replaces a right-hand side by its solution.
void sparse_solve(const Factors *factors, double complex *vector);

#endif
