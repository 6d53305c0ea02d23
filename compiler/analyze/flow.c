// Cuts flows into parts, and brings them to one rate.
#include "analyze/flow.h"

#include "schedule/components.h"

static Form form_within(const Flow *flow, Form form) {
    Form kept = {NEW_ARRAY(flow->context, Term, form.count), 0};
    for (size_t k = 0; k < form.count; k++) {
        const uint32_t place = flow->variables.items[form.terms[k].source].place;
        if (!place)
            continue;
        kept.terms[kept.count] = form.terms[k];
        kept.terms[kept.count++].source = place - 1;
    }
    return kept;
}

// The variables in `members` alone, renumbered, with the terms among them.
static Flow flow_subset(const Flow *flow, const size_t *members, size_t count) {
    Variable *const variables = flow->variables.items;
    Flow subset = {.context = flow->context, .steps_per_frame = flow->steps_per_frame};
    for (size_t k = 0; k < count; k++)
        variables[members[k]].place = (uint32_t)k + 1;
    for (size_t k = 0; k < count; k++) {
        const Variable *const member = &variables[members[k]];
        const Variable copy = {form_within(flow, member->form), member->clock, member->identity, 0};
        LIST_PUSH(flow->context, subset.variables, copy);
    }
    for (size_t k = 0; k < count; k++)
        variables[members[k]].place = 0;
    return subset;
}

typedef struct Search {
    const Flow *flow;
    bool ignores_delayed;
    bool *is_driven;
    VariableList found;
    FlowList loops;
} Search;

static bool need(void *data, size_t variable, size_t k, size_t *needed) {
    const Search *const search = data;
    const Form form = search->flow->variables.items[variable].form;
    if (k < form.count)
        *needed = search->ignores_delayed && form.terms[k].delay ? NO_VERTEX : form.terms[k].source;
    return k < form.count;
}

typedef void Found(void *data, const size_t *members, size_t count, bool is_cycle);

static void search_from(Search *search, size_t first, size_t end, Found *found) {
    Components graph = {.context = search->flow->context,
                        .vertex_count = search->flow->variables.count,
                        .data = search,
                        .need = need,
                        .found = found};
    for (size_t variable = first; variable < end; variable++)
        components_visit(&graph, variable);
}

static void keep_all(void *data, const size_t *members, size_t count, bool is_cycle) {
    (void)is_cycle;
    Search *const search = data;
    for (size_t k = 0; k < count; k++)
        LIST_PUSH(search->flow->context, search->found, members[k]);
}

static void keep_driven(void *data, const size_t *members, size_t count, bool is_cycle) {
    Search *const search = data;
    bool is_driven = false;
    for (size_t k = 0; k < count; k++) {
        const Form form = search->flow->variables.items[members[k]].form;
        for (size_t j = 0; j < form.count; j++)
            is_driven |= search->is_driven[form.terms[j].source];
    }
    for (size_t k = 0; is_driven && k < count; k++)
        search->is_driven[members[k]] = true;
    if (is_driven)
        keep_all(data, members, count, is_cycle);
}

Flow flow_between(const Flow *flow, size_t from, size_t to) {
    Search search = {.flow = flow, .is_driven = NEW_ARRAY(flow->context, bool, flow->variables.count)};
    search.is_driven[from] = true;
    LIST_PUSH(flow->context, search.found, from);
    search_from(&search, to, to + 1, keep_driven);
    if (!search.is_driven[to])
        LIST_PUSH(flow->context, search.found, to);
    return flow_subset(flow, search.found.items, search.found.count);
}

static void keep_loop(void *data, const size_t *members, size_t count, bool is_cycle) {
    Search *const search = data;
    if (is_cycle)
        LIST_PUSH(search->flow->context, search->loops, flow_subset(search->flow, members, count));
}

FlowList flow_loops(const Flow *flow) {
    Search search = {.flow = flow};
    search_from(&search, 0, flow->variables.count, keep_loop);
    return search.loops;
}

VariableList flow_order(const Flow *flow) {
    Search search = {.flow = flow, .ignores_delayed = true};
    search_from(&search, 0, flow->variables.count, keep_all);
    return search.found;
}

size_t flow_place_of(const Flow *flow, size_t identity) {
    for (size_t k = 0; k < flow->variables.count; k++)
        if (flow->variables.items[k].identity == identity)
            return k;
    return SIZE_MAX;
}

const Clock *flow_slower_clock(const Flow *flow) {
    for (size_t k = 0; k < flow->variables.count; k++)
        for (const Clock *clock = flow->variables.items[k].clock; clock; clock = clock->parent)
            if (clock->divisor > 1)
                return clock;
    return NULL;
}

static size_t frames_per_patch_frame(const Clock *clock) {
    size_t frames = 1;
    for (; clock; clock = clock->parent)
        frames *= clock->factor;
    return frames;
}

static size_t common_divisor(size_t a, size_t b) {
    while (b) {
        const size_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

// The copies of variable k are those from firsts[k] up to firsts[k + 1].
static Form lifted_form(const Flow *flow, const size_t *firsts, size_t variable, size_t frame) {
    const Variable *const reader = &flow->variables.items[variable];
    Form form = {NEW_ARRAY(flow->context, Term, reader->form.count), 0};
    for (const Term *term = reader->form.terms; term < reader->form.terms + reader->form.count; term++) {
        if (term->phase != EVERY_PHASE && (size_t)term->phase != frame % reader->clock->factor)
            continue;
        const size_t copies = firsts[term->source + 1] - firsts[term->source];
        const size_t now = frame * copies / (firsts[variable + 1] - firsts[variable]);
        const size_t steps = (term->delay + copies - 1 - now) / copies;
        const size_t source = firsts[term->source] + now + steps * copies - term->delay;
        form.terms[form.count++] = (Term){(uint32_t)source, (uint32_t)steps, EVERY_PHASE, term->gain};
    }
    return form;
}

Flow flow_lift(const Flow *flow) {
    const Variable *const variables = flow->variables.items;
    const size_t count = flow->variables.count;
    Flow lifted = {.context = flow->context};
    for (size_t k = 0; k < count; k++)
        lifted.steps_per_frame =
            common_divisor(lifted.steps_per_frame, frames_per_patch_frame(variables[k].clock));
    size_t *const firsts = NEW_ARRAY(flow->context, size_t, count + 1);
    for (size_t k = 0; k < count; k++)
        firsts[k + 1] = firsts[k] + frames_per_patch_frame(variables[k].clock) / lifted.steps_per_frame;
    for (size_t k = 0; k < count; k++)
        for (size_t frame = 0; frame < firsts[k + 1] - firsts[k]; frame++) {
            const Variable copy = {lifted_form(flow, firsts, k, frame), variables[k].clock,
                                   variables[k].identity, 0};
            LIST_PUSH(flow->context, lifted.variables, copy);
        }
    return lifted;
}
