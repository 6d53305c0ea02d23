// Computes final expressions at compile time: to check requirements, size buffers and choose pivots.
#ifndef BLOCKC_IR_EVALUATE_H
#define BLOCKC_IR_EVALUATE_H

#include "ir/walk.h"

// Unless bound, a parameter has its initial value (a trigger 0), and inputs, symbols and memories are 0.
// Start one with `Evaluation at = {.ir = ir, .sample_rate = ir_nominal_rate(ir)}`.
typedef struct Evaluation {
    Ir *ir;
    double sample_rate;
    ExprMap values; // of each expression met so far, its lanes
} Evaluation;

// The fixed rate, or else a typical one.
double ir_nominal_rate(const Ir *ir);

// Gives a scalar expression a value. Do so before evaluating anything that uses it.
void evaluation_bind(Evaluation *at, const Expr *expr, double value);
const double *evaluate_lanes(Evaluation *at, Expr *expr);
double evaluate(Evaluation *at, Expr *expr);

#endif
