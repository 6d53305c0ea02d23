// Finds the arrays of state that are copied into another every frame, and lets the two trade places instead.
#include "ir/walk.h"
#include "optimize/passes.h"

// A state that is read at other lanes cannot be overwritten in place, so it needs a spare array anyway.
static ExprMap stores_of_lattices(const Plan *plan, const Stage *stage) {
    ExprMap read_across = {0};
    ExprMap stores = {0};
    FOR_EACH (Expr, expr, stage->exprs)
        if (expr->op == OP_SHIFT || expr->op == OP_GATHER)
            expr_map_put(plan->ir->context, &read_across, expr->operands[0], expr);
    FOR_EACH (Store, store, stage->stores)
        if (store->state && store->value->op != OP_STATE && expr_map_get(&read_across, store->state->value))
            expr_map_put(plan->ir->context, &stores, store->state->value, store);
    return stores;
}

// Scalars are taken from it before the last loop, and that loop may need only the lanes that it writes.
static bool can_be_overwritten(const Plan *plan, const Stage *stage, const Expr *array) {
    FOR_EACH (Store, store, stage->stores)
        if (store->value == array)
            return false;
    FOR_EACH (Expr, expr, stage->exprs) {
        const bool is_harmless =
            expr->op != OP_HOLD && expr->clock == array->clock && (expr->width == 1 || reads_own_lane(expr));
        const ExprList inputs = ir_inputs(plan->ir, expr);
        FOR_EACH (Expr, input, inputs)
            if (input == array && !is_harmless)
                return false;
    }
    return true;
}

static void rotate_in_stage(const Plan *plan, const Stage *stage) {
    const ExprMap lattices = stores_of_lattices(plan, stage);
    FOR_EACH (Store, older, stage->stores) {
        Store *const newer = older->state && !older->pokes ? expr_map_get(&lattices, older->value) : NULL;
        if (!newer || newer->kind != STORE_STATE || newer->state->clock != older->state->clock)
            continue;
        Rotation *const rotation = NEW(plan->ir->context, Rotation);
        *rotation = (Rotation){newer->state->value, older->state->value,
                               can_be_overwritten(plan, stage, older->state->value)};
        value_of(plan, rotation->newer)->rotation = value_of(plan, rotation->older)->rotation = rotation;
        newer->kind = STORE_SPARE;
        older->kind = STORE_ROTATION;
    }
}

void find_rotations(const Plan *plan) {
    FOR_EACH (Stage, stage, plan->stages)
        if (plan->is_tuned && stage->kind == STAGE_SERIAL)
            rotate_in_stage(plan, stage);
}
