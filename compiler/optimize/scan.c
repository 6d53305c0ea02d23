// Splits each state's next value into a multiple of the state and a rest that does not depend on it.
#include "optimize/scan.h"

#include "ir/build.h"

typedef struct Split {
    Expr *factor, *rest;
} Split;

static Split split_of(Ir *ir, const ExprMap *splits, Expr *expr) {
    const Split *const split = expr_map_get(splits, expr);
    return split ? *split : (Split){ir_constant(ir, 0), expr};
}

static void put_split(Ir *ir, ExprMap *splits, const Expr *expr, Split split) {
    Split *const copy = NEW(ir->context, Split);
    *copy = split;
    expr_map_put(ir->context, splits, expr, copy);
}

// The operation is linear, so it applies to each of the two parts.
static void split_expr(Ir *ir, ExprMap *splits, const Expr *expr) {
    Expr *factors[MAX_LANEWISE_OPERANDS];
    Expr *rests[MAX_LANEWISE_OPERANDS];
    bool reads_state = false;
    for (size_t k = 0; k < expr->count; k++) {
        const Split split = split_of(ir, splits, expr->operands[k]);
        factors[k] = is_coefficient(expr, k) ? expr->operands[k] : split.factor;
        rests[k] = split.rest;
        reads_state |= split.rest != expr->operands[k];
    }
    ir->origin = expr->origin;
    if (reads_state)
        put_split(ir, splits, expr, (Split){ir_remake(ir, expr, factors), ir_remake(ir, expr, rests)});
}

static void scan_state(Ir *ir, const Region *region, State *state, ExprMap *replacements) {
    ExprMap splits = {0};
    put_split(ir, &splits, state->value, (Split){ir_constant(ir, 1), ir_constant(ir, 0)});
    FOR_EACH (Expr, expr, region->exprs)
        split_expr(ir, &splits, expr);
    const Split next = split_of(ir, &splits, state->next);
    Expr *const term = ir_substitute(ir, next.rest, replacements);
    ir->origin = state->origin;
    expr_map_put(ir->context, replacements, state->value, ir_scan(ir, state, next.factor, term));
    state->next = NULL;
}

void scan_region(Ir *ir, const Region *region, ExprMap *replacements) {
    FOR_EACH (Expr, expr, region->exprs)
        if (expr->op == OP_STATE)
            scan_state(ir, region, expr->as.state, replacements);
}
