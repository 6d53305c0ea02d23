// Builds the graph from the model's elements, and closes the ports that may stay open.
#include "schedule/network.h"

#include "ir/build.h"
#include "schedule/faults.h"
#include "support/text.h"

Expr *resolve_formula(Resolver resolver, Expr *draft) {
    return resolver.resolve(resolver.data, draft);
}

Expr *resolve(Resolver resolver, Expr *draft) {
    Expr *const final = resolve_formula(resolver, draft);
    if (final->open_loops)
        fail_stray_unknown(resolver.ir, resolver.ir->origin);
    return final;
}

bool vertex_is_shown(const Vertex *vertex) {
    return vertex->element || vertex->node || vertex->arms.count > 1;
}

bool vertex_is_junction(const Vertex *vertex) {
    return vertex->kind == VERTEX_PARALLEL || vertex->kind == VERTEX_SERIES;
}

Vertex *network_vertex(Network *network, VertexKind kind, const Element *element) {
    Vertex *const vertex = NEW(network->ir->context, Vertex);
    *vertex = (Vertex){.kind = kind, .element = element};
    LIST_PUSH(network->ir->context, network->vertices, vertex);
    return vertex;
}

Arm *network_arm(Network *network, Vertex *vertex) {
    Arm *const arm = NEW(network->ir->context, Arm);
    arm->vertex = vertex;
    LIST_PUSH(network->ir->context, vertex->arms, arm);
    return arm;
}

void arms_join(Arm *one, Arm *other, bool is_flipped) {
    one->mate = other;
    other->mate = one;
    one->is_flipped = other->is_flipped = is_flipped;
}

static void add_reading(Network *network, const Expr *variable, Reading reading) {
    Reading *const copy = NEW(network->ir->context, Reading);
    *copy = reading;
    expr_map_put(network->ir->context, &network->readings, variable, copy);
}

Expr *network_potential(Network *network, Arm *arm) {
    Expr *const variable = ir_port_variable(network->ir, NULL);
    add_reading(network, variable, (Reading){.arm = arm, .is_probed = true});
    return variable;
}

static void add_port(Network *network, Vertex *vertex, Port *port) {
    Arm *const arm = network_arm(network, vertex);
    arm->port = port;
    network->arms[port->index] = arm;
    add_reading(network, port->probed.v, (Reading){arm, false, true, NULL});
    add_reading(network, port->probed.i, (Reading){arm, true, true, NULL});
    add_reading(network, port->fed_back.v, (Reading){arm, false, false, NULL});
    add_reading(network, port->fed_back.i, (Reading){arm, true, false, NULL});
}

static void add_whole(Network *network, VertexKind kind, const Element *element) {
    Vertex *const vertex = network_vertex(network, kind, element);
    vertex->equations = element->equations;
    for (size_t k = 0; k < element->port_count; k++)
        add_port(network, vertex, element->ports[k]);
}

// The only port that an equation speaks of, or the number of ports.
static size_t sole_port(const Element *element, const Equation *equation) {
    size_t found = element->port_count;
    for (size_t k = 0; k < element->port_count; k++) {
        if (ir_is(equation->a[k], 0) && ir_is(equation->b[k], 0))
            continue;
        if (found < element->port_count)
            return element->port_count;
        found = k;
    }
    return found;
}

// The ends of a line, say, do not see each other within a frame: each is a one-port of its own.
static void add_linear(Network *network, const Element *element) {
    const size_t count = element->port_count;
    Equation *const separate = NEW_ARRAY(network->ir->context, Equation, count);
    for (size_t k = 0; k < count; k++) {
        const Equation *const equation = &element->equations[k];
        const size_t port = sole_port(element, equation);
        if (port == count || separate[port].c) {
            add_whole(network, VERTEX_LINEAR, element);
            return;
        }
        separate[port] = (Equation){equation->a + port, equation->b + port, equation->c};
    }
    for (size_t k = 0; k < count; k++) {
        Vertex *const vertex = network_vertex(network, VERTEX_LINEAR, element);
        vertex->equations = &separate[k];
        add_port(network, vertex, element->ports[k]);
    }
}

static void add_nonlinear(Network *network, const Element *element) {
    add_whole(network, VERTEX_NONLINEAR, element);
    Arm *const arm = network->arms[element->ports[0]->index];
    FOR_EACH (Expr, unknown, element->law->unknowns)
        add_reading(network, element->law->solutions.items[unknown_index],
                    (Reading){arm, .unknown = unknown});
}

static void add_element(Network *network, const Element *element) {
    switch (element->kind) {
    case ELEMENT_LINEAR: add_linear(network, element); break;
    case ELEMENT_NONLINEAR: add_nonlinear(network, element); break;
    case ELEMENT_SERIES: add_whole(network, VERTEX_SERIES, element); break;
    case ELEMENT_PARALLEL:
    case ELEMENT_FLIP:
    case ELEMENT_PINS: add_whole(network, VERTEX_PARALLEL, element); break;
    }
}

static void join_members(Network *network, const Element *junction) {
    FOR_EACH (Port, member, junction->members) {
        Arm *const arm = network_arm(network, network->arms[junction->ports[0]->index]->vertex);
        arms_join(arm, network->arms[member->index], junction->kind != ELEMENT_PARALLEL);
    }
}

// Each junction has at most one holder, so following the holders either ends or goes round.
static void check_nesting(const Model *model) {
    Context *const context = model->ir->context;
    size_t *const reached_from = NEW_ARRAY(context, size_t, model->elements.count);
    FOR_EACH (Element, start, model->elements) {
        const Element *at = start;
        for (; at && at->members.count && !reached_from[at->index]; at = at->ports[0]->holder)
            reached_from[at->index] = start->index + 1;
        if (at && reached_from[at->index] == start->index + 1)
            fail(context, at->ports[0]->connected_at,
                 "%s is a member of itself\nJunctions nest as a tree. Write a ring or a bridge with "
                 "with-nodes.",
                 origin_describe(context, at->origin));
    }
}

static void close_port(Network *network, const Port *port) {
    Context *const context = network->ir->context;
    const Port *inner = port;
    while (inner->owner->kind == ELEMENT_FLIP && inner->owner->members.count)
        inner = inner->owner->members.items[0];
    const Element *const owner = inner->owner;
    if ((owner->kind == ELEMENT_LINEAR || owner->kind == ELEMENT_NONLINEAR) && !owner->may_be_loose)
        fail(context, owner->origin ? owner->origin->span : (Span){0},
             "%s is not connected\n"
             "Put it in a .par or .ser, or wire it between two nodes. (.par p) leaves p open, (.ser p) "
             "shorts it.",
             port_describe(context, inner));
    // A junction with a single arm holds its summed variable at 0.
    const bool is_open = owner->kind == ELEMENT_PARALLEL || owner->kind == ELEMENT_PINS;
    Vertex *const end = network_vertex(network, is_open ? VERTEX_PARALLEL : VERTEX_SERIES, NULL);
    arms_join(network_arm(network, end), network->arms[port->index], false);
}

Network *network_build(Model *model) {
    Context *const context = model->ir->context;
    Network *const network = NEW(context, Network);
    *network = (Network){model, model->ir, .arms = NEW_ARRAY(context, Arm *, model->ports.count)};
    check_nesting(model);
    FOR_EACH (Element, element, model->elements)
        add_element(network, element);
    FOR_EACH (Element, element, model->elements)
        join_members(network, element);
    FOR_EACH (Port, port, model->ports)
        if (!port->holder && !port->is_wired)
            close_port(network, port);
    network_add_netlist(network);
    network_split(network);
    return network;
}
