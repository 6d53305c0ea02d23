// A glide moves every frame, unless a step recomputes so much (the filters of 88 strings) that it could not
// keep up. This is judged before any tuning, so that every engine and level takes the same steps.
#include "optimize/passes.h"

enum { CALL_COST = 20, CHEAP = 2000, COSTLY = 40000, SHORT_STRIDE = 32, LONG_STRIDE = 256 };

static size_t cost_of(const Expr *expr) {
    return (size_t)expr->width * (op_info(expr->op)->unary || expr->op == OP_POW ? CALL_COST : 1);
}

static size_t stride_of(const Live *live, const Param *param, bool *is_affected) {
    size_t cost = 0;
    FOR_EACH (Expr, expr, live->exprs) {
        bool changes = expr->op == OP_PARAM && expr->as.param == param;
        for (size_t k = 0; expr->rate == RATE_CHANGE && k < expr->count; k++)
            changes |= is_affected[expr->operands[k]->id];
        is_affected[expr->id] = changes;
        cost += changes ? cost_of(expr) : 0;
    }
    return cost < CHEAP ? 1 : cost < COSTLY ? SHORT_STRIDE : LONG_STRIDE;
}

void choose_glide_strides(Plan *plan, const Live *live) {
    enum { MOST_JUDGED = 256 }; // keeps the pass linear
    Ir *const ir = plan->ir;
    bool *const is_affected = NEW_ARRAY(ir->context, bool, ir->exprs.count);
    plan->glide_strides = NEW_ARRAY(ir->context, size_t, ir->params.count);
    size_t judged = 0;
    FOR_EACH (Param, param, ir->params)
        plan->glide_strides[param->index] =
            param->smooth > 0 && judged++ < MOST_JUDGED ? stride_of(live, param, is_affected) : 1;
}
