// Lets a stage sleep while nothing in it moves.
#ifndef BLOCKC_EMIT_SLEEP_H
#define BLOCKC_EMIT_SLEEP_H

#include "emit/writer.h"

// In `process`: the line that ends a chunk where the stages are next looked at, if any may sleep.
void write_sleep_cut(Writer *writer);
// Writes the functions that watch the stage. They come before `update`.
void write_watchers(Writer *writer, const Stage *stage);
// The line of `update` that wakes it if a value that it reads has changed.
void write_rousing(Writer *writer, const Stage *stage);
// In `process`: runs the stage over the chunk, unless it sleeps.
void write_call_unless_asleep(Writer *writer, const Stage *stage);

// For voices: the condition that the vector at hand sleeps, and the array of each one's latest term of a sum.
const char *are_voices_asleep(Writer *writer, const Stage *stage);
const char *latest_terms(Writer *writer, const Expr *sum);

#endif
