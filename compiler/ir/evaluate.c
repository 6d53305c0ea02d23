// An interpreter for the expressions of one frame.
#include "ir/evaluate.h"

#include <math.h>

enum { TYPICAL_RATE = 48000 };

double ir_nominal_rate(const Ir *ir) {
    return ir->fixed_rate > 0 ? ir->fixed_rate : fmin(TYPICAL_RATE, ir->max_rate);
}

// A loop keeps its variables there.
static double *storage_of(Evaluation *at, const Expr *expr) {
    double *lanes = expr_map_get(&at->values, expr);
    if (!lanes) {
        lanes = NEW_ARRAY(at->ir->context, double, expr->op == OP_LOOP ? expr->as.loop->count : expr->width);
        expr_map_put(at->ir->context, &at->values, expr, lanes);
    }
    return lanes;
}

void evaluation_bind(Evaluation *at, const Expr *expr, double value) {
    double *const lanes = storage_of(at, expr);
    for (size_t k = 0; k < expr->width; k++)
        lanes[k] = value;
}

static const double *operand(const Evaluation *at, const Expr *expr, size_t k) {
    return expr_map_get(&at->values, expr->operands[k]);
}

static void compute_lanewise(const Evaluation *at, const Expr *expr, double *lanes) {
    const double *sources[3] = {0};
    double numbers[3] = {0};
    for (size_t k = 0; k < expr->count; k++)
        sources[k] = operand(at, expr, k);
    for (size_t lane = 0; lane < expr->width; lane++) {
        for (size_t k = 0; k < expr->count; k++)
            numbers[k] = sources[k][expr->operands[k]->width > 1 ? lane : 0];
        lanes[lane] = op_apply(expr->op, numbers);
    }
}

static double sum_lanes(const double *lanes, size_t width) {
    double sum = 0;
    for (size_t k = 0; k < width; k++)
        sum += lanes[k];
    return sum;
}

static double lane_value(const Evaluation *at, const Expr *expr, size_t lane) {
    const double *const first = expr->count ? operand(at, expr, 0) : NULL;
    const size_t first_width = expr->count ? expr->operands[0]->width : 0;
    switch (expr->op) {
    case OP_CONSTANT: return expr->as.number;
    case OP_SRATE: return at->sample_rate;
    case OP_PARAM: return expr->as.param->is_trigger ? 0 : expr->as.param->initial;
    case OP_TABLE: return expr->as.table[lane];
    case OP_INDEX: return (double)lane;
    case OP_PACK: return *operand(at, expr, lane);
    default: break;
    }
    if (!first)
        return 0;
    switch (expr->op) {
    case OP_SUM: return sum_lanes(first, first_width);
    case OP_LANE: return first[(size_t)fmin(fmax(*operand(at, expr, 1), 0), (double)first_width - 1)];
    case OP_SHIFT:
        return lane + (size_t)expr->as.shift < first_width ? first[lane + (size_t)expr->as.shift] : 0;
    case OP_GATHER: return first[(size_t)expr->as.table[lane]];
    case OP_SCATTER:
    case OP_HOLD: return first[lane];
    case OP_RESULT: return first[(size_t)expr->operands[1]->as.number];
    default: return 0;
    }
}

static void compute(Evaluation *at, const Expr *expr);

static void compute_all(Evaluation *at, const ExprList *exprs) {
    FOR_EACH (Expr, expr, *exprs)
        if (expr->op != OP_VARIABLE)
            compute(at, expr);
}

static void run_loop(Evaluation *at, const Expr *closed, double *values) {
    const Loop *const loop = closed->as.loop;
    const ExprList body = ir_loop_body(at->ir, loop, closed->operands + loop->count, loop->count + 1);
    for (size_t k = 0; k < loop->count; k++)
        values[k] = *operand(at, closed, k);
    for (size_t round = 0; round < loop->limit; round++) {
        for (size_t k = 0; k < loop->count; k++)
            evaluation_bind(at, loop->variables[k], values[k]);
        compute_all(at, &body);
        if (*operand(at, closed, 2 * loop->count) != 0)
            return;
        for (size_t k = 0; k < loop->count; k++)
            values[k] = *operand(at, closed, loop->count + k);
    }
}

static void compute(Evaluation *at, const Expr *expr) {
    double *const lanes = storage_of(at, expr);
    if (expr->op == OP_LOOP) {
        run_loop(at, expr, lanes);
    } else if (op_info(expr->op)->is_lanewise) {
        compute_lanewise(at, expr, lanes);
    } else {
        for (size_t lane = 0; lane < expr->width; lane++)
            lanes[lane] = lane_value(at, expr, lane);
        for (size_t k = 1; expr->op == OP_SCATTER && k < expr->count; k++)
            lanes[(size_t)expr->as.table[k - 1]] += *operand(at, expr, k);
    }
}

const double *evaluate_lanes(Evaluation *at, Expr *expr) {
    const ExprList cone = ir_cone(at->ir, &expr, 1, &at->values);
    FOR_EACH (Expr, part, cone)
        if (!part->open_loops)
            compute(at, part);
    return storage_of(at, expr);
}

double evaluate(Evaluation *at, Expr *expr) {
    return *evaluate_lanes(at, expr);
}
