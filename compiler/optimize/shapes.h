// Tells which expressions are the same computation on different values and memories.
#ifndef BLOCKC_OPTIMIZE_SHAPES_H
#define BLOCKC_OPTIMIZE_SHAPES_H

#include "optimize/live.h"

// A hash for each live expression, by Expr.id. All that is not per frame hashes alike.
const uint64_t *find_shapes(const Live *live);

// A hash for each of `exprs`, by Expr.id, in which only constants and parameters hash alike. None of them may
// be per frame, and their operands come first.
const uint64_t *find_slow_shapes(const Ir *ir, const ExprList *exprs);

// An item to be sorted into classes of the same shape.
typedef struct Shaped {
    uint64_t shape;
    Expr *expr;
    size_t place; // for the caller
} Shaped;

typedef struct Class {
    const Shaped *members; // oldest first
    size_t count;
} Class;
typedef LIST(Class) Classes;

// Those of at least `fewest` members: the largest first, and of equal ones the youngest. Sorts `items`.
Classes find_classes(Context *context, Shaped *items, size_t count, size_t fewest);

#endif
