// The sums of a frame, each flattened through its differences, negations and slow factors.
#ifndef BLOCKC_OPTIMIZE_SUMS_H
#define BLOCKC_OPTIMIZE_SUMS_H

#include "optimize/live.h"

// A term or a partial sum. Its own terms follow it, up to `end`.
typedef struct Part {
    Expr *expr;
    Expr *factor; // with which it enters the whole
    size_t parent, end;
    bool is_taken; // out of the sum
    bool is_spent; // it, or a part within or around it, is taken
} Part;

// The first part is the whole.
typedef LIST(Part) Sum;
typedef LIST(Sum *) SumList;

// Those of at least `fewest` terms that are per frame.
SumList find_sums(const Live *live, size_t fewest);
void sum_take(Sum *sum, size_t part);
// The whole without the parts that are taken.
Expr *sum_rest(Ir *ir, const Sum *sum);

#endif
