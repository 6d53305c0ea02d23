// Solvers whose roots are kept in a table.
#ifndef BLOCKC_EMIT_ROOT_H
#define BLOCKC_EMIT_ROOT_H

#include "emit/writer.h"

// Writes the functions that keep a table, and each such solver as a function. They come before `update`.
void write_root_solvers(Writer *writer);
// The lines of `update` that empty the tables which a parameter has outdated.
void write_root_expiry(Writer *writer);
// Declares the results of the closed loop, and looks them up.
void define_tabled_root(Writer *writer, const Expr *closed);

#endif
