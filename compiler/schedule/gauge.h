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

// An expression with its samples.
typedef struct Gauged {
    Expr *expr;
    double at[SAMPLE_COUNT];
} Gauged;

Gauge *gauge_new(Ir *ir);
Gauged gauge_expr(Gauge *gauge, Expr *expr);

// It has one value for as long as the patch runs.
bool is_fixed(const Expr *expr);
// What stands in for 0 as a divisor: a short circuit is then merely a very good conductor.
double least_divisor(const Ir *ir);
// 1/x, finite also where a live x is 0.
Expr *safe_reciprocal(Gauge *gauge, Expr *x);
Expr *magnitude(Ir *ir, Expr *x);

#endif
