// Writes the runs of a routine into the function at hand.
#ifndef BLOCKC_EMIT_ROUTINE_H
#define BLOCKC_EMIT_ROUTINE_H

#include "emit/writer.h"

// `clock` is that of the enclosing loop, or NULL in code that is not per frame.
void write_routine(Writer *writer, const Routine *routine, const Clock *clock);
// The expressions and stores of a run, in the writer's mode.
void write_straight(Writer *writer, const Run *run);
// Whether any part of it is a function of its own.
bool has_pieces(const Routine *routine);

#endif
