// Draws how the scheduler solves each network: the root or rigid core on top, and the trees below it.
#ifndef BLOCKC_ANALYZE_TREES_H
#define BLOCKC_ANALYZE_TREES_H

#include "analyze/dot.h"
#include "schedule/schedule.h"

// With `joins_copies`, networks that would look the same are drawn once.
Dot draw_schedule(const Schedule *schedule, const char *title, bool joins_copies);

#endif
