// What kind of stage suits a unit of the flow.
#ifndef BLOCKC_OPTIMIZE_KINDS_H
#define BLOCKC_OPTIMIZE_KINDS_H

#include "optimize/flow.h"

StageKind kind_of(const Plan *plan, const Flow *flow, const Unit *unit);
// Whether it can be skipped while it stands still, and is costly enough for that to pay.
bool may_sleep(const Plan *plan, const Unit *unit);

#endif
