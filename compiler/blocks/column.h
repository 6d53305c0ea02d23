// A column of a table that the user has computed, as an array.
#ifndef BLOCKC_BLOCKS_COLUMN_H
#define BLOCKC_BLOCKS_COLUMN_H

#include "ir/ir.h"

// The value of ir_pack, for drafts. Lanes that are one formula with different constants, as a `loop` makes
// them of a knob, become that formula over tables: a loop in the generated code, not a statement a lane.
Expr *pack_column(Ir *ir, Expr *const *lanes, size_t width);

#endif
