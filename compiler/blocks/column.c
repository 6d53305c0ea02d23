// Walks the expressions of all lanes in step.
#include "blocks/column.h"

#include "ir/build.h"

enum { FEWEST_LANES = 16, MOST_OPERATIONS = 200 };

typedef struct Merger {
    Ir *ir;
    size_t width;
    size_t operations; // so far. A shared part is met once for each use, which could take exponential time
} Merger;

// NULL if the lanes differ in more than constants.
static Expr *merged(Merger *merger, Expr *const *lanes) {
    Ir *const ir = merger->ir;
    Expr *const first = lanes[0];
    bool is_shared = true;
    for (size_t k = 1; k < merger->width; k++) {
        if (lanes[k]->op != first->op || lanes[k]->clock != first->clock)
            return NULL;
        is_shared &= lanes[k] == first;
    }
    if (is_shared || first->op == OP_SRATE)
        return first;
    if (ir_is_constant(first))
        return ir_pack(ir, lanes, merger->width);
    if (!op_info(first->op)->is_lanewise || first->clock != ir->clock ||
        ++merger->operations > MOST_OPERATIONS)
        return NULL;
    Expr *operands[MAX_LANEWISE_OPERANDS] = {0};
    Expr **const inner = NEW_ARRAY(ir->context, Expr *, merger->width);
    for (size_t position = 0; position < first->count; position++) {
        for (size_t k = 0; k < merger->width; k++)
            inner[k] = lanes[k]->operands[position];
        operands[position] = merged(merger, inner);
        if (!operands[position])
            return NULL;
    }
    if (first->op == OP_SELECT)
        return ir_select(ir, operands[0], operands[1], operands[2]);
    return first->count == 1 ? ir_unary(ir, first->op, operands[0])
                             : ir_binary(ir, first->op, operands[0], operands[1]);
}

Expr *pack_column(Ir *ir, Expr *const *lanes, size_t width) {
    Expr *const formula = width < FEWEST_LANES ? NULL : merged(&(Merger){ir, width, 0}, lanes);
    return formula && formula->width == width ? formula : ir_pack(ir, lanes, width);
}
