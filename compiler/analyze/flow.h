// A linear system as a signal-flow graph: each variable is a weighted sum of delayed variables. A delay line
// is one term, however long it is.
#ifndef BLOCKC_ANALYZE_FLOW_H
#define BLOCKC_ANALYZE_FLOW_H

#include "ir/ir.h"

enum { EVERY_PHASE = -1 };

typedef struct Term {
    uint32_t source;
    uint32_t delay; // in frames of the source's clock
    int32_t phase;  // the term counts only in this frame of a faster clock, or in EVERY_PHASE
    double gain;
} Term;

typedef struct Form {
    Term *terms;
    size_t count;
} Form;

typedef struct Variable {
    Form form;
    const Clock *clock;
    uint32_t identity; // its number in the whole patch's flow
    uint32_t place;    // scratch, otherwise 0
} Variable;

typedef struct Flow {
    Context *context;
    LIST(Variable) variables;
    size_t steps_per_frame; // after flow_lift: the unit of all delays, as a share of the patch's frame
} Flow;

typedef LIST(size_t) VariableList;

// The variables on the way from one to another, and those two.
Flow flow_between(const Flow *flow, size_t from, size_t to);

typedef LIST(Flow) FlowList;
// The sets of variables that feed back into each other. All the poles are theirs.
FlowList flow_loops(const Flow *flow);

// The slower region that one of the variables runs in, or NULL. Such a flow cannot be lifted.
const Clock *flow_slower_clock(const Flow *flow);
// The same system at one rate: a variable of a faster clock becomes one for each of its frames in a step.
Flow flow_lift(const Flow *flow);

// The place of the first variable with that identity, or SIZE_MAX.
size_t flow_place_of(const Flow *flow, size_t identity);
// All the variables, each after those that it reads without a delay.
VariableList flow_order(const Flow *flow);

#endif
