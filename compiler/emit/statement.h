// The statements that compute one expression or write one memory.
#ifndef BLOCKC_EMIT_STATEMENT_H
#define BLOCKC_EMIT_STATEMENT_H

#include "emit/writer.h"

// Computes it, and puts it wherever the plan says that it is read. Sums are left to the loops over lanes.
void define(Writer *writer, Expr *expr);
// The same for a value that is computed by `term`.
void define_as(Writer *writer, const Expr *expr, Term term);
// A new constant with the given value.
const char *declare(Writer *writer, const char *type, const Origin *origin, const char *value);

// Between these two, the states (or their lanes at hand) lie in local variables.
void hold_in_locals(Writer *writer, const StateList *states);
void release_locals(Writer *writer, const StateList *states);

void write_stores(Writer *writer, const StoreList *stores);
// The address that the store of a wide state writes to.
const char *stored_array(Writer *writer, const Store *store);
// Adds the terms of an OP_SCATTER to the array at `address`.
void write_pokes(Writer *writer, const Expr *scatter, const char *address);

#endif
