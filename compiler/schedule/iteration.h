// The two loops of the solver: a quick one that nearly always succeeds, and a search for when it does not.
#ifndef BLOCKC_SCHEDULE_ITERATION_H
#define BLOCKC_SCHEDULE_ITERATION_H

#include "schedule/round.h"

// Where an iteration stands.
typedef struct Iterate {
    Expr **variables;
    Expr *is_pending; // it has not converged
    Expr **terms;     // their tangents, which satisfy the linear equations exactly; or NULL if not wanted
} Iterate;

// A loop in the making. Its first variables are those of an iterate, in that order.
typedef struct Iteration {
    const Equivalent *equivalent;
    Ir *ir;
    Loop *loop;
    ExprList starts, nexts;
    Iterate now;
} Iteration;

// `spare` is the most further variables that will be carried.
Iteration iteration_open(const Equivalent *equivalent, Iterate start, const char *purpose, size_t limit,
                         size_t spare);
// A further variable. It keeps its value unless iteration_set gives it another.
Expr *iteration_carry(Iteration *iteration, Expr *start);
void iteration_set(Iteration *iteration, const Expr *variable, Expr *next);
Iterate iteration_close(Iteration *iteration);

typedef struct SearchPlan {
    size_t rounds;  // of each phase
    size_t retries; // from scattered points
    bool is_simple; // the first phase is sure to succeed
} SearchPlan;

// search.c
Iterate search_root(const Equivalent *equivalent, Iterate start, const char *purpose, SearchPlan plan);

#endif
