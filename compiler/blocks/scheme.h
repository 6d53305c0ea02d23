// What .graph and .grid share: the finite-difference scheme, its stability bound, and its ports.
#ifndef BLOCKC_BLOCKS_SCHEME_H
#define BLOCKC_BLOCKS_SCHEME_H

#include "blocks/lattice.h"
#include "eval/primitive.h"

// The arguments that lattice_begin reads.
#define LATTICE_PARAMETERS "spacing (speed 0) (stiffness 0) (loss 0) (hf-loss 0) mass"

// Makes the call's block a lattice, whose `graph` or `grid` and `laplacian` the caller then sets.
// `eigenvalue` bounds those of -L.
Lattice *lattice_begin(Call *call, size_t width, double eigenvalue, const Primitive *at);

// For a call of `at`, whose first argument is named `body`.
Lattice *lattice_of(Call *call);
Value lattice_port(Call *call, Lattice *lattice, size_t lane);
// The point from 0 to `last` that is nearest to a fraction of the way.
size_t as_nearest_point(Call *call, Argument fraction, size_t last);

Value build_displacement(Call *call);

// The scheme's coefficients, with k = 1/srate.
typedef struct Courant {
    Expr *tension; // k²c²/h²
    Expr *bending; // k²κ²/h⁴
    Expr *damping; // 2kσ1/h²
} Courant;

// stability.c. Requires the values that do not vary to be stable, and scales down the others.
Courant stable_coefficients(Call *call, const Material *material, double eigenvalue);

#endif
