// Rebuilds every draft as a final expression, operands first. A port variable needs all the inputs of its
// part of the network, so signals and networks find their order together, and a cycle is a loop without a
// delay.
#include "ir/build.h"
#include "schedule/faults.h"
#include "schedule/lowering.h"

// Whatever buffers the crossing makes are those of resamplers, which hold `draft` in the steady state.
static Expr *cross(Schedule *schedule, Expr *draft, Expr *final, const Clock *clock) {
    Expr *const crossed = cross_to(&schedule->crossings, draft, final, clock);
    while (schedule->recorded.count < schedule->ir->buffers.count)
        LIST_PUSH(schedule->ir->context, schedule->recorded, draft);
    return crossed;
}

// As seen from the current clock.
static Expr *final_of(void *data, Expr *draft) {
    Schedule *const schedule = data;
    Expr *const final = draft->is_draft ? schedule->finals[draft->id] : draft;
    return cross(schedule, draft, final, schedule->ir->clock);
}

static Part *part_at(const Schedule *schedule, size_t vertex) {
    return schedule->network->parts.items[vertex - schedule->draft_count];
}

bool schedule_need(const Schedule *schedule, size_t vertex, size_t k, Expr **draft, size_t *part) {
    if (vertex >= schedule->draft_count) {
        const ExprList inputs = part_at(schedule, vertex)->inputs;
        *draft = k < inputs.count ? inputs.items[k] : NULL;
        return k < inputs.count;
    }
    const Expr *const expr = schedule->ir->exprs.items[vertex];
    *draft = k < expr->count ? expr->operands[k] : NULL;
    if (expr->op != OP_PORT)
        return k < expr->count;
    const Reading *const reading = expr_map_get(&schedule->network->readings, expr);
    *part = schedule->draft_count + reading->arm->vertex->part->index;
    return k == 0;
}

static bool need(void *data, size_t vertex, size_t k, size_t *needed) {
    Expr *draft = NULL;
    const bool exists = schedule_need(data, vertex, k, &draft, needed);
    if (draft && draft->is_draft)
        *needed = draft->id;
    return exists;
}

static _Noreturn void fail_loop(const Schedule *schedule, const size_t *members, size_t count) {
    Names names = {.context = schedule->ir->context};
    const char *remark = "";
    for (size_t k = count; k-- > 0;) {
        const Expr *const member =
            members[k] < schedule->draft_count ? schedule->ir->exprs.items[members[k]] : NULL;
        if (member)
            names_add_origin(&names, member->origin);
        else if (!*remark)
            remark = " A network passes its inputs to all its ports at once.";
        if (member && member->op == OP_TAP)
            remark = " A delay holds back its input, but its length acts at once.";
    }
    fail(names.context, names.span,
         "a feedback loop has no delay in it: it runs through %s\n"
         "Put a .d, .dn, .delay or a line in the loop.%s",
         names_text(&names), remark);
}

static Expr *lower_draft(Schedule *schedule, const Expr *draft) {
    Ir *const ir = schedule->ir;
    if (draft->op == OP_PORT)
        return solved_value(&schedule->solver, expr_map_get(&schedule->network->readings, draft));
    ir->origin = draft->origin;
    ir->clock = draft->clock;
    schedule->operands.count = 0;
    for (size_t k = 0; k < draft->count; k++)
        LIST_PUSH(ir->context, schedule->operands, final_of(schedule, draft->operands[k]));
    return ir_remake(ir, draft, schedule->operands.items);
}

static void found(void *data, const size_t *members, size_t count, bool is_cycle) {
    Schedule *const schedule = data;
    if (is_cycle)
        fail_loop(schedule, members, count);
    if (members[0] < schedule->draft_count)
        schedule->finals[members[0]] = lower_draft(schedule, schedule->ir->exprs.items[members[0]]);
    else
        solve_part(&schedule->solver, part_at(schedule, members[0]));
}

Expr *schedule_lower(Schedule *schedule, Expr *draft) {
    if (!draft || !draft->is_draft)
        return draft;
    components_visit(&schedule->graph, draft->id);
    return schedule->finals[draft->id];
}

// Faults in what nobody listens to are faults too. Port variables cost code, so only those in use are made.
static void lower_everything(Schedule *schedule) {
    for (size_t k = 0; k < schedule->draft_count; k++)
        if (schedule->ir->exprs.items[k]->op != OP_PORT)
            schedule_lower(schedule, schedule->ir->exprs.items[k]);
    FOR_EACH (Part, part, schedule->network->parts)
        components_visit(&schedule->graph, schedule->draft_count + part->index);
}

static void replace(Schedule *schedule, Expr **root) {
    const Expr *const draft = *root;
    *root = schedule_lower(schedule, *root);
    if (draft && (*root)->open_loops)
        fail_stray_unknown(schedule->ir, draft->origin);
}

static void replace_signal(Schedule *schedule, Expr **root, const Clock *clock) {
    Expr *original = *root;
    replace(schedule, root);
    *root = cross(schedule, original, *root, clock);
}

static void replace_roots(Schedule *schedule) {
    Ir *const ir = schedule->ir;
    for (size_t k = 0; k < ir->outputs.count; k++)
        replace_signal(schedule, &ir->outputs.items[k], ir->clocks.items[0]);
    for (size_t k = 0; k < ir->probes.count; k++)
        replace_signal(schedule, &ir->probes.items[k].value, ir->clocks.items[0]);
    FOR_EACH (State, state, ir->states) {
        replace_signal(schedule, &state->next, state->clock);
        replace(schedule, &state->initial);
    }
    FOR_EACH (Buffer, buffer, ir->buffers) {
        replace_signal(schedule, &buffer->input, buffer->clock);
        replace(schedule, &buffer->longest);
        replace(schedule, &buffer->initial);
    }
    for (size_t k = 0; k < ir->requirements.count; k++) {
        replace(schedule, &ir->requirements.items[k].holds);
        replace(schedule, &ir->requirements.items[k].shown);
    }
    if (schedule->crossings.resamplers.count)
        ir->latency = ir_constant(ir, crossing_latency(&schedule->crossings));
}

static void keep_drafts(Schedule *schedule) {
    const Ir *const ir = schedule->ir;
    FOR_EACH (State, state, ir->states)
        LIST_PUSH(ir->context, schedule->nexts, state->next);
    FOR_EACH (Buffer, buffer, ir->buffers)
        LIST_PUSH(ir->context, schedule->recorded, buffer->input);
}

Schedule *schedule_model(Model *model) {
    Ir *const ir = model->ir;
    Schedule *const schedule = NEW(ir->context, Schedule);
    schedule->ir = schedule->crossings.ir = ir;
    if (model->prepare)
        model->prepare(model, model->prepare_data);
    schedule->network = network_build(model);
    schedule->solver = (Solver){ir, gauge_new(ir), {final_of, schedule, ir}};
    schedule->draft_count = ir->exprs.count;
    schedule->finals = NEW_ARRAY(ir->context, Expr *, ir->exprs.count);
    schedule->graph = (Components){.context = ir->context,
                                   .vertex_count = ir->exprs.count + schedule->network->parts.count,
                                   .data = schedule,
                                   .need = need,
                                   .found = found};
    ir->is_drafting = false;
    keep_drafts(schedule);
    lower_everything(schedule);
    replace_roots(schedule);
    start_from_initial_values(schedule);
    if (model->start == START_DC)
        start_from_steady_state(schedule);
    ir->origin = NULL;
    ir->clock = ir->clocks.items[0];
    return schedule;
}
