// Filters given by their coefficients, in powers of z⁻¹ from 0, and run in direct form I.
#ifndef BLOCKC_BLOCKS_FILTER_H
#define BLOCKC_BLOCKS_FILTER_H

#include "eval/primitive.h"

// The `m` of `a0 y - b0 x = m`: all that past frames add. It does not depend on this frame's `x` or `y`, so
// they may be a port's variables. An empty `as` stands for (1).
Expr *filter_memory(Ir *ir, ExprList bs, ExprList as, Expr *x, Expr *y);

// The argument as a list of `as`, whose first must not be 0. Empty if it is left out.
ExprList denominator_argument(Call *call, const char *name);

#endif
