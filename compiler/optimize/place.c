// Decides where each value is kept, from where it is used: written into its one user, in a local variable,
// in the instance (another function or loop reads it), or in the chunk (another stage does).
#include "ir/walk.h"
#include "optimize/order.h"
#include "optimize/passes.h"

#include <assert.h>
#include <stdlib.h>

typedef enum Access {
    ACCESS_OPERAND, // once, in the lane at hand
    ACCESS_NAMED,   // repeatedly, or after memories have been written
    ACCESS_MEMORY,  // in other lanes
} Access;

// `run` is NULL for a use by the API's own code.
static void note_use(const Plan *plan, const Expr *expr, const Run *run, Access access) {
    Value *const value = value_of(plan, expr);
    value->uses++;
    if (expr->op == OP_HOLD && expr->width > 1) { // an array is held where it lies
        note_use(plan, expr->operands[0], run, ACCESS_MEMORY);
    } else if (is_addressable(expr)) {
        if (expr->count)
            note_use(plan, expr->operands[0], run, ACCESS_NAMED);
    } else if (expr->rate == RATE_FRAME && (!run || value->stage != run->stage || !value->stage)) {
        value->is_in_chunk = true;
    } else if (value->run && expr->width > 1) {
        value->is_field |= value->run != run || access == ACCESS_MEMORY || expr->op == OP_PACK;
        value->is_named |= access == ACCESS_NAMED;
    } else if (value->run) {
        value->is_named |= access != ACCESS_OPERAND || (value->run != run && expr->op != OP_STATE);
        const bool is_near = run && value->run->scope == run->scope;
        value->is_field |= !is_near && (expr->op != OP_STATE || access != ACCESS_OPERAND);
    }
}

static void note_margin(const Plan *plan, const Expr *shift) {
    assert(shift->operands[0]->op != OP_WINDOW);
    const size_t margin = padded((size_t)labs(shift->as.shift));
    Value *const array = value_of(plan, shift->operands[0]);
    if (margin > array->margin)
        array->margin = (uint32_t)margin;
}

static Access access_by(const Expr *user, size_t operand) {
    if (user->op == OP_SHIFT || user->op == OP_GATHER || user->op == OP_HOLD ||
        (user->op == OP_LANE && operand == 0))
        return ACCESS_MEMORY;
    // The C for these names an operand twice.
    return user->op == OP_MIN || user->op == OP_MAX ? ACCESS_NAMED : ACCESS_OPERAND;
}

static void note_loop(const Plan *plan, Expr *closed, const Run *run) {
    const ExprList inputs = ir_inputs(plan->ir, closed);
    FOR_EACH (Expr, input, inputs)
        note_use(plan, input, run, ACCESS_NAMED);
    ExprList inside = {0};
    LIST_PUSH(plan->ir->context, inside, closed);
    FOR_EACH (Expr, part, inside) {
        for (size_t k = 0; k < part->count; k++) {
            Expr *const operand = part->operands[k];
            if (!operand->open_loops)
                continue;
            if (value_of(plan, operand)->uses++ == 0)
                LIST_PUSH(plan->ir->context, inside, operand);
            value_of(plan, operand)->is_named |=
                operand->open_loops != part->open_loops || access_by(part, k) != ACCESS_OPERAND;
        }
    }
}

static void note_expr(const Plan *plan, Expr *expr, const Run *run) {
    if (expr->op == OP_LOOP) {
        note_loop(plan, expr, run);
    } else if (!is_addressable(expr) && !(expr->op == OP_HOLD && expr->width > 1)) {
        for (size_t k = 0; k < expr->count; k++)
            note_use(plan, expr->operands[k], run, access_by(expr, k));
    }
    if (expr->op == OP_SHIFT)
        note_margin(plan, expr);
    if (expr->op == OP_SCATTER)
        value_of(plan, expr)->is_field = true;
}

static void note_routine(const Plan *plan, const Routine *routine) {
    FOR_EACH (Run, run, *routine) {
        FOR_EACH (Expr, expr, run->exprs)
            note_expr(plan, expr, run);
        FOR_EACH (Store, store, run->stores) {
            const ExprList inputs = store_inputs(plan, store);
            FOR_EACH (Expr, input, inputs)
                note_use(plan, input, run, store->kind == STORE_RESULT ? ACCESS_OPERAND : ACCESS_NAMED);
        }
        note_routine(plan, &run->body);
    }
}

static void note_outside_uses(const Plan *plan, const ExprList *exprs) {
    FOR_EACH (Expr, expr, *exprs)
        note_use(plan, expr, NULL, ACCESS_NAMED);
}

void place_values(Plan *plan) {
    note_routine(plan, &plan->init);
    note_routine(plan, &plan->update);
    note_routine(plan, &plan->reset);
    FOR_EACH (Stage, stage, plan->stages) {
        note_routine(plan, &stage->routine);
        for (size_t k = 0; stage->fold && k < stage->fold->as.fold->input_count; k++)
            note_use(plan, stage->fold->operands[k], NULL, ACCESS_NAMED);
    }
    note_outside_uses(plan, &plan->channels);
    note_outside_uses(plan, &plan->init_checks);
    note_outside_uses(plan, &plan->reset_checks);
    if (plan->chunk_limit)
        note_use(plan, plan->chunk_limit, NULL, ACCESS_NAMED);
    if (plan->ir->latency)
        note_use(plan, plan->ir->latency, NULL, ACCESS_NAMED);
}
