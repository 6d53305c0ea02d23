// `:start 'dc`: finds what each memory holds once everything has settled.
//
// Outside a feedback loop, a memory simply holds the steady value of its input, and arrays stay arrays. Each
// loop, and each part of the network, is solved as a system of its own, after all that feeds it.
#include "schedule/steady.h"

#include "ir/build.h"
#include "support/map.h"

bool is_memory(const Expr *expr) {
    return expr->op == OP_STATE || expr->op == OP_TAP || expr->op == OP_WINDOW;
}

Expr *steady_source(const Steady *steady, const Expr *memory) {
    return memory->op == OP_STATE ? steady->schedule->nexts.items[memory->as.state->index]
                                  : steady->schedule->recorded.items[memory->as.buffer->index];
}

// NULL unless the value needs no other.
static Expr *known_outright(const Steady *steady, Expr *expr) {
    Expr *const settled = expr_map_get(&steady->values, expr);
    Expr *const final = expr->is_draft ? steady->schedule->finals[expr->id] : expr;
    if (settled)
        return settled;
    if (final && final->rate < RATE_FRAME)
        return final;
    return expr->is_draft || is_memory(expr) ? NULL : ir_constant(steady->ir, 0);
}

static bool need(void *data, size_t vertex, size_t k, size_t *needed) {
    const Steady *const steady = data;
    Expr *const expr = vertex < steady->schedule->draft_count ? steady->ir->exprs.items[vertex] : NULL;
    if (expr && known_outright(steady, expr))
        return false;
    Expr *draft = NULL;
    if (expr && is_memory(expr) && k == expr->count)
        draft = steady_source(steady, expr);
    else if (!schedule_need(steady->schedule, vertex, k, &draft, needed))
        return false;
    if (draft)
        *needed = draft->id;
    return true;
}

static Expr *read_port(const Steady *steady, const Expr *draft) {
    const Reading *const reading = expr_map_get(&steady->schedule->network->readings, draft);
    if (reading->unknown)
        return expr_map_get(&steady->solutions, reading->unknown);
    return reading->is_flow ? reading->arm->steady.i : reading->arm->steady.v;
}

Expr *steady_remake(Steady *steady, const Expr *draft, const ExprMap *inner) {
    if (draft->op == OP_PORT)
        return read_port(steady, draft);
    steady->operands.count = 0;
    for (size_t k = 0; k < draft->count; k++) {
        Expr *const value = expr_map_get(inner, draft->operands[k]);
        LIST_PUSH(steady->ir->context, steady->operands,
                  value ? value : expr_map_get(&steady->values, draft->operands[k]));
    }
    steady->ir->origin = draft->origin;
    Expr *const value = ir_remake(steady->ir, draft, steady->operands.items);
    return value->op == OP_SPREAD ? value->operands[0] : value; // an array at rest is then plainly 0
}

static Expr *value_outside_cycles(Steady *steady, Expr *expr) {
    Expr *const known = known_outright(steady, expr);
    if (known)
        return known;
    return is_memory(expr) ? expr_map_get(&steady->values, steady_source(steady, expr))
                           : steady_remake(steady, expr, NULL);
}

static void found(void *data, const size_t *members, size_t count, bool is_cycle) {
    Steady *const steady = data;
    Context *const context = steady->ir->context;
    const size_t draft_count = steady->schedule->draft_count;
    Cycle cycle = {0};
    for (size_t k = count; k-- > 0;) {
        Expr *const expr = members[k] < draft_count ? steady->ir->exprs.items[members[k]] : NULL;
        ExprList *const list = !expr ? NULL : is_memory(expr) ? &cycle.memories : &cycle.drafts;
        if (!expr)
            LIST_PUSH(context, cycle.parts, steady->schedule->network->parts.items[members[k] - draft_count]);
        else if (!is_cycle)
            expr_map_put(context, &steady->values, expr, value_outside_cycles(steady, expr));
        else
            LIST_PUSH(context, *list, expr);
    }
    if (is_cycle || cycle.parts.count)
        steady_solve(steady, &cycle);
}

static Expr *steady_value(Steady *steady, const Expr *draft) {
    components_visit(&steady->graph, draft->id);
    return expr_map_get(&steady->values, draft);
}

// Generators count as 0, and their own memories stay as they are.
static void silence_generators(Steady *steady) {
    Ir *const ir = steady->ir;
    Map origins = {0};
    FOR_EACH (Expr, generator, steady->schedule->network->model->generators) {
        expr_map_put(ir->context, &steady->values, generator, ir_constant(ir, 0));
        map_put(ir->context, &origins, address_key(ir->context, generator->origin), generator);
    }
    for (size_t k = 0; origins.count && k < steady->schedule->nexts.count; k++) {
        const State *const state = ir->states.items[k];
        for (const Origin *origin = state->origin; origin; origin = origin->parent)
            if (map_get(&origins, address_key(ir->context, origin)))
                expr_map_put(ir->context, &steady->values, state->value, state->initial);
    }
}

// Nothing but its own equation reads the wave of a linear reactance, and the steady state replaces that.
static void hide_waves(Steady *steady) {
    Ir *const ir = steady->ir;
    FOR_EACH (Element, element, steady->schedule->network->model->elements)
        if (element->reactance && element->kind == ELEMENT_LINEAR)
            expr_map_put(ir->context, &steady->values, element->reactance->wave->value, ir_constant(ir, 0));
}

void start_from_steady_state(Schedule *schedule) {
    Ir *const ir = schedule->ir;
    Steady steady = {.schedule = schedule, .ir = ir};
    steady.graph = (Components){ir->context, schedule->graph.vertex_count, &steady, need, .found = found};
    silence_generators(&steady);
    hide_waves(&steady);
    LIST(State *) states = {0};
    for (size_t k = 0; k < schedule->nexts.count; k++)
        if (!expr_map_get(&steady.values, ir->states.items[k]->value))
            LIST_PUSH(ir->context, states, ir->states.items[k]);
    FOR_EACH (Part, part, schedule->network->parts)
        components_visit(&steady.graph, schedule->draft_count + part->index);
    FOR_EACH (State, state, states)
        state->initial = steady_value(&steady, state->value);
    FOR_EACH (Buffer, buffer, ir->buffers)
        buffer->initial = steady_value(&steady, schedule->recorded.items[buffer_index]);
}
