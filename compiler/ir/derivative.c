// Forward differentiation: each expression's slope is built from its operands' slopes.
#include "ir/derivative.h"

#include "ir/build.h"
#include "ir/walk.h"

static Expr *square(Ir *ir, Expr *x) {
    return ir_mul(ir, x, x);
}

// Where a law only touches zero (the root of x, or x to a power below 1) the true slope is infinite, and
// times the zero slope of a clipped operand it would be a NaN.
static Expr *unless_zero(Ir *ir, Expr *x, Expr *slope) {
    return ir_select(ir, x, slope, ir_constant(ir, 0));
}

// The derivative of y = f(x) by x.
static Expr *unary_slope(Ir *ir, Expr *y) {
    Expr *const x = y->operands[0];
    Expr *const one = ir_constant(ir, 1);
    switch (y->op) {
    case OP_ABS: return ir_select(ir, ir_less(ir, x, ir_constant(ir, 0)), ir_constant(ir, -1), one);
    case OP_SQRT: return unless_zero(ir, y, ir_div(ir, ir_constant(ir, 0.5), y));
    case OP_EXP: return y;
    case OP_EXPM1: return ir_add(ir, y, one);
    case OP_LOG: return ir_reciprocal(ir, x);
    case OP_LOG1P: return ir_reciprocal(ir, ir_add(ir, x, one));
    case OP_SIN: return ir_unary(ir, OP_COS, x);
    case OP_COS: return ir_neg(ir, ir_unary(ir, OP_SIN, x));
    case OP_TAN: return ir_add(ir, one, square(ir, y));
    case OP_ATAN: return ir_reciprocal(ir, ir_add(ir, one, square(ir, x)));
    case OP_SINH: return ir_unary(ir, OP_COSH, x);
    case OP_COSH: return ir_unary(ir, OP_SINH, x);
    case OP_TANH: return ir_sub(ir, one, square(ir, y));
    default: return ir_constant(ir, 0);
    }
}

// Reuses the power itself, x^p / x, which saves a second call of pow.
static Expr *power_slope(Ir *ir, Expr *power, Expr *const *slopes) {
    Expr *const x = power->operands[0];
    Expr *const p = power->operands[1];
    Expr *const at_zero = ir_binary(ir, OP_EQUAL, p, ir_constant(ir, 1));
    Expr *const by_base = ir_select(ir, x, ir_mul(ir, p, ir_div(ir, power, x)), at_zero);
    Expr *const by_exponent = unless_zero(ir, x, ir_mul(ir, power, ir_unary(ir, OP_LOG, x)));
    return ir_add(ir, ir_mul(ir, by_base, slopes[0]), ir_mul(ir, by_exponent, slopes[1]));
}

Expr *ir_chain_rule(Ir *ir, Expr *expr, Expr **slopes) {
    Expr *const *const x = expr->operands;
    switch (expr->op) {
    case OP_MUL: return ir_add(ir, ir_mul(ir, slopes[0], x[1]), ir_mul(ir, x[0], slopes[1]));
    case OP_DIV: return ir_div(ir, ir_sub(ir, slopes[0], ir_mul(ir, expr, slopes[1])), x[1]);
    case OP_POW: return power_slope(ir, expr, slopes);
    case OP_MIN: return ir_select(ir, ir_less(ir, x[0], x[1]), slopes[0], slopes[1]);
    case OP_MAX: return ir_select(ir, ir_less(ir, x[1], x[0]), slopes[0], slopes[1]);
    case OP_SELECT: return ir_select(ir, x[0], slopes[1], slopes[2]);
    case OP_LANE: return ir_lane(ir, slopes[0], x[1]);
    case OP_ADD:
    case OP_SUB:
    case OP_NEG:
    case OP_SPREAD:
    case OP_PACK:
    case OP_SUM:
    case OP_SHIFT:
    case OP_GATHER:
    case OP_SCATTER:
    case OP_HOLD: return ir_remake(ir, expr, slopes);
    default:
        return op_info(expr->op)->unary ? ir_mul(ir, unary_slope(ir, expr), slopes[0]) : ir_constant(ir, 0);
    }
}

void ir_differentiate(Ir *ir, Expr *const *functions, size_t count, Expr *variable, Expr **slopes) {
    Expr *const zero = ir_constant(ir, 0);
    ExprMap known = {0}; // only the slopes that are not zero
    expr_map_put(ir->context, &known, variable, ir_constant(ir, 1));
    const ExprList cone = variable->op == OP_VARIABLE ? ir_loop_body(ir, variable->as.loop, functions, count)
                                                      : ir_cone(ir, functions, count, &known);
    ExprList operand_slopes = {0};
    FOR_EACH (Expr, expr, cone) {
        bool depends = false;
        operand_slopes.count = 0;
        for (size_t k = 0; k < expr->count; k++) {
            Expr *const slope = expr_map_get(&known, expr->operands[k]);
            depends |= slope && slope != zero;
            LIST_PUSH(ir->context, operand_slopes, slope ? slope : zero);
        }
        if (depends)
            expr_map_put(ir->context, &known, expr, ir_chain_rule(ir, expr, operand_slopes.items));
    }
    for (size_t k = 0; k < count; k++) {
        Expr *const slope = expr_map_get(&known, functions[k]);
        slopes[k] = slope ? slope : zero;
    }
}
