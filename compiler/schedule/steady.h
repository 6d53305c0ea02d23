// The draft, read once more: for the values that it keeps for ever under constant sources.
#ifndef BLOCKC_SCHEDULE_STEADY_H
#define BLOCKC_SCHEDULE_STEADY_H

#include "schedule/lowering.h"

// The graph has the vertices of the schedule's, but goes on through memories.
typedef struct Steady {
    Schedule *schedule;
    Ir *ir;
    Components graph;
    ExprMap values;    // of the drafts and memories settled so far
    ExprMap solutions; // of the unknowns of laws
    ExprList operands;
} Steady;

// All that depends on each other in the steady state.
typedef struct Cycle {
    LIST(const Part *) parts;
    ExprList memories; // states, taps and windows
    ExprList drafts;   // the rest
} Cycle;

bool is_memory(const Expr *expr);
// The draft that a memory holds the past of.
Expr *steady_source(const Steady *steady, const Expr *memory);
// A draft's operation on the values of its operands, which are in `inner` or else settled; or a port's
// reading.
Expr *steady_remake(Steady *steady, const Expr *draft, const ExprMap *inner);

// steady_cycle.c: settles the memories, the ports and the drafts, and gives the parts their start.
void steady_solve(Steady *steady, const Cycle *cycle);

#endif
