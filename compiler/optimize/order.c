// Orders work into runs.
//
// An expression's level is the number of changes of loop or clock on the way to it. Those of one level,
// width and clock share a run. Scalars go as early as they can, and arrays as late, into the loop that
// first needs them, so that few arrays have to be kept in memory. Memories are written after all is read.
#include "optimize/order.h"

#include "ir/build.h"
#include "ir/walk.h"

Store *store_new(const Plan *plan, Store store) {
    Store *const copy = NEW(plan->ir->context, Store);
    *copy = store;
    if (store.state && store.value->op == OP_SCATTER && store.value->rate == RATE_FRAME) {
        copy->pokes = store.value;
        copy->value = store.value->operands[0];
    }
    return copy;
}

size_t store_width(const Store *store) {
    return store->state ? store->state->value->width : store->buffer ? store->buffer->width : 1;
}

ExprList store_inputs(const Plan *plan, const Store *store) {
    if (store->pokes)
        return (ExprList){store->pokes->operands, store->pokes->count, store->pokes->count};
    ExprList inputs = {0};
    LIST_PUSH(plan->ir->context, inputs, store->value);
    return inputs;
}

static const Clock *store_clock(const Store *store) {
    return store->state ? store->state->clock : store->buffer ? store->buffer->clock : store->value->clock;
}

static Run *new_run(const Plan *plan, RunKind kind, const Work *work) {
    Run *const run = NEW(plan->ir->context, Run);
    *run =
        (Run){.kind = kind, .width = 1, .clock = work->clock, .params = work->params, .stage = work->stage};
    return run;
}

Run *order_as_one_run(const Plan *plan, Routine *routine, RunKind kind, const Work *work) {
    Run *const run = new_run(plan, kind, work);
    run->exprs = work->exprs;
    run->stores = work->stores;
    FOR_EACH (Expr, expr, run->exprs)
        value_of(plan, expr)->run = run;
    LIST_PUSH(plan->ir->context, *routine, run);
    return run;
}

// The width of the loop that computes it, or 1 if none does.
static size_t loop_width(const Expr *expr) {
    if (expr->op == OP_SUM)
        return expr->operands[0]->width;
    return is_addressable(expr) || expr->op == OP_PACK || expr->op == OP_HOLD ? 1 : expr->width;
}

static bool needs_later_run(const Expr *user, const Expr *input) {
    if (loop_width(user) != loop_width(input) || (input->clock && input->clock != user->clock))
        return true;
    return loop_width(user) > 1 && (!reads_own_lane(user) || input->op == OP_SUM || input->op == OP_SCATTER);
}

typedef struct Ordering {
    const Plan *plan;
    const Work *work;
    Run *member; // marks the work's expressions until they get their real run
    uint32_t last_level;
    Routine *levels;
} Ordering;

static bool is_member(const Ordering *ordering, const Expr *expr) {
    return value_of(ordering->plan, expr)->run == ordering->member;
}

static void level_early(Ordering *ordering) {
    const Plan *const plan = ordering->plan;
    FOR_EACH (Expr, expr, ordering->work->exprs) {
        Value *const value = value_of(plan, expr);
        const ExprList inputs = ir_inputs(plan->ir, expr);
        value->level = 0;
        FOR_EACH (Expr, input, inputs) {
            const uint32_t level = value_of(plan, input)->level + needs_later_run(expr, input);
            if (is_member(ordering, input) && level > value->level)
                value->level = level;
        }
        value->run = ordering->member;
        if (value->level >= ordering->last_level)
            ordering->last_level = value->level + 1;
    }
}

// `latest` holds, for each array, the lowest level that any of its users allows.
static void allow(const Ordering *ordering, ExprMap *latest, Expr *input, uint32_t level) {
    if (input->width == 1 || !is_member(ordering, input))
        return;
    uint32_t *slot = expr_map_get(latest, input);
    if (!slot) {
        slot = NEW(ordering->plan->ir->context, uint32_t);
        *slot = level;
        expr_map_put(ordering->plan->ir->context, latest, input, slot);
    }
    *slot = level < *slot ? level : *slot;
}

// A scatter that only feeds its store is dropped here: it has become that store's pokes.
static void level_late(const Ordering *ordering) {
    const Plan *const plan = ordering->plan;
    ExprMap latest = {0};
    FOR_EACH (Store, store, ordering->work->stores)
        allow(ordering, &latest, store->value, ordering->last_level - (store->value->op == OP_SCATTER));
    for (size_t k = ordering->work->exprs.count; k-- > 0;) {
        Expr *const expr = ordering->work->exprs.items[k];
        Value *const value = value_of(plan, expr);
        const uint32_t *const level = expr_map_get(&latest, expr);
        if (!level && expr->op == OP_SCATTER && expr->rate == RATE_FRAME) {
            value->run = NULL;
            continue;
        }
        // A loop stays with its results, which are local variables.
        if (level && loop_width(expr) > 1 && expr->op != OP_LOOP && expr->op != OP_RESULT)
            value->level = *level;
        const ExprList inputs = ir_inputs(plan->ir, expr);
        FOR_EACH (Expr, input, inputs)
            allow(ordering, &latest, input, value->level - needs_later_run(expr, input));
    }
}

static Run *run_at(const Ordering *ordering, uint32_t level, size_t width, const Clock *clock) {
    if (!ordering->work->clock)
        clock = NULL;
    FOR_EACH (Run, run, ordering->levels[level])
        if (run->width == width && run->clock == clock)
            return run;
    Run *const run = new_run(ordering->plan, width > 1 ? RUN_LANES : RUN_SCALAR, ordering->work);
    run->width = width;
    run->clock = clock;
    LIST_PUSH(ordering->plan->ir->context, ordering->levels[level], run);
    return run;
}

// Whether `expr` reads other lanes of a memory that this frame overwrites.
static bool reads_across_overwritten(const Expr *expr) {
    return (expr->op == OP_SHIFT || expr->op == OP_GATHER) && expr->operands[0]->op == OP_STATE;
}

// Arrays are stored by the loop that computes them, unless the last loops still need the old lanes.
static void add_stores(const Ordering *ordering) {
    const uint32_t last = ordering->last_level;
    bool must_wait = false;
    FOR_EACH (Run, run, ordering->levels[last])
        FOR_EACH (Expr, expr, run->exprs)
            must_wait |= reads_across_overwritten(expr);
    FOR_EACH (Store, store, ordering->work->stores) {
        const size_t width = store->kind == STORE_ROTATION ? 1 : store_width(store);
        const Clock *const clock = store->kind == STORE_RESULT ? ordering->work->clock : store_clock(store);
        Run *const run = run_at(
            ordering, width == 1 ? last + 2 : last + (must_wait && store->kind != STORE_SPARE), width, clock);
        LIST_PUSH(ordering->plan->ir->context, run->stores, store);
    }
}

// The nearest clock at or above `clock` that has a loop of its own: a faster one, or the patch's.
static const Clock *looping_clock(const Clock *clock) {
    while (clock && clock->divisor > 1)
        clock = clock->parent;
    return clock;
}

// The faster clock directly within `outer`'s loop that `clock` belongs to, or NULL if it runs in that loop.
static const Clock *region_of(const Clock *clock, const Clock *outer) {
    const Clock *region = NULL;
    for (clock = looping_clock(clock); clock && clock != outer; clock = looping_clock(clock->parent))
        region = clock;
    return region;
}

typedef LIST(Work *) WorkList;

static Work *work_of(const Plan *plan, WorkList *parts, const Clock *clock) {
    const Clock *const region = parts->items[0]->clock ? region_of(clock, parts->items[0]->clock) : NULL;
    FOR_EACH (Work, part, *parts)
        if (!region || part->clock == region)
            return part;
    Work *const part = NEW(plan->ir->context, Work);
    *part = (Work){.stage = parts->items[0]->stage, .clock = region};
    LIST_PUSH(plan->ir->context, *parts, part);
    return part;
}

// The work of this loop comes first, then that of each faster region in it.
static WorkList split_by_region(const Plan *plan, const Work *work) {
    Context *const context = plan->ir->context;
    WorkList parts = {0};
    LIST_PUSH(context, parts, NEW(context, Work));
    *parts.items[0] = (Work){.stage = work->stage, .clock = work->clock, .params = work->params};
    FOR_EACH (Expr, expr, work->exprs) {
        Work *const part = work_of(plan, &parts, expr->clock);
        LIST_PUSH(context, part->exprs, expr);
    }
    FOR_EACH (Store, store, work->stores) {
        Work *const part = work_of(plan, &parts, store_clock(store));
        LIST_PUSH(context, part->stores, store);
    }
    return parts;
}

static void add_region(const Plan *plan, Routine *routine, const Work *work) {
    Run *const run = new_run(plan, RUN_REGION, work);
    run->inner = work->clock;
    run->clock = work->clock->parent;
    order_work(plan, &run->body, work);
    LIST_PUSH(plan->ir->context, *routine, run);
}

// Each clock that has runs here ends its frame, the innermost first, since the outer ones gate it.
static void add_advances(const Plan *plan, Routine *routine, const Work *work) {
    bool *const is_here = NEW_ARRAY(plan->ir->context, bool, plan->ir->clocks.count);
    is_here[work->clock->index] = work->clock->parent != NULL;
    FOR_EACH (Run, run, *routine)
        for (const Clock *clock = run->clock; clock != work->clock; clock = clock->parent)
            is_here[clock->index] = true;
    for (size_t k = plan->ir->clocks.count; k-- > 0;) {
        if (!is_here[k])
            continue;
        Run *const run = new_run(plan, RUN_ADVANCE, work);
        run->inner = plan->ir->clocks.items[k];
        run->clock = run->inner == work->clock ? run->inner : run->inner->parent;
        LIST_PUSH(plan->ir->context, *routine, run);
    }
}

static void append_levels(const Ordering *ordering, Routine *routine, uint32_t from, uint32_t below) {
    for (uint32_t level = from; level < below; level++)
        FOR_EACH (Run, run, ordering->levels[level])
            LIST_PUSH(ordering->plan->ir->context, *routine, run);
}

void order_work(const Plan *plan, Routine *routine, const Work *work) {
    Context *const context = plan->ir->context;
    const WorkList parts = split_by_region(plan, work);
    Ordering ordering = {.plan = plan, .work = parts.items[0], .member = NEW(context, Run)};
    level_early(&ordering);
    level_late(&ordering);
    ordering.levels = NEW_ARRAY(context, Routine, ordering.last_level + 3);
    FOR_EACH (Expr, expr, ordering.work->exprs) {
        Value *const value = value_of(plan, expr);
        if (!value->run)
            continue;
        Run *const run = run_at(&ordering, value->level, loop_width(expr), expr->clock);
        LIST_PUSH(context, run->exprs, expr);
        value->run = run;
    }
    add_stores(&ordering);
    append_levels(&ordering, routine, 0, ordering.last_level);
    for (size_t k = 1; k < parts.count; k++)
        add_region(plan, routine, parts.items[k]);
    append_levels(&ordering, routine, ordering.last_level, ordering.last_level + 3);
    if (work->clock)
        add_advances(plan, routine, work);
}
