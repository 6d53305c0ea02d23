// The values of a scheduled patch in its first frame, with silent inputs.
#ifndef BLOCKC_ANALYZE_START_H
#define BLOCKC_ANALYZE_START_H

#include "ir/evaluate.h"

// Binds every memory to its initial value.
Evaluation evaluation_at_start(Ir *ir);
// Whether the first frame leaves the memories as it found them.
bool start_is_steady(Evaluation *start);

#endif
