// Where values, rings and clocks lie. Each gets its place when it is first asked for.
#ifndef BLOCKC_EMIT_STORAGE_H
#define BLOCKC_EMIT_STORAGE_H

#include "emit/writer.h"

const char *add_field(Writer *writer, Section section, FieldType type, const char *name, size_t count);

// Of a state, a table, or a value that is a field: an lvalue, or the address of lane 0.
const char *home_of(Writer *writer, const Expr *expr);
// The array in the chunk of a value that another stage reads.
const char *chunk_array(Writer *writer, const Expr *expr);
const RotationHome *rotation_home(Writer *writer, const Rotation *rotation);
const RingHome *ring_home(Writer *writer, const Buffer *buffer);
// All that the ring, or the rings of a wide buffer, take up.
size_t ring_length(const Writer *writer, const Buffer *buffer);

// The number of the frame that the clock is at.
const char *position_of(Writer *writer, const Clock *clock);
// Of a faster clock, its frame within its parent's; of a slower one, the parent's frame within its own.
const char *phase_of(Writer *writer, const Clock *clock);
// The parameter's place in the arrays of the control section.
size_t slot_of(const Writer *writer, const Param *param);

#endif
