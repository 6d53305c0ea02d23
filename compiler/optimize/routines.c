// Makes the routines: one for each stage, and `init`, `update` and `reset` for what is not per frame.
//
// A value is computed where it can last change. `update` has a group of runs for each set of parameters,
// so turning one knob recomputes only the path from it to the root.
#include "ir/build.h"
#include "ir/walk.h"
#include "optimize/order.h"
#include "optimize/passes.h"

#include <stdlib.h>

static bool needs_code(const Expr *expr) {
    return !expr->open_loops && expr->op != OP_CONSTANT && expr->op != OP_TABLE && expr->op != OP_SRATE &&
           expr->op != OP_PARAM && expr->op != OP_SYMBOL;
}

static Work work_of_fold(const Plan *plan, const Stage *stage) {
    Ir *const ir = plan->ir;
    const Fold *const fold = stage->fold->as.fold;
    Work work = {.stage = stage, .clock = ir->clocks.items[0]};
    const ExprList cone = ir_cone(ir, fold->results.items, fold->results.count, NULL);
    FOR_EACH (Expr, expr, cone) {
        if (expr->rate != RATE_FRAME)
            continue;
        value_of(plan, expr)->stage = stage;
        if (needs_code(expr))
            LIST_PUSH(ir->context, work.exprs, expr);
    }
    FOR_EACH (Expr, result, fold->results)
        LIST_PUSH(ir->context, work.stores,
                  store_new(plan, (Store){.kind = STORE_RESULT, .value = result, .index = result_index}));
    return work;
}

static void order_stage(const Plan *plan, Stage *stage, size_t *pieces) {
    const Clock *const clock = plan->ir->clocks.items[0];
    const Work work =
        stage->fold ? work_of_fold(plan, stage) : (Work){stage->exprs, stage->stores, stage, clock, 0};
    if (stage->kind == STAGE_SERIAL) {
        order_work(plan, &stage->routine, &work);
        finish_routine(plan, &stage->routine, clock, pieces);
        return;
    }
    Run *const run =
        order_as_one_run(plan, &stage->routine, is_side_by_side(stage->kind) ? RUN_LANES : RUN_SCALAR, &work);
    run->scope = run;
    if (is_side_by_side(stage->kind))
        run->width = stage->exprs.items[0]->width;
}

static void add_if_slow(Context *context, ExprList *roots, const ExprList *exprs) {
    FOR_EACH (Expr, expr, *exprs)
        if (expr->rate < RATE_FRAME)
            LIST_PUSH(context, *roots, expr);
}

// All that the stages and the API read but that is not per frame.
static ExprList slow_roots(const Plan *plan) {
    Ir *const ir = plan->ir;
    ExprList roots = {0};
    add_if_slow(ir->context, &roots, &plan->init_checks);
    FOR_EACH (Stage, stage, plan->stages) {
        FOR_EACH (Expr, expr, stage->exprs) {
            const ExprList inputs = ir_inputs(ir, expr);
            add_if_slow(ir->context, &roots, &inputs);
        }
        FOR_EACH (Store, store, stage->stores) {
            const ExprList inputs = store_inputs(plan, store);
            add_if_slow(ir->context, &roots, &inputs);
        }
    }
    add_if_slow(ir->context, &roots, &plan->channels);
    if (plan->chunk_limit)
        LIST_PUSH(ir->context, roots, plan->chunk_limit);
    if (ir->latency)
        LIST_PUSH(ir->context, roots, ir->latency);
    return roots;
}

static void note_params(const Plan *plan, const Expr *expr) {
    Value *const value = value_of(plan, expr);
    if (expr->op == OP_PARAM)
        value->params = param_bit(expr->as.param);
    for (size_t k = 0; k < expr->count; k++)
        value->params |= value_of(plan, expr->operands[k])->params;
}

typedef struct Keyed {
    uint32_t params;
    Expr *expr;
} Keyed;

// A subset of a set of bits is the smaller number, so operands stay ahead of their users.
static int compare_keyed(const void *left, const void *right) {
    const Keyed *const a = left;
    const Keyed *const b = right;
    if (a->params != b->params)
        return a->params < b->params ? -1 : 1;
    return a->expr->id < b->expr->id ? -1 : a->expr->id > b->expr->id;
}

static void order_init_and_update(Plan *plan) {
    Context *const context = plan->ir->context;
    const ExprList roots = slow_roots(plan);
    const ExprList cone = ir_cone(plan->ir, roots.items, roots.count, NULL);
    Keyed *const keyed = NEW_ARRAY(context, Keyed, cone.count + 1);
    size_t count = 0;
    FOR_EACH (Expr, expr, cone) {
        note_params(plan, expr);
        if (needs_code(expr))
            keyed[count++] = (Keyed){value_of(plan, expr)->params, expr};
    }
    qsort(keyed, count, sizeof *keyed, compare_keyed);
    for (size_t k = 0; k < count;) {
        Work group = {.params = keyed[k].params};
        for (; k < count && keyed[k].params == group.params; k++)
            LIST_PUSH(context, group.exprs, keyed[k].expr);
        order_work(plan, group.params ? &plan->update : &plan->init, &group);
    }
}

// Memories that start at 0 need no store: `reset` clears them all first.
static void order_reset(Plan *plan) {
    Context *const context = plan->ir->context;
    Work work = {0};
    FOR_EACH (State, state, plan->states)
        if (!ir_is(state->initial, 0))
            LIST_PUSH(context, work.stores,
                      store_new(plan, (Store){.kind = STORE_STATE, .value = state->initial, .state = state}));
    FOR_EACH (Buffer, buffer, plan->buffers)
        if (!ir_is(buffer->initial, 0))
            LIST_PUSH(
                context, work.stores,
                store_new(plan, (Store){.kind = STORE_HISTORY, .value = buffer->initial, .buffer = buffer}));
    ExprList roots = {0};
    add_if_slow(context, &roots, &plan->reset_checks);
    FOR_EACH (Store, store, work.stores)
        LIST_PUSH(context, roots, store->value);
    const ExprList cone = ir_cone(plan->ir, roots.items, roots.count, NULL);
    FOR_EACH (Expr, expr, cone)
        if (needs_code(expr) && !value_of(plan, expr)->run)
            LIST_PUSH(context, work.exprs, expr);
    order_work(plan, &plan->reset, &work);
}

void make_routines(Plan *plan) {
    size_t pieces = 0;
    order_init_and_update(plan);
    order_reset(plan);
    finish_routine(plan, &plan->init, NULL, &pieces);
    finish_routine(plan, &plan->update, NULL, &pieces);
    finish_routine(plan, &plan->reset, NULL, &pieces);
    FOR_EACH (Stage, stage, plan->stages) {
        order_stage(plan, stage, &pieces);
        for (size_t k = 0; stage->fold && k < stage->fold->count; k++)
            stage->params |= value_of(plan, stage->fold->operands[k])->params;
    }
}
