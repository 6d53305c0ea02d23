// The scheduler's state while it rebuilds the draft as final expressions.
#ifndef BLOCKC_SCHEDULE_LOWERING_H
#define BLOCKC_SCHEDULE_LOWERING_H

#include "schedule/components.h"
#include "schedule/crossing.h"
#include "schedule/schedule.h"
#include "schedule/solve.h"

// The graph that is ordered has the drafts as its first vertices, by id, and then the parts of the network.
struct Schedule {
    Ir *ir;
    Network *network;
    Solver solver;
    Components graph;
    Crossings crossings;
    size_t draft_count; // the expressions that there were before lowering
    Expr **finals;      // by id
    ExprList operands;

    // For the start, which reads the draft once more.
    ExprList nexts;    // of the model's states
    ExprList recorded; // the input of each buffer, the resamplers' too
};

// The final form of a draft, or a final expression itself.
Expr *schedule_lower(Schedule *schedule, Expr *draft);
// As `need` in Components: what a draft or a part is computed from within one frame.
bool schedule_need(const Schedule *schedule, size_t vertex, size_t k, Expr **draft, size_t *part);

// These set the initial values of memories, once every root is final.
void start_from_initial_values(Schedule *schedule); // initial.c
void start_from_steady_state(Schedule *schedule);   // steady.c

#endif
