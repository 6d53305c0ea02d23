// Looks at drafts once the file has been evaluated, for choices and checks that need numbers.
#ifndef BLOCKC_BLOCKS_ESTIMATE_H
#define BLOCKC_BLOCKS_ESTIMATE_H

#include "eval/primitive.h"
#include "ir/walk.h"

typedef struct Estimate {
    double value; // with the parameters as they start, at the nominal sample rate, and all memory 0
    Rate rate;
} Estimate;

typedef struct Estimator {
    Ir *ir;
    ExprMap known;
} Estimator;

// The one that all blocks of a patch share. Use it only in deferred work: until then, wires may get sources.
Estimator *shared_estimator(Call *call);
Estimate estimate(Estimator *estimator, Expr *draft);

#endif
