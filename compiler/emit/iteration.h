// The loops of iterative solvers.
#ifndef BLOCKC_EMIT_ITERATION_H
#define BLOCKC_EMIT_ITERATION_H

#include "emit/writer.h"

// Returns the names of its variables. `first_guess`, unless it is NULL, replaces the first one's start.
const char *const *write_iteration(Writer *writer, const Expr *closed, const char *first_guess);

#endif
