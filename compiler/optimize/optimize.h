// Prepares a scheduled IR for the emitter.
#ifndef BLOCKC_OPTIMIZE_OPTIMIZE_H
#define BLOCKC_OPTIMIZE_OPTIMIZE_H

#include "ir/ir.h"
#include "support/text.h"

typedef struct Plan Plan;

// Checks the requirements, drops dead code, and divides the work of a frame into stages. Unless `is_tuned`,
// there is one stage: the plain tree passes.
Plan *optimize(Ir *ir, bool is_tuned);

// Appends a line for each stage, for `blockc info`.
void plan_describe(const Plan *plan, Text *text);

#endif
