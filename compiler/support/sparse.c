// The arithmetic of a planned elimination, a row at a time.
#include "support/sparse.h"

#include <math.h>

#define VANISHING_PIVOT 1e-14
#define SMALL_PIVOT 1e-10

// Spelled out, since C's own complex product stops to look for infinities.
static void subtract_row(double complex *row, double complex factor, const Factors *factors, size_t step) {
    const double real = creal(factor);
    const double imaginary = cimag(factor);
    for (size_t k = factors->upper.starts[step]; k < factors->upper.starts[step + 1]; k++) {
        const double complex value = factors->upper_values[k];
        double *const parts = (double *)&row[factors->upper.columns[k]];
        parts[0] -= real * creal(value) - imaginary * cimag(value);
        parts[1] -= real * cimag(value) + imaginary * creal(value);
    }
}

static double complex take(double complex *entry) {
    const double complex value = *entry;
    *entry = 0;
    return value;
}

// Returns the pivot, and leaves the scratch row at 0.
static double complex eliminate_row(Factors *factors, size_t step) {
    double complex *const row = factors->scratch;
    for (size_t k = factors->lower.starts[step]; k < factors->lower.starts[step + 1]; k++) {
        const size_t earlier = factors->lower.columns[k];
        factors->lower_values[k] = take(&row[earlier]) * factors->inverse_pivots[earlier];
        if (factors->lower_values[k] != 0)
            subtract_row(row, factors->lower_values[k], factors, earlier);
    }
    for (size_t k = factors->upper.starts[step]; k < factors->upper.starts[step + 1]; k++)
        factors->upper_values[k] = take(&row[factors->upper.columns[k]]);
    return take(&row[step]);
}

bool sparse_factor(Factors *factors, double diagonal, const double complex *values) {
    const Pattern *const pattern = factors->pattern;
    bool is_definite = true;
    for (size_t step = 0; step < pattern->size; step++) {
        const size_t row = factors->row_at[step];
        factors->scratch[step] = diagonal;
        for (size_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++)
            factors->scratch[factors->step_of[pattern->columns[k]]] += values[k];
        const double complex pivot = eliminate_row(factors, step);
        const bool vanishes = fabs(creal(pivot)) + fabs(cimag(pivot)) < VANISHING_PIVOT;
        is_definite &= !vanishes && creal(pivot) > 0;
        factors->inverse_pivots[step] = 1 / (vanishes ? SMALL_PIVOT : pivot);
    }
    return is_definite;
}

static double complex row_product(const Pattern *pattern, const double complex *values, size_t row,
                                  const double complex *vector) {
    double complex sum = 0;
    for (size_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++)
        sum += values[k] * vector[pattern->columns[k]];
    return sum;
}

void sparse_solve(const Factors *factors, double complex *vector) {
    const size_t size = factors->pattern->size;
    double complex *const x = factors->scratch;
    for (size_t step = 0; step < size; step++)
        x[step] =
            vector[factors->row_at[step]] - row_product(&factors->lower, factors->lower_values, step, x);
    for (size_t step = size; step-- > 0;)
        x[step] = (x[step] - row_product(&factors->upper, factors->upper_values, step, x)) *
                  factors->inverse_pivots[step];
    for (size_t step = 0; step < size; step++)
        vector[factors->row_at[step]] = take(&x[step]);
}
