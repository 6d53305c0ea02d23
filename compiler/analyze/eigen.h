// The eigenvalues of dense real matrices, through LAPACKE.
#ifndef BLOCKC_ANALYZE_EIGEN_H
#define BLOCKC_ANALYZE_EIGEN_H

#include "support/context.h"

#include <complex.h>

typedef struct Eigensystem {
    double complex *values; // a pair is side by side, the one with a positive imaginary part first
    double *vectors;        // by columns; a pair's two are the real and imaginary part of its first vector
} Eigensystem;

// `matrix` is by columns, and is overwritten.
Eigensystem eigen_solve(Context *context, double *matrix, size_t size, bool wants_vectors);

#endif
