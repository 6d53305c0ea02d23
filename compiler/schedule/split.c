// Splits a formula into a sum: its unknowns and its curved parts, each times a known factor.
#include "ir/build.h"
#include "schedule/formula.h"

static void pass_down(Ir *ir, Split *split, const Expr *operand, Expr *factor) {
    Expr *const earlier = expr_map_get(&split->factors, operand);
    if (operand->open_loops)
        expr_map_put(ir->context, &split->factors, operand, earlier ? ir_add(ir, earlier, factor) : factor);
}

bool formula_is_straight(const Expr *expr) {
    switch (expr->op) {
    case OP_VARIABLE:
    case OP_ADD:
    case OP_SUB:
    case OP_NEG: return true;
    case OP_MUL: return !expr->operands[0]->open_loops || !expr->operands[1]->open_loops;
    case OP_DIV: return !expr->operands[1]->open_loops;
    case OP_SELECT: return !expr->operands[0]->open_loops;
    default: return false;
    }
}

// The factor that operand `k` of a straight expression gets.
static Expr *operand_factor(Ir *ir, const Expr *expr, size_t k, Expr *factor) {
    Expr *const zero = ir_constant(ir, 0);
    switch (expr->op) {
    case OP_SUB: return k ? ir_neg(ir, factor) : factor;
    case OP_NEG: return ir_neg(ir, factor);
    case OP_MUL: return ir_mul(ir, factor, expr->operands[1 - k]);
    case OP_DIV: return ir_div(ir, factor, expr->operands[1]);
    case OP_SELECT: return ir_select(ir, expr->operands[0], k == 1 ? factor : zero, k == 1 ? zero : factor);
    default: return factor;
    }
}

Split formula_split(Ir *ir, Expr *formula) {
    Split split = {.body = formula_body(ir, &formula, 1)};
    pass_down(ir, &split, formula, ir_constant(ir, 1));
    for (size_t place = split.body.count; place-- > 0;) {
        Expr *const expr = split.body.items[place];
        Expr *const factor = expr_map_get(&split.factors, expr);
        if (factor && !formula_is_straight(expr))
            LIST_PUSH(ir->context, split.curved, expr);
        for (size_t k = 0; factor && formula_is_straight(expr) && k < expr->count; k++)
            if (expr->operands[k]->open_loops)
                pass_down(ir, &split, expr->operands[k], operand_factor(ir, expr, k, factor));
    }
    return split;
}
