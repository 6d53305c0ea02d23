// Samples expressions with the knobs near their initial values and at their end stops.
#include "schedule/gauge.h"

#include "ir/build.h"

#include <math.h>

Gauge *gauge_new(Ir *ir) {
    Gauge *const gauge = NEW(ir->context, Gauge);
    gauge->ir = ir;
    for (size_t k = 0; k < SAMPLE_COUNT; k++)
        gauge->samples[k] = (Evaluation){.ir = ir, .sample_rate = ir_nominal_rate(ir)};
    return gauge;
}

bool is_fixed(const Expr *expr) {
    return expr->rate <= RATE_START && !expr->open_loops;
}

double arbitrary(size_t seed) {
    const double spread = sqrt((double)seed + 2.5) * 1618.033988749895;
    return 0.2 + 0.4 * (spread - floor(spread));
}

static double param_sample(const Expr *expr, size_t sample) {
    const Param *const param = expr->as.param;
    const double reach = param->initial == 0 ? 1 : fabs(param->initial);
    const double low = isfinite(param->min) ? param->min : fmin(0, param->initial - reach);
    const double high = isfinite(param->max) ? param->max : param->initial + reach;
    if (sample != SAMPLE_TYPICAL)
        return sample == SAMPLE_LOWEST ? low : high;
    const double nudge = arbitrary(param->index) / 4;
    return param->initial + nudge * (param->initial < high ? fmin(high - param->initial, reach)
                                                           : -fmin(param->initial - low, reach));
}

// A test for one of several positions holds at some setting, though perhaps at none of the samples.
static bool is_position_test(const Expr *expr) {
    return expr->op == OP_EQUAL && !is_fixed(expr) &&
           (expr->operands[0]->op == OP_FLOOR || expr->operands[1]->op == OP_FLOOR);
}

static void bind_leaf(Evaluation *at, const Expr *expr, size_t sample) {
    const Expr *const source =
        expr->op == OP_STATE ? expr->as.state->initial : expr; // a glide follows its knob
    if (source->op == OP_PARAM)
        evaluation_bind(at, expr, param_sample(source, sample));
    else if (expr->op == OP_STATE || expr->op == OP_INPUT || expr->op == OP_SYMBOL || expr->op == OP_TAP ||
             expr->op == OP_WINDOW || (sample == SAMPLE_TYPICAL && is_position_test(expr)))
        evaluation_bind(at, expr, arbitrary((size_t)expr->id * SAMPLE_COUNT + sample));
}

// A sum over constant lanes, such as the coupling of two ports of a modal body, is not folded when it is
// made. As a number, it lets the elimination happen now and not in the generated code.
static Expr *folded(Gauge *gauge, Expr *expr) {
    if (expr->rate != RATE_CONSTANT || !is_fixed(expr) || ir_is_constant(expr))
        return expr;
    const double value = evaluate(&gauge->samples[0], expr);
    return isfinite(value) ? ir_constant(gauge->ir, value) : expr;
}

Gauged gauge_expr(Gauge *gauge, Expr *expr) {
    expr = folded(gauge, expr);
    double samples[SAMPLE_COUNT];
    const ExprList cone =
        is_fixed(expr) ? (ExprList){0} : ir_cone(gauge->ir, &expr, 1, &gauge->samples[SAMPLE_HIGHEST].values);
    for (size_t k = 0; k < SAMPLE_COUNT; k++) {
        FOR_EACH (Expr, part, cone)
            bind_leaf(&gauge->samples[k], part, k);
        const double value =
            ir_is_constant(expr) ? expr->as.number : evaluate(&gauge->samples[is_fixed(expr) ? 0 : k], expr);
        samples[k] = isfinite(value) ? value : 1 / least_divisor(gauge->ir);
    }
    return gauged_new(expr, samples);
}

double least_divisor(const Ir *ir) {
    return ir->is_single_precision ? 1e-15 : 1e-60;
}

Expr *magnitude(Ir *ir, Expr *x) {
    return ir_unary(ir, OP_ABS, x->op == OP_NEG ? x->operands[0] : x);
}

// A comparison, because -ffast-math would move an added 1e-60 to where it is rounded away.
Expr *safe_reciprocal(Gauge *gauge, Expr *x) {
    Ir *const ir = gauge->ir;
    if (x->op == OP_NEG)
        return ir_neg(ir, safe_reciprocal(gauge, x->operands[0]));
    if (is_fixed(x) && gauge_expr(gauge, x).at[SAMPLE_TYPICAL] != 0)
        return x->op == OP_DIV && ir_is(x->operands[0], 1) ? x->operands[1] : ir_reciprocal(ir, x);
    Expr *const least = ir_constant(ir, least_divisor(ir));
    return ir_reciprocal(ir, ir_select(ir, ir_less(ir, magnitude(ir, x), least), least, x));
}
