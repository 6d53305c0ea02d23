// What an array holds in the lanes that pad it to whole vectors. Where that is provably 0, no mask is needed.
#ifndef BLOCKC_EMIT_PADDING_H
#define BLOCKC_EMIT_PADDING_H

#include "emit/writer.h"

// As the loop at hand reads it.
Padding padding_of(const Writer *writer, const Expr *expr);
// As it is computed from its operands.
Padding derive_padding(const Writer *writer, const Expr *expr);

#endif
