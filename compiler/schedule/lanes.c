// Writes out formulas over arrays lane by lane.
#include "ir/build.h"
#include "schedule/formula.h"

typedef struct Unrolling {
    Ir *ir;
    ExprMap lanes; // of each formula met so far
} Unrolling;

static Expr *lane_of(const Unrolling *work, Expr *expr, size_t lane) {
    if (!expr->open_loops)
        return ir_lane_at(work->ir, expr, lane);
    Expr *const *const lanes = expr_map_get(&work->lanes, expr);
    return lanes[expr->width > 1 ? lane : 0];
}

// With `index`, only the lane that it points to counts.
static Expr *sum_lanes(const Unrolling *work, Expr *array, Expr *index) {
    Ir *const ir = work->ir;
    Expr **const terms = NEW_ARRAY(ir->context, Expr *, array->width);
    for (size_t k = 0; k < array->width; k++) {
        Expr *const is_chosen =
            index ? ir_binary(ir, OP_EQUAL, index, ir_constant(ir, (double)k)) : ir_constant(ir, 1);
        terms[k] = ir_mul(ir, is_chosen, lane_of(work, array, k));
    }
    return ir_total(ir, terms, array->width);
}

static Expr *pick_lane(const Unrolling *work, Expr *array, Expr *index) {
    Ir *const ir = work->ir;
    if (!array->open_loops)
        return ir_lane(ir, array, index);
    index =
        ir_unary(ir, OP_FLOOR, ir_clamp(ir, index, ir_constant(ir, 0), ir_constant(ir, array->width - 1)));
    return ir_is_constant(index) ? lane_of(work, array, (size_t)index->as.number)
                                 : sum_lanes(work, array, index);
}

static Expr *unroll_lane(const Unrolling *work, Expr *expr, size_t lane) {
    Expr *const first = expr->operands[0];
    switch (expr->op) {
    case OP_VARIABLE: return expr;
    case OP_PACK: return lane_of(work, expr->operands[lane], 0);
    case OP_SUM: return sum_lanes(work, first, NULL);
    case OP_LANE: return pick_lane(work, first, lane_of(work, expr->operands[1], 0));
    case OP_GATHER: return lane_of(work, first, (size_t)expr->as.table[lane]);
    case OP_SPREAD:
    case OP_SCATTER: return lane_of(work, first, lane);
    case OP_SHIFT:
        lane += (size_t)expr->as.shift;
        return lane < first->width ? lane_of(work, first, lane) : ir_constant(work->ir, 0);
    default: break;
    }
    Expr *operands[3] = {0};
    for (size_t k = 0; k < expr->count; k++)
        operands[k] = lane_of(work, expr->operands[k], lane);
    return ir_remake(work->ir, expr, operands);
}

static void unroll(Unrolling *work, Expr *expr) {
    Expr **const lanes = NEW_ARRAY(work->ir->context, Expr *, expr->width);
    for (size_t k = 0; k < expr->width; k++)
        lanes[k] = unroll_lane(work, expr, k);
    for (size_t k = 1; expr->op == OP_SCATTER && k < expr->count; k++) {
        Expr **const target = &lanes[(size_t)expr->as.table[k - 1]];
        *target = ir_add(work->ir, *target, lane_of(work, expr->operands[k], 0));
    }
    expr_map_put(work->ir->context, &work->lanes, expr, lanes);
}

ExprList formula_lanes(Ir *ir, Expr *const *roots, const size_t *widths, size_t count) {
    Unrolling work = {.ir = ir};
    const ExprList body = formula_body(ir, roots, count);
    FOR_EACH (Expr, expr, body)
        unroll(&work, expr);
    ExprList lanes = {0};
    for (size_t k = 0; k < count; k++)
        for (size_t lane = 0; lane < widths[k]; lane++)
            LIST_PUSH(ir->context, lanes, lane_of(&work, roots[k], lane));
    return lanes;
}
