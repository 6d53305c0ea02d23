// A scheduled patch as a linear system: the small changes around its start.
#ifndef BLOCKC_ANALYZE_LINEARIZE_H
#define BLOCKC_ANALYZE_LINEARIZE_H

#include "analyze/flow.h"

enum { DRIVE_VARIABLE = 0 };

typedef struct Linearized {
    Flow flow;
    double sample_rate;
    size_t first_channel; // the variable of output 0; the other outputs and then the probes follow
    size_t *state_firsts; // by a state's index, the variable of its lane 0
    bool is_adrift;       // its slopes depend on its memories, and those move away from the start
} Linearized;

// `drive` is the input or parameter that DRIVE_VARIABLE stands for, or NULL.
Linearized linearize(Ir *ir, const Expr *drive);

#endif
