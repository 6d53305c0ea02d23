// Looks at the operations of one unit to choose how it runs.
#include "optimize/kinds.h"

#include "ir/walk.h"

enum {
    MOST_BANK_SUMS = 8,              // each takes 4 kB of stack
    MOST_BANK_OPERATIONS = 40,       // more would not fit the registers several times over
    LEAST_SLEEPING_WORK = 100,       // operations on all lanes
    MOST_SLEEPING_HISTORY = 1 << 20, // frames, which are all looked at within one call before it sleeps
};

// Calls of libm gain nothing from vectors, and would be made for the unused lanes of a short chunk too.
static bool is_vectorizable(const Expr *expr) {
    const OpInfo *const info = op_info(expr->op);
    if (expr->width > 1 || expr->clock->parent)
        return false;
    return expr->op == OP_INPUT || expr->op == OP_TAP || expr->op == OP_SCAN || expr->op == OP_ABS ||
           (info->is_lanewise && !info->unary && expr->op != OP_POW);
}

static bool keeps_to_its_lane(const Expr *expr, size_t width) {
    if (expr->op == OP_SUM)
        return expr->operands[0]->width == width;
    if (expr->width != width || expr->op == OP_SCATTER)
        return false;
    if (expr->op == OP_STATE)
        return expr->as.state->next->width == width;
    return reads_own_lane(expr) || (expr->op == OP_LANE && expr->operands[0]->rate < RATE_FRAME);
}

static bool is_own_scalar(const Flow *flow, const Unit *unit, const Expr *expr) {
    return expr->width == 1 && flow->unit_of[expr->id] == unit;
}

static bool lanes_meet_only_in_sums(const Plan *plan, const Flow *flow, const Unit *unit) {
    const size_t width = unit->exprs.count ? unit->exprs.items[0]->width : 1;
    size_t sums = 0;
    FOR_EACH (Buffer, buffer, unit->buffers)
        if (buffer->width != width || is_own_scalar(flow, unit, buffer->input))
            return false;
    FOR_EACH (Expr, expr, unit->exprs) {
        if (width == 1 || expr->clock->parent || !keeps_to_its_lane(expr, width))
            return false;
        sums += expr->op == OP_SUM;
        const ExprList inputs = ir_inputs(plan->ir, expr);
        FOR_EACH (Expr, input, inputs)
            if (is_own_scalar(flow, unit, input))
                return false;
    }
    return sums > 0 && sums <= MOST_BANK_SUMS;
}

// Linear sections that hear the same input wake together, so they gain nothing from sleeping one by one.
static bool is_plain_section(const Unit *unit) {
    FOR_EACH (Expr, expr, unit->exprs) {
        const bool is_arithmetic = expr->op >= OP_ADD && expr->op <= OP_NEG;
        if (!is_arithmetic && expr->op != OP_STATE && expr->op != OP_SUM && expr->op != OP_SPREAD)
            return false;
    }
    return unit->exprs.count <= MOST_BANK_OPERATIONS;
}

StageKind kind_of(const Plan *plan, const Flow *flow, const Unit *unit) {
    if (unit->exprs.count && unit->exprs.items[0]->op == OP_FOLD)
        return STAGE_FOLD;
    if (!unit->is_recursive && (unit->buffers.count || is_vectorizable(unit->exprs.items[0])))
        return STAGE_PARALLEL;
    if (!lanes_meet_only_in_sums(plan, flow, unit))
        return STAGE_SERIAL;
    return is_plain_section(unit) ? STAGE_BANK : STAGE_VOICES;
}

static size_t history_of(const Plan *plan, const Unit *unit) {
    size_t frames = 0;
    FOR_EACH (Buffer, buffer, unit->buffers)
        for (size_t k = 0; k < buffer->width; k++)
            frames += plan->rings[buffer->index].lane_sizes[k];
    return frames;
}

bool may_sleep(const Plan *plan, const Unit *unit) {
    size_t work = 0;
    bool has_wide_memory = false;
    FOR_EACH (Expr, expr, unit->exprs) {
        if (expr->clock->parent || expr->op == OP_FOLD || expr->op == OP_SCAN)
            return false;
        work += expr->width;
        has_wide_memory |= expr->width > 1 && (expr->op == OP_STATE || expr->op == OP_TAP);
    }
    return has_wide_memory && work >= LEAST_SLEEPING_WORK && history_of(plan, unit) <= MOST_SLEEPING_HISTORY;
}
