// Formulas: final expressions that still depend on unknowns. An unknown is the variable of a loop that is
// never closed, so `open_loops` tells at once what depends on one, and no walk here goes into the rest.
#ifndef BLOCKC_SCHEDULE_FORMULA_H
#define BLOCKC_SCHEDULE_FORMULA_H

#include "schedule/gauge.h"

Expr *formula_unknown(Ir *ir);
// What lies between the roots and their unknowns, operands first.
ExprList formula_body(Ir *ir, Expr *const *roots, size_t count);

// These replace each root.
// Puts `values` in place of the unknowns that have one.
void formula_substitute(Ir *ir, Expr **roots, size_t count, const ExprMap *values);
// Rewrites log(1 + exp x) so that it is right for any x.
void formula_soften(Ir *ir, Expr **roots, size_t count);
// Caps exponentials short of overflow, and saves divisions and calls. Differentiate first: a cap has no
// slope.
void formula_tame(Ir *ir, Expr **roots, size_t count);

typedef struct Split {
    ExprList body;
    ExprMap factors; // with which each expression enters the formula through sums and products with knowns
    ExprList curved; // those of them that are neither such a sum or product, nor an unknown
} Split;

Split formula_split(Ir *ir, Expr *formula);
// It is linear in those of its operands that depend on unknowns.
bool formula_is_straight(const Expr *expr);

// For each root, its `widths[k]` lanes in turn, as formulas without arrays.
ExprList formula_lanes(Ir *ir, Expr *const *roots, const size_t *widths, size_t count);

// Whether its form shows that it is never of the sign opposite to `sign`.
bool formula_keeps_sign(Gauge *gauge, Expr *formula, double sign);

#endif
