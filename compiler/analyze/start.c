// Fills the memories as `reset` does.
#include "analyze/start.h"

#include <math.h>

#define STEADY 1e-9

static double lane_at(Evaluation *at, Expr *expr, size_t lane) {
    return evaluate_lanes(at, expr)[expr->width > 1 ? lane : 0];
}

static void bind_initial(Evaluation *at, Expr *memory, Expr *initial) {
    double *const lanes = NEW_ARRAY(at->ir->context, double, memory->width);
    for (size_t lane = 0; initial && lane < memory->width; lane++)
        lanes[lane] = lane_at(at, initial, lane);
    expr_map_put(at->ir->context, &at->values, memory, lanes);
}

Evaluation evaluation_at_start(Ir *ir) {
    Evaluation at = {.ir = ir, .sample_rate = ir_nominal_rate(ir)};
    FOR_EACH (State, state, ir->states)
        bind_initial(&at, state->value, state->initial);
    FOR_EACH (Expr, expr, ir->exprs)
        if (!expr->is_draft && (expr->op == OP_TAP || expr->op == OP_WINDOW))
            bind_initial(&at, expr, expr->as.buffer->initial);
    return at;
}

static bool stays(Evaluation *at, Expr *initial, Expr *next) {
    for (size_t lane = 0; lane < next->width; lane++) {
        const double before = initial ? lane_at(at, initial, lane) : 0;
        if (fabs(lane_at(at, next, lane) - before) > STEADY * (1 + fabs(before)))
            return false;
    }
    return true;
}

// All that the outputs and memories depend on, other than through a loop: not the solvers' guesses.
static ExprMap what_matters(const Ir *ir) {
    ExprList pending = {0};
    ExprMap found = {0};
    FOR_EACH (Expr, output, ir->outputs)
        LIST_PUSH(ir->context, pending, output);
    FOR_EACH (State, state, ir->states)
        LIST_PUSH(ir->context, pending, state->next);
    FOR_EACH (Buffer, buffer, ir->buffers)
        LIST_PUSH(ir->context, pending, buffer->input);
    FOR_EACH (Expr, expr, pending) {
        if (expr->op == OP_LOOP || expr_map_get(&found, expr))
            continue;
        expr_map_put(ir->context, &found, expr, expr);
        for (size_t k = 0; k < expr->count; k++)
            LIST_PUSH(ir->context, pending, expr->operands[k]);
    }
    return found;
}

bool start_is_steady(Evaluation *start) {
    const ExprMap matters = what_matters(start->ir);
    FOR_EACH (State, state, start->ir->states)
        if (expr_map_get(&matters, state->value) && !stays(start, state->initial, state->next))
            return false;
    FOR_EACH (Buffer, buffer, start->ir->buffers)
        if (!stays(start, buffer->initial, buffer->input))
            return false;
    return true;
}
