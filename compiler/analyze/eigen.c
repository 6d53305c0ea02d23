// LAPACKE is loaded on first use: with its Fortran run time, it would slow the start of every command.
#include "analyze/eigen.h"

#include "support/diagnostic.h"

#include <dlfcn.h>
#include <lapacke.h>
#include <string.h>

#define LIBRARY "liblapacke.so.3"

typedef __typeof__(LAPACKE_dgeev) Dgeev;

static Dgeev *load_dgeev(Context *context) {
    void *const library = dlopen(LIBRARY, RTLD_LAZY);
    void *const address = library ? dlsym(library, "LAPACKE_dgeev") : NULL;
    if (!address)
        fail(context, (Span){0}, "finding modes needs LAPACKE: %s\nOn Debian, install liblapacke.",
             dlerror());
    Dgeev *dgeev = NULL;
    memcpy(&dgeev, &address, sizeof dgeev);
    return dgeev;
}

Eigensystem eigen_solve(Context *context, double *matrix, size_t size, bool wants_vectors) {
    const lapack_int order = (lapack_int)size;
    double *const real = NEW_ARRAY(context, double, size);
    double *const imaginary = NEW_ARRAY(context, double, size);
    const Eigensystem system = {NEW_ARRAY(context, double complex, size),
                                wants_vectors ? NEW_ARRAY(context, double, size *size) : NULL};
    if (load_dgeev(context)(LAPACK_COL_MAJOR, 'N', wants_vectors ? 'V' : 'N', order, matrix, order, real,
                            imaginary, NULL, 1, system.vectors, order) != 0)
        fail(context, (Span){0}, "LAPACK found no eigenvalues for a part of the patch with %zu states", size);
    for (size_t k = 0; k < size; k++)
        system.values[k] = real[k] + imaginary[k] * I;
    return system;
}
