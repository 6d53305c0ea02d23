// Judges the size of coefficients at compile time, and divides by those that may reach zero.
#ifndef BLOCKC_SCHEDULE_GAUGE_H
#define BLOCKC_SCHEDULE_GAUGE_H

#include "ir/evaluate.h"

// The settings at which values are sampled. The first is near the initial one, but free of coincidences.
enum { SAMPLE_TYPICAL, SAMPLE_LOWEST, SAMPLE_HIGHEST, SAMPLE_COUNT };

// Start one with gauge_new.
typedef struct Gauge {
    Ir *ir;
    Evaluation samples[SAMPLE_COUNT];
} Gauge;

// An expression with its samples. Each is also kept modulo a prime, where sums and quotients are exact: that
// tells a true 0 from what rounding leaves of one.
typedef struct Gauged {
    Expr *expr;
    double at[SAMPLE_COUNT];
    uint32_t residues[SAMPLE_COUNT];
} Gauged;

Gauge *gauge_new(Ir *ir);
Gauged gauge_expr(Gauge *gauge, Expr *expr);
// Between 0.2 and 0.6, and free of coincidences between seeds.
double arbitrary(size_t seed);

// gauged.c
Gauged gauged_new(Expr *expr, const double *samples);
Gauged gauged_constant(Ir *ir, double number);
Gauged gauged_sum(Ir *ir, Gauged x, Gauged y);
Gauged gauged_product(Ir *ir, Gauged x, Gauged y);
Gauged gauged_reciprocal(Gauge *gauge, Gauged x);
Gauged gauged_select(Ir *ir, Gauged condition, Gauged chosen, Gauged otherwise);
bool gauged_is_zero(Gauged x);

// It has one value for as long as the patch runs.
bool is_fixed(const Expr *expr);
// What stands in for 0 as a divisor: a short circuit is then merely a very good conductor.
double least_divisor(const Ir *ir);
// 1/x, finite also where a live x is 0.
Expr *safe_reciprocal(Gauge *gauge, Expr *x);
Expr *magnitude(Ir *ir, Expr *x);

#endif
