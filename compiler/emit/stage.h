// Each stage becomes a function that runs over the frames of one chunk.
#ifndef BLOCKC_EMIT_STAGE_H
#define BLOCKC_EMIT_STAGE_H

#include "emit/writer.h"

// More local variables than this would only move from the instance to the stack, and be slow to compile.
enum { MOST_LOCAL_STATES = 64 };

// Writes `$_stageN(self, chunk, frames)`, with N counted from 1.
void write_stage(Writer *writer, const Stage *stage);

// The bodies of those functions: bank.c and fold.c.
void write_bank(Writer *writer, const Stage *stage);
void write_fold(Writer *writer, const Stage *stage);
// The line of `update` that outdates a fold's matrix.
void write_fold_expiry(Writer *writer, const Stage *stage);

#endif
