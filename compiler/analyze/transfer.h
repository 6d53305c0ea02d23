// Solves a flow of one rate for signals of the form zⁿ: `variables = terms + drive`.
#ifndef BLOCKC_ANALYZE_TRANSFER_H
#define BLOCKC_ANALYZE_TRANSFER_H

#include "analyze/flow.h"
#include "support/sparse.h"

typedef struct Transfer {
    Flow flow;
    Pattern pattern;
    Factors *factors;
    double complex *values, *drive, *correction;
} Transfer;

// NULL if one transfer_tune would take more than `most_work` multiplications.
Transfer *transfer_new(const Flow *flow, size_t most_work);
// z is exp(exponent).
void transfer_tune(Transfer *transfer, double complex exponent);
// Replaces each variable's drive by its amplitude.
void transfer_solve(const Transfer *transfer, double complex *vector);

#endif
