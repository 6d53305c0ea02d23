// The functions of the exported API. Each `$_NAME` on an instance calls `$_state_NAME` on its state.
#ifndef BLOCKC_EMIT_API_H
#define BLOCKC_EMIT_API_H

#include "emit/writer.h"

// The parameters and what MIDI sets share the arrays of the control section, one slot each.
size_t slot_count(const Writer *writer);

// params.c: the table of parameters, `set`, `get`, and the static `aim`, `move` and `settle`.
void write_params(Writer *writer);
// notes.c: `midi`.
void write_midi(Writer *writer);
// lifecycle.c: the static `update`, then `reset`, `init`, `latency` and `unconverged`.
void write_lifecycle(Writer *writer);
// process.c
void write_process(Writer *writer);
// header.c: returns the size of an instance.
size_t write_header(Writer *writer, size_t state_bytes, Text *text);
// header.c: the exported functions.
void write_entries(Text *text);

#endif
