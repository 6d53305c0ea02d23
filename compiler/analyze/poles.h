// The poles of a flow of one rate: the eigenvalues of the matrix that takes its states through a step.
#ifndef BLOCKC_ANALYZE_POLES_H
#define BLOCKC_ANALYZE_POLES_H

#include "analyze/transfer.h"

// The states are the past values that terms read. Variable k, d steps ago, is state `firsts[k] + d - 1`.
typedef struct StateSpace {
    Flow flow;
    size_t *firsts;
    size_t size;
} StateSpace;

typedef struct Poles {
    LIST(double complex) values; // of a complex pair, the one above the real axis
    double reach;                // none closer to 1 than this is missing
} Poles;

StateSpace state_space(const Flow *flow);
Poles all_poles(const StateSpace *space);
// arnoldi.c. Tries for at least `count` oscillating ones, and may find fewer or none.
Poles lowest_poles(const StateSpace *space, size_t count);

#endif
