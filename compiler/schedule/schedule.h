// Turns a model into final expressions: solves its networks, and orders them with the signals.
#ifndef BLOCKC_SCHEDULE_SCHEDULE_H
#define BLOCKC_SCHEDULE_SCHEDULE_H

#include "model/model.h"
#include "support/text.h"

typedef struct Schedule Schedule;

// Afterwards every root in model->ir (outputs, probes, memories, requirements) is final. Fails on a loose
// port, mixed domains, a loop without a delay, or a network with no unique solution.
Schedule *schedule_model(Model *model);

// Appends the networks as indented trees, for `blockc info`.
void schedule_describe(const Schedule *schedule, Text *text);

#endif
