// Carries signals from one clock to another, and adds up the delay that this costs.
#ifndef BLOCKC_SCHEDULE_CROSSING_H
#define BLOCKC_SCHEDULE_CROSSING_H

#include "ir/walk.h"

typedef struct Resampler {
    const Buffer *history;
    double delay; // in frames of the patch
} Resampler;

// Start one with `Crossings crossings = {.ir = ir}`.
typedef struct Crossings {
    Ir *ir;
    ExprMap *arrived; // by clock: from a signal on a neighbouring clock to the same signal on this one
    LIST(Resampler) resamplers;
    LIST(double *) weights; // by factor
    size_t taps;            // of all the filters so far
} Crossings;

// `signal`, the final form of `draft`, as seen from `clock`.
Expr *cross_to(Crossings *crossings, const Expr *draft, Expr *signal, const Clock *clock);

// latency.c: the delay of the resamplers on the longest way from an input to an output, in frames; from any
// source if no input reaches an output. Needs every root final.
double crossing_latency(const Crossings *crossings);

#endif
