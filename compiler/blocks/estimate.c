// Works out a draft's first value and its rate, ahead of the scheduler.
#include "blocks/estimate.h"

#include "ir/evaluate.h"

Estimator *shared_estimator(Call *call) {
    Estimator *const estimator = shared_state(call, "estimator", sizeof(Estimator));
    estimator->ir = call->ir;
    return estimator;
}

// Only a loop without a delay, which the scheduler will refuse, leaves an operand unknown.
static Estimate known(const Estimator *estimator, const Expr *expr) {
    const Estimate *const found = expr_map_get(&estimator->known, expr);
    return found ? *found : (Estimate){0, RATE_FRAME};
}

static Estimate combine(const Estimator *estimator, const Expr *expr) {
    double operands[MAX_LANEWISE_OPERANDS] = {0};
    Rate rate = RATE_CONSTANT;
    for (size_t k = 0; k < expr->count; k++) {
        const Estimate operand = known(estimator, expr->operands[k]);
        operands[expr->op == OP_WIRE ? 0 : k] += operand.value;
        rate = operand.rate > rate ? operand.rate : rate;
    }
    return (Estimate){expr->op == OP_WIRE ? operands[0] : op_apply(expr->op, operands), rate};
}

static Estimate estimate_one(const Estimator *estimator, const Expr *expr) {
    switch (expr->op) {
    case OP_CONSTANT: return (Estimate){expr->as.number, RATE_CONSTANT};
    case OP_SRATE: return (Estimate){ir_nominal_rate(estimator->ir), RATE_START};
    case OP_PARAM: return (Estimate){expr->as.param->is_trigger ? 0 : expr->as.param->initial, RATE_CHANGE};
    case OP_VARIES: return (Estimate){known(estimator, expr->operands[0]).rate > RATE_START, RATE_CONSTANT};
    case OP_WIRE: return combine(estimator, expr);
    default: return op_info(expr->op)->is_lanewise ? combine(estimator, expr) : (Estimate){0, RATE_FRAME};
    }
}

Estimate estimate(Estimator *estimator, Expr *draft) {
    if (ir_is_constant(draft))
        return estimate_one(estimator, draft);
    Context *const context = estimator->ir->context;
    const ExprList cone = ir_cone(estimator->ir, &draft, 1, &estimator->known);
    FOR_EACH (Expr, expr, cone) {
        Estimate *const result = NEW(context, Estimate);
        *result = estimate_one(estimator, expr);
        expr_map_put(context, &estimator->known, expr, result);
    }
    return known(estimator, draft);
}
