// Traces a network without a solution back to the elements and nodes that cause it.
#include "schedule/faults.h"

#include "ir/build.h"
#include "support/text.h"

#include <string.h>

enum { MOST_NAMES = 12 };

// Blocks without a binding that stand on one line have the same name, and are told apart by their place.
static void names_add(Names *names, const char *text, Span place) {
    const char *const key = format_string(names->context, "%u %s", (unsigned)place.offset, text);
    if (map_get(&names->seen, key))
        return;
    map_put(names->context, &names->seen, key, names);
    Name *name = map_get(&names->seen, text);
    if (!name) {
        name = NEW(names->context, Name);
        name->text = text;
        map_put(names->context, &names->seen, text, name);
        LIST_PUSH(names->context, names->list, name);
    }
    name->count++;
}

void names_add_origin(Names *names, const Origin *origin) {
    if (!origin || names->list.count > MOST_NAMES) // finding a line number takes a pass over the text
        return;
    names_add(names, origin_describe(names->context, origin), origin->span);
    if (!names->span.source ||
        (origin->span.source == names->span.source && origin->span.offset > names->span.offset))
        names->span = origin->span;
}

// Its element or node, if it is one of those.
static void names_add_vertex(Names *names, const Vertex *vertex) {
    if (vertex->node && names->list.count <= MOST_NAMES)
        names_add(names, node_describe(names->context, vertex->node), vertex->node->span);
    if (vertex->element && !vertex_is_junction(vertex))
        names_add_origin(names, vertex->element->origin);
}

const char *names_text(const Names *names) {
    Text text = {.context = names->context};
    for (size_t k = 0; k < names->list.count && k <= MOST_NAMES; k++) {
        const bool is_last = k + 1 == names->list.count || k == MOST_NAMES;
        text_add(&text, k == 0 ? "" : is_last ? " and " : ", ");
        text_add(&text, k == MOST_NAMES ? "more" : names->list.items[k]->text);
        if (k < MOST_NAMES && names->list.items[k]->count > 1)
            text_printf(&text, " (%zu of them)", names->list.items[k]->count);
    }
    return text_string(&text);
}

void names_require(const Names *names, Ir *ir, Expr *holds, const char *message) {
    const char *const slot = strstr(message, "%s");
    const Origin *const outer = ir->origin;
    Origin *const place = NEW(ir->context, Origin);
    *place = (Origin){.kind = "patch", .span = names->span};
    ir->origin = place;
    ir_require(
        ir, holds, NULL,
        format_string(ir->context, "%.*s%s%s", (int)(slot - message), message, names_text(names), slot + 2));
    ir->origin = outer;
}

static bool is_ideal(const Arm *child) {
    return child->line.a && (ir_is(child->line.a, 0) || ir_is(child->line.b, 0));
}

// Names a vertex, and below it all that makes its lines ideal.
static void blame(Names *names, const Vertex *top) {
    LIST(const Vertex *) pending = {0};
    LIST_PUSH(names->context, pending, top);
    FOR_EACH (const Vertex, vertex, pending) {
        names_add_vertex(names, vertex);
        FOR_EACH (Arm, arm, vertex->arms)
            if (arm->is_child && is_ideal(arm) && (!vertex->pin || arm == vertex->pin))
                LIST_PUSH(names->context, pending, arm->mate->vertex);
    }
}

static void name_all_below(Names *names, const Vertex *top) {
    LIST(const Vertex *) pending = {0};
    LIST_PUSH(names->context, pending, top);
    FOR_EACH (const Vertex, vertex, pending) {
        names_add_vertex(names, vertex);
        FOR_EACH (Arm, arm, vertex->arms)
            if (arm->is_child)
                LIST_PUSH(names->context, pending, arm->mate->vertex);
    }
}

// Where nothing else is to blame.
static void blame_neighbours(Names *names, const Vertex *vertex) {
    if (!names->span.source)
        FOR_EACH (Arm, arm, vertex->arms)
            names_add_vertex(names, arm->mate->vertex);
    if (!names->span.source)
        names_add_origin(names, vertex->element ? vertex->element->origin : vertex->part->origin);
}

static _Noreturn void fail_overdetermined(const Names *names, bool is_potential) {
    if (is_potential)
        fail(
            names->context, names->span,
            "the network has no unique solution: a potential is fixed twice, at %s\n"
            "Ideal sources of potential and shorts cannot form a loop. Give one of the sources a resistance.",
            names_text(names));
    fail(names->context, names->span,
         "the network has no unique solution: a flow has nowhere to go, at %s\n"
         "Only ideal sources of flow and open ends meet there, so nothing sets the potential. "
         "Check the wiring, or add a resistance across them.",
         names_text(names));
}

void fail_ideal_clash(Ir *ir, const Vertex *junction, const Arm *first, const Arm *second) {
    Names names = {.context = ir->context};
    names_add_vertex(&names, junction);
    if (first)
        blame(&names, first->mate->vertex);
    blame(&names, second->mate->vertex);
    blame_neighbours(&names, junction);
    if (!first)
        fail(ir->context, names.span,
             "the network has no unique solution: the equations of %s contradict or repeat each other",
             names_text(&names));
    fail_overdetermined(&names, junction->kind == VERTEX_PARALLEL);
}

void fail_undetermined_root(Ir *ir, const Vertex *junction) {
    Names names = {.context = ir->context};
    blame(&names, junction);
    blame_neighbours(&names, junction);
    Names resistances = {.context = ir->context};
    FOR_EACH (Arm, arm, junction->arms)
        if (!is_ideal(arm))
            name_all_below(&resistances, arm->mate->vertex);
    if (resistances.list.count)
        fail(ir->context, resistances.span,
             "the network has no unique solution: the resistances of %s cancel", names_text(&resistances));
    fail_overdetermined(&names, junction->kind == VERTEX_SERIES);
}

void fail_singular(const System *system) {
    Names names = {.context = system->gauge->ir->context};
    const bool *const is_slack = system_slack(system);
    const Vertex *last = NULL;
    for (size_t k = 0; k < system->unknowns.count; k++) {
        const Vertex *const vertex = system->unknowns.items[k].owner;
        if (is_slack[k] && vertex && vertex != last && names.list.count <= MOST_NAMES)
            blame(&names, last = vertex);
    }
    if (last)
        blame_neighbours(&names, last);
    fail(names.context, names.span,
         "the network has no unique solution: nothing determines the potentials or flows at %s\n"
         "Look for a loop of ideal sources, a node that only sources of flow or inputs reach, "
         "or an ideal .opamp without feedback.",
         names_text(&names));
}

void fail_stray_unknown(Ir *ir, const Origin *origin) {
    fail(ir->context, origin ? origin->span : (Span){0},
         "the argument of a law is used outside the law, by %s\n"
         "A law is plain maths on its arguments, without delays or filters. Read the port with .voltage or "
         ".current instead.",
         origin_describe(ir->context, origin));
}
