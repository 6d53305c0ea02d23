// Finds what is live by marking from the outputs, through the memories.
#include "optimize/live.h"

#include "ir/build.h"
#include "ir/verify.h"
#include "ir/walk.h"

typedef LIST(Expr **) Slots;

// Where the IR holds what leaves the patch.
static Slots output_slots(Ir *ir) {
    Slots slots = {0};
    for (size_t k = 0; k < ir->outputs.count; k++)
        LIST_PUSH(ir->context, slots, &ir->outputs.items[k]);
    for (size_t k = 0; k < ir->probes.count; k++)
        LIST_PUSH(ir->context, slots, &ir->probes.items[k].value);
    for (size_t k = 0; k < ir->unconverged.count; k++)
        LIST_PUSH(ir->context, slots, &ir->unconverged.items[k]);
    return slots;
}

ExprList live_outputs(Ir *ir) {
    const Slots slots = output_slots(ir);
    ExprList outputs = {0};
    FOR_EACH (Expr *, slot, slots)
        LIST_PUSH(ir->context, outputs, *slot);
    return outputs;
}

typedef struct Marks {
    Context *context;
    bool *exprs, *states, *buffers;
    ExprList pending;
} Marks;

static void mark(Marks *marks, Expr *expr) {
    if (!marks->exprs[expr->id])
        LIST_PUSH(marks->context, marks->pending, expr);
    marks->exprs[expr->id] = true;
}

static void mark_sources(Marks *marks, const Expr *expr) {
    for (size_t k = 0; k < expr->count; k++)
        mark(marks, expr->operands[k]);
    if (expr->op == OP_STATE) {
        marks->states[expr->as.state->index] = true;
        mark(marks, expr->as.state->next);
    } else if (expr->op == OP_TAP || expr->op == OP_WINDOW) {
        marks->buffers[expr->as.buffer->index] = true;
        mark(marks, expr->as.buffer->input);
    } else if (expr->op == OP_SCAN) {
        marks->states[expr->as.state->index] = true;
    } else if (expr->op == OP_FOLD) {
        FOR_EACH (State, state, expr->as.fold->states)
            marks->states[state->index] = true;
    }
}

Live live_find(Ir *ir) {
    Context *const context = ir->context;
    Marks marks = {context,
                   NEW_ARRAY(context, bool, ir->exprs.count),
                   NEW_ARRAY(context, bool, ir->states.count),
                   NEW_ARRAY(context, bool, ir->buffers.count),
                   {0}};
    const ExprList outputs = live_outputs(ir);
    FOR_EACH (Expr, output, outputs)
        mark(&marks, output);
    while (marks.pending.count)
        mark_sources(&marks, marks.pending.items[--marks.pending.count]);

    Live live = {.ir = ir};
    for (size_t id = 0; id < ir->exprs.count; id++)
        if (marks.exprs[id])
            LIST_PUSH(context, live.exprs, ir->exprs.items[id]);
    FOR_EACH (State, state, ir->states)
        if (marks.states[state->index])
            LIST_PUSH(context, live.states, state);
    FOR_EACH (Buffer, buffer, ir->buffers)
        if (marks.buffers[buffer->index])
            LIST_PUSH(context, live.buffers, buffer);
    ir_verify(ir, &live.exprs);
    return live;
}

size_t *live_count_readers(const Live *live) {
    size_t *const readers = NEW_ARRAY(live->ir->context, size_t, live->ir->exprs.count);
    const ExprList outputs = live_outputs(live->ir);
    FOR_EACH (Expr, output, outputs)
        readers[output->id]++;
    FOR_EACH (State, state, live->states)
        readers[state->next->id]++;
    FOR_EACH (Buffer, buffer, live->buffers)
        readers[buffer->input->id]++;
    FOR_EACH (Expr, expr, live->exprs)
        for (size_t k = 0; k < expr->count; k++)
            readers[expr->operands[k]->id]++;
    return readers;
}

static void redirect_roots(Ir *ir, Expr *const *rewritten, size_t count) {
    Slots slots = output_slots(ir);
    FOR_EACH (State, state, ir->states)
        LIST_PUSH(ir->context, slots, &state->next);
    FOR_EACH (Buffer, buffer, ir->buffers)
        LIST_PUSH(ir->context, slots, &buffer->input);
    FOR_EACH (Expr *, slot, slots)
        if (*slot && (*slot)->id < count && rewritten[(*slot)->id])
            *slot = rewritten[(*slot)->id];
}

void live_rewrite(Live *live, Rewrite *rewrite, void *data) {
    Ir *const ir = live->ir;
    const size_t count = ir->exprs.count;
    Expr **const rewritten = NEW_ARRAY(ir->context, Expr *, count);
    ExprList operands = {0};
    FOR_EACH (Expr, expr, live->exprs) {
        bool has_changed = false;
        operands.count = 0;
        for (size_t k = 0; k < expr->count; k++) {
            LIST_PUSH(ir->context, operands, rewritten[expr->operands[k]->id]);
            has_changed |= operands.items[k] != expr->operands[k];
        }
        ir->origin = expr->origin;
        ir->clock = expr->clock ? expr->clock : ir->clocks.items[0];
        Expr *const special = rewrite(data, expr, operands.items);
        rewritten[expr->id] = special ? special : has_changed ? ir_remake(ir, expr, operands.items) : expr;
    }
    ir->clock = ir->clocks.items[0];
    redirect_roots(ir, rewritten, count);
    *live = live_find(ir);
}

typedef struct Replacing {
    Ir *ir;
    Replace *replace;
    void *data;
    ExprMap done;
    ExprList stack, operands;
    Slots slots;
    bool *is_buffer_met; // by Buffer.index
} Replacing;

static void add_feed(Replacing *work, const Expr *expr) {
    if (expr->op == OP_STATE) {
        LIST_PUSH(work->ir->context, work->slots, &expr->as.state->next);
    } else if ((expr->op == OP_TAP || expr->op == OP_WINDOW) &&
               !work->is_buffer_met[expr->as.buffer->index]) {
        work->is_buffer_met[expr->as.buffer->index] = true;
        LIST_PUSH(work->ir->context, work->slots, &expr->as.buffer->input);
    }
}

// What `expr` becomes; or NULL, after putting what that waits for on the stack.
static Expr *try_to_finish(Replacing *work, Expr *expr) {
    if (expr->rate < RATE_FRAME)
        return expr;
    Expr *const twin = work->replace(work->data, expr);
    const bool is_replaced = twin && twin != expr;
    Expr *const *const needed = is_replaced ? &twin : expr->operands;
    const size_t depth = work->stack.count;
    for (size_t k = is_replaced ? 1 : expr->count; k-- > 0;)
        if (!expr_map_get(&work->done, needed[k]))
            LIST_PUSH(work->ir->context, work->stack, needed[k]);
    if (work->stack.count > depth)
        return NULL;
    if (is_replaced)
        return expr_map_get(&work->done, twin);
    add_feed(work, expr);
    return ir_rebuild(work->ir, expr, &work->done, &work->operands);
}

static Expr *replaced(Replacing *work, Expr *root) {
    LIST_PUSH(work->ir->context, work->stack, root);
    while (work->stack.count) {
        Expr *const expr = work->stack.items[work->stack.count - 1];
        Expr *const known = expr_map_get(&work->done, expr);
        Expr *const result = known ? known : try_to_finish(work, expr);
        if (result) {
            expr_map_put(work->ir->context, &work->done, expr, result);
            work->stack.count--;
        }
    }
    return expr_map_get(&work->done, root);
}

void live_replace(Live *live, Replace *replace, void *data) {
    Ir *const ir = live->ir;
    Replacing work = {ir, replace, data, .slots = output_slots(ir),
                      .is_buffer_met = NEW_ARRAY(ir->context, bool, ir->buffers.count)};
    FOR_EACH (Expr *, slot, work.slots)
        *slot = replaced(&work, *slot);
    ir->clock = ir->clocks.items[0];
    *live = live_find(ir);
}
