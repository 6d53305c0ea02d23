// Solves a reduced problem by Newton's method, as loops of the IR.
#ifndef BLOCKC_SCHEDULE_NEWTON_H
#define BLOCKC_SCHEDULE_NEWTON_H

#include "schedule/problem.h"

typedef struct Solution {
    // By unknown of the system. `probed` is more accurate where a term is tiny, and costs more.
    Expr **values, **probed;
    Expr *gave_up;
    const System *singular; // if the equations have no unique solution, the system that shows it
} Solution;

typedef enum Effort { EFFORT_FRAME, EFFORT_START } Effort;

Solution newton_solve(const Problem *problem, Effort effort, const char *purpose);

#endif
