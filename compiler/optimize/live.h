// The part of the IR that the outputs depend on, and how passes rewrite it.
#ifndef BLOCKC_OPTIMIZE_LIVE_H
#define BLOCKC_OPTIMIZE_LIVE_H

#include "optimize/plan.h"

typedef struct Live {
    Ir *ir;
    ExprList exprs; // in order of creation, so operands come first; the bodies of loops too
    StateList states;
    BufferList buffers;
} Live;

Live live_find(Ir *ir);
// What leaves the patch: its outputs, probes and counts of solvers that gave up.
ExprList live_outputs(Ir *ir);
// By Expr.id: how many expressions, memories and outputs read it.
size_t *live_count_readers(const Live *live);

// Gives what `expr` becomes, or NULL for the same operation on `operands`, which are already rewritten.
typedef Expr *Rewrite(void *data, Expr *expr, Expr *const *operands);

// Rewrites every live expression and updates the outputs and memories, those made on the way too.
// Afterwards `live` describes the new graph.
void live_rewrite(Live *live, Rewrite *rewrite, void *data);

// Gives what takes the place of `expr`, which is per frame, or NULL. What that reads is replaced in turn.
typedef Expr *Replace(void *data, Expr *expr);

// As live_rewrite, but from the outputs down, so it never looks at what a replacement cuts off.
void live_replace(Live *live, Replace *replace, void *data);

#endif
