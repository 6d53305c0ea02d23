// Rewrites formulas, and reads their sign from their form.
#include "schedule/formula.h"

#include "ir/build.h"

Expr *formula_unknown(Ir *ir) {
    return ir_loop(ir, "an unknown", 1, 0, 0)->variables[0];
}

ExprList formula_body(Ir *ir, Expr *const *roots, size_t count) {
    return ir_loop_body(ir, &(Loop){.depth = 0}, roots, count);
}

typedef Expr *Rule(Ir *ir, Expr *expr);

static Expr *replacement(const ExprMap *map, Expr *expr) {
    Expr *const found = expr_map_get(map, expr);
    return found ? found : expr;
}

static void rewrite(Ir *ir, Expr **roots, size_t count, const ExprMap *values, Rule *rule) {
    const ExprList body = formula_body(ir, roots, count);
    ExprMap done = {0};
    ExprList operands = {0};
    FOR_EACH (Expr, expr, body) {
        operands.count = 0;
        for (size_t k = 0; k < expr->count; k++)
            LIST_PUSH(ir->context, operands, replacement(&done, expr->operands[k]));
        Expr *const remade =
            expr->op == OP_VARIABLE ? replacement(values, expr) : ir_remake(ir, expr, operands.items);
        expr_map_put(ir->context, &done, expr, rule ? rule(ir, remade) : remade);
    }
    for (size_t k = 0; k < count; k++)
        roots[k] = replacement(&done, roots[k]);
}

void formula_substitute(Ir *ir, Expr **roots, size_t count, const ExprMap *values) {
    rewrite(ir, roots, count, values, NULL);
}

static Expr *soften(Ir *ir, Expr *expr) {
    if (expr->op != OP_LOG && expr->op != OP_LOG1P)
        return expr;
    const Expr *inner = expr->operands[0];
    if (expr->op == OP_LOG)
        inner = inner->op == OP_ADD && ir_is(inner->operands[0], 1) ? inner->operands[1] : NULL;
    if (!inner || inner->op != OP_EXP)
        return expr;
    Expr *const x = inner->operands[0];
    Expr *const zero = ir_constant(ir, 0);
    Expr *const fading = ir_unary(ir, OP_EXP, ir_neg(ir, ir_unary(ir, OP_ABS, x)));
    return ir_add(ir, ir_select(ir, ir_less(ir, x, zero), zero, x), ir_unary(ir, OP_LOG1P, fading));
}

void formula_soften(Ir *ir, Expr **roots, size_t count) {
    rewrite(ir, roots, count, NULL, soften);
}

static Expr *tame(Ir *ir, Expr *expr) {
    const double cap = ir->is_single_precision ? 50 : 200;
    Expr *const x = expr->count ? expr->operands[0] : NULL;
    if (expr->op == OP_DIV && expr->open_loops && !expr->operands[1]->open_loops)
        return ir_mul(ir, ir_reciprocal(ir, expr->operands[1]), x);
    if (expr->op != OP_EXP && expr->op != OP_EXPM1 && expr->op != OP_SINH && expr->op != OP_COSH)
        return expr;
    // The floor spares libm its slow path for underflow.
    Expr *const held = ir_clamp(ir, x, ir_constant(ir, -cap), ir_constant(ir, cap));
    if (expr->op == OP_EXP || expr->op == OP_EXPM1)
        return ir_unary(ir, expr->op, held);
    Expr *const rising = ir_unary(ir, OP_EXP, held);
    return ir_scale(ir, 0.5,
                    ir_binary(ir, expr->op == OP_SINH ? OP_SUB : OP_ADD, rising, ir_reciprocal(ir, rising)));
}

void formula_tame(Ir *ir, Expr **roots, size_t count) {
    rewrite(ir, roots, count, NULL, tame);
}

// The signs that a value may take, as bits.
typedef enum Signs { SIGNS_NONE, SIGNS_PLUS, SIGNS_MINUS, SIGNS_BOTH } Signs;

static Signs opposite(Signs signs) {
    return (signs & SIGNS_PLUS ? SIGNS_MINUS : 0) | (signs & SIGNS_MINUS ? SIGNS_PLUS : 0);
}

static Signs signs_of(Gauge *gauge, const ExprMap *known, Expr *expr) {
    if (expr->open_loops)
        return *(const Signs *)expr_map_get(known, expr);
    const Gauged gauged = gauge_expr(gauge, expr);
    Signs signs = SIGNS_NONE;
    for (size_t k = 0; k < SAMPLE_COUNT; k++)
        signs |= gauged.at[k] > 0 ? SIGNS_PLUS : gauged.at[k] < 0 ? SIGNS_MINUS : SIGNS_NONE;
    return signs;
}

static bool is_square(const Expr *expr) {
    return expr->op == OP_MUL && expr->operands[0] == expr->operands[1];
}

static bool is_slope_of_tanh(const Expr *expr) {
    return expr->op == OP_SUB && ir_is(expr->operands[0], 1) && is_square(expr->operands[1]) &&
           expr->operands[1]->operands[0]->op == OP_TANH;
}

static Signs derive_signs(Gauge *gauge, const ExprMap *known, const Expr *expr) {
    if (expr->op == OP_EXP || expr->op == OP_COSH || is_square(expr) || is_slope_of_tanh(expr))
        return SIGNS_PLUS;
    const Signs x = signs_of(gauge, known, expr->operands[0]);
    const Signs y = expr->count > 1 ? signs_of(gauge, known, expr->operands[1]) : SIGNS_NONE;
    switch (expr->op) {
    case OP_ADD: return x | y;
    case OP_SUB: return x | opposite(y);
    case OP_NEG: return opposite(x);
    case OP_MUL:
    case OP_DIV: return (x & SIGNS_PLUS ? y : 0) | (x & SIGNS_MINUS ? opposite(y) : 0);
    default: return SIGNS_BOTH;
    }
}

bool formula_keeps_sign(Gauge *gauge, Expr *formula, double sign) {
    Context *const context = gauge->ir->context;
    const ExprList body = formula_body(gauge->ir, &formula, 1);
    ExprMap known = {0};
    FOR_EACH (Expr, expr, body) {
        Signs *const signs = NEW(context, Signs);
        *signs = derive_signs(gauge, &known, expr);
        expr_map_put(context, &known, expr, signs);
    }
    return !(signs_of(gauge, &known, formula) & (sign > 0 ? SIGNS_MINUS : SIGNS_PLUS));
}
