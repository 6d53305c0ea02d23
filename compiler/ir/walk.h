// Visits and rewrites expressions, without recursion: a graph may be as deep as a patch is long.
#ifndef BLOCKC_IR_WALK_H
#define BLOCKC_IR_WALK_H

#include "ir/ir.h"

// A table from expressions to pointers, whose size follows what it holds. A zeroed one is empty.
typedef struct ExprMap {
    struct ExprMapEntry *entries;
    size_t count, capacity;
} ExprMap;

void *expr_map_get(const ExprMap *map, const Expr *key);
void expr_map_put(Context *context, ExprMap *map, const Expr *key, void *value);

// All that `roots` are computed from within one frame, themselves included, operands first. Expressions that
// are keys of `known` (which may be NULL) are left out, and so is what only they lead to.
ExprList ir_cone(Ir *ir, Expr *const *roots, size_t count, const ExprMap *known);

// What one round of a closed loop computes on the way to `roots`, operands first. The bodies of the loops
// within it, and all that is the same in every round, are left out.
ExprList ir_loop_body(Ir *ir, const Loop *loop, Expr *const *roots, size_t count);

// What `expr` reads from outside itself: its operands, or for a closed loop all that its rounds read.
ExprList ir_inputs(Ir *ir, Expr *expr);

// `expr` on the replacements of its operands, which must all have one. `operands` is scratch space.
Expr *ir_rebuild(Ir *ir, Expr *expr, const ExprMap *replacements, ExprList *operands);

// `root` with each key of `replacements` replaced by its value. The map also remembers what was rebuilt,
// so further calls with it share the work.
Expr *ir_substitute(Ir *ir, Expr *root, ExprMap *replacements);

#endif
