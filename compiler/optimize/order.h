// Orders expressions and stores into the runs of a routine.
#ifndef BLOCKC_OPTIMIZE_ORDER_H
#define BLOCKC_OPTIMIZE_ORDER_H

#include "optimize/plan.h"

// Code to be ordered. What `exprs` read from outside the list must be there before the routine starts.
typedef struct Work {
    ExprList exprs; // operands first
    StoreList stores;
    const Stage *stage; // NULL if it is not per frame
    const Clock *clock; // likewise
    uint32_t params;
} Work;

// Copies a store; a scatter becomes pokes into the memory itself.
Store *store_new(const Plan *plan, Store store);
size_t store_width(const Store *store);
// Its value, then the terms of its pokes.
ExprList store_inputs(const Plan *plan, const Store *store);

// Appends one run that holds all of the work.
Run *order_as_one_run(const Plan *plan, Routine *routine, RunKind kind, const Work *work);
// Appends as many runs as the work needs: loops over arrays are fused, and clocks get their regions.
void order_work(const Plan *plan, Routine *routine, const Work *work);
// Cuts a long routine into pieces, since C compilers slow down badly on huge functions, and sets the scopes.
void finish_routine(const Plan *plan, Routine *routine, const Clock *clock, size_t *pieces);

#endif
