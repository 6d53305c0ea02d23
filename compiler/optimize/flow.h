// The per-frame work as units that can each run over a chunk of frames on their own.
//
// A unit is a strongly connected component of what depends on what, through the memories too. What must
// run in the same loop (an array and its readers, a clock's region, a buffer and its short taps) is tied
// into one unit. A tap that reaches further back than a chunk depends on nothing, which cuts its loop open.
#ifndef BLOCKC_OPTIMIZE_FLOW_H
#define BLOCKC_OPTIMIZE_FLOW_H

#include "optimize/live.h"

// Beyond this many expressions a patch runs as one serial stage: its chunk would not fit a stack.
enum { MOST_EXPRS_TO_DIVIDE = 40000 };

typedef struct Unit {
    size_t index;
    ExprList exprs;     // operands first
    BufferList buffers; // that it writes
    LIST(struct Unit *) sources;
    bool is_recursive; // more than one step, or a state that feeds itself
} Unit;

typedef struct Flow {
    LIST(Unit *) units; // sources first
    Unit **unit_of;     // by Expr.id; NULL for what is not per frame
    ExprList early_taps;
} Flow;

Flow flow_find(const Live *live, bool cuts_delays);

// Whether the expression is computed in a stage: per frame, and not inside a loop.
bool is_staged(const Expr *expr);

#endif
