// Splits each state's next value into a multiple of the state and a rest that does not depend on it.
#include "optimize/scan.h"

#include "ir/build.h"
#include "ir/walk.h"

typedef struct Split {
    Expr *factor, *rest;
} Split;

typedef struct Splitting {
    Ir *ir;
    ExprMap splits; // of what reads the state
    ExprMap *replacements;
} Splitting;

// A term is replaced before any algebra, which could reach past a fold's output to the states within.
static Split split_of(const Splitting *work, Expr *term) {
    const Split *const split = expr_map_get(&work->splits, term);
    return split ? *split
                 : (Split){ir_constant(work->ir, 0), ir_substitute(work->ir, term, work->replacements)};
}

static void put_split(Splitting *work, const Expr *expr, Split split) {
    Split *const copy = NEW(work->ir->context, Split);
    *copy = split;
    expr_map_put(work->ir->context, &work->splits, expr, copy);
}

static bool reads_state(const Splitting *work, const Expr *expr) {
    for (size_t k = 0; k < expr->count; k++)
        if (expr_map_get(&work->splits, expr->operands[k]))
            return true;
    return false;
}

// The operation is linear, so it applies to each of the two parts.
static void split_expr(Splitting *work, const Expr *expr) {
    Ir *const ir = work->ir;
    Expr *factors[MAX_LANEWISE_OPERANDS];
    Expr *rests[MAX_LANEWISE_OPERANDS];
    for (size_t k = 0; k < expr->count; k++) {
        Expr *const operand = expr->operands[k];
        const Split split = is_coefficient(expr, k) ? (Split){operand, operand} : split_of(work, operand);
        factors[k] = split.factor;
        rests[k] = split.rest;
    }
    ir->origin = expr->origin;
    put_split(work, expr, (Split){ir_remake(ir, expr, factors), ir_remake(ir, expr, rests)});
}

static void scan_state(Ir *ir, State *state, ExprMap *replacements) {
    Splitting work = {.ir = ir, .replacements = replacements};
    put_split(&work, state->value, (Split){ir_constant(ir, 1), ir_constant(ir, 0)});
    const ExprList cone = ir_cone(ir, &state->next, 1, replacements);
    FOR_EACH (Expr, expr, cone)
        if (reads_state(&work, expr))
            split_expr(&work, expr);
    const Split next = split_of(&work, state->next);
    ir->origin = state->origin;
    expr_map_put(ir->context, replacements, state->value, ir_scan(ir, state, next.factor, next.rest));
    state->next = NULL;
}

void scan_region(Ir *ir, const Region *region, ExprMap *replacements) {
    FOR_EACH (Expr, expr, region->exprs)
        if (expr->op == OP_STATE)
            scan_state(ir, expr->as.state, replacements);
}
