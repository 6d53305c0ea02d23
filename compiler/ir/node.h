// How expressions come into being. Only for the builder and the simplifier.
#ifndef BLOCKC_IR_NODE_H
#define BLOCKC_IR_NODE_H

#include "ir/ir.h"

// What tells one expression from another. Unused bytes of `as` must be zero.
typedef struct Shape {
    Op op;
    size_t width;
    Expr *const *operands;
    size_t count;
    Payload as;
} Shape;

// A new draft, whatever the IR's mode.
Expr *node_draft(Ir *ir, const Shape *shape);
// The one final expression of this shape.
Expr *node_final(Ir *ir, const Shape *shape);
// A simpler final expression with the value of `shape`, or NULL.
Expr *node_simplify(Ir *ir, const Shape *shape);

#endif
