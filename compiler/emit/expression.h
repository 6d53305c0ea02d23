// The C for reading a value, and for computing one from its operands.
#ifndef BLOCKC_EMIT_EXPRESSION_H
#define BLOCKC_EMIT_EXPRESSION_H

#include "emit/writer.h"

Term atom(const char *text);
bool is_vector(const Writer *writer, const Expr *expr);
const char *type_of(const Writer *writer, const Expr *expr);

Term read_value(Writer *writer, const Expr *expr);
// In a vector loop, a scalar is spread over the lanes.
const char *read_as_vector(Writer *writer, const Expr *expr);
// The same, with the lanes from `width` on cleared, as they must be in memory and in sums.
const char *read_within(Writer *writer, const Expr *expr, size_t width);
// 1 where the condition holds, else 0.
Term truth_of(Writer *writer, const char *test, bool is_by_lane);
// The condition that it is not 0.
const char *read_test(Writer *writer, const Expr *expr);
const char *address_of(Writer *writer, const Expr *array);
// The lane or lanes at hand of the array at `address`.
const char *element_at(Writer *writer, const char *address);
// Where the state is read and written in the code at hand.
const char *state_place(Writer *writer, const State *state);
// The field of a scalar that another function or scope reads.
const char *field_of(Writer *writer, const Expr *expr);

Term compute(Writer *writer, const Expr *expr);

#endif
