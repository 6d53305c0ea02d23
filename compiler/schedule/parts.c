// Splits the graph into the parts that must be solved at once, checks each, and finds the trees in it.
#include "schedule/network.h"

#include "ir/build.h"
#include "support/text.h"

static const char *domain_name(Domain domain) {
    static const char *const names[] = {"of any domain", "electrical", "mechanical", "acoustic"};
    return names[domain];
}

static Span place_of(const Port *port) {
    return port->connected_at.source || !port->owner->origin ? port->connected_at : port->owner->origin->span;
}

static void meet(Context *context, const Port **first, const Port *port) {
    if (!port || port->domain == DOMAIN_ANY)
        return;
    if (!*first)
        *first = port;
    if ((*first)->domain != port->domain)
        fail(context, place_of(port->index > (*first)->index ? port : *first),
             "%s is %s, but it is joined to %s, which is %s\n"
             "Domains meet only through an .xformer or a .gyrator.",
             port_describe(context, port), domain_name(port->domain), port_describe(context, *first),
             domain_name((*first)->domain));
}

// All the ports on a patch of adjoining junctions are of one domain. Marks with `is_refined`, and clears it.
static void check_domains(Context *context, const Part *part) {
    VertexList reached = {0};
    FOR_EACH (Vertex, start, part->vertices) {
        if (!vertex_is_junction(start) || start->is_refined)
            continue;
        const Port *first = NULL;
        start->is_refined = true;
        reached.count = 0;
        LIST_PUSH(context, reached, start);
        FOR_EACH (Vertex, junction, reached)
            FOR_EACH (Arm, arm, junction->arms) {
                Vertex *const next = arm->mate->vertex;
                meet(context, &first, arm->mate->port);
                if (vertex_is_junction(next) && !next->is_refined) {
                    next->is_refined = true;
                    LIST_PUSH(context, reached, next);
                }
            }
    }
    FOR_EACH (Vertex, vertex, part->vertices)
        vertex->is_refined = false;
}

static void adopt_clock(Context *context, Part *part, const Vertex *vertex) {
    const Element *const element = vertex->element;
    if (!element)
        return;
    if (!part->clock) {
        part->clock = element->clock;
        part->origin = element->origin;
    }
    if (element->clock != part->clock)
        fail(context, place_of(element->ports[0]),
             "%s runs at another rate than %s, to which it is wired\n"
             "Ports cannot cross the edge of with-rate: make the whole network inside it, or outside.",
             origin_describe(context, element->origin), origin_describe(context, part->origin));
}

static void add_input(Context *context, Part *part, Expr *draft) {
    if (draft && !ir_is_constant(draft))
        LIST_PUSH(context, part->inputs, draft);
}

static void add_law_inputs(Context *context, Part *part, const Element *element) {
    const Law *const law = element->law;
    for (size_t k = 0; k < element->port_count; k++) {
        add_input(context, part, law->ports[k].v);
        add_input(context, part, law->ports[k].i);
    }
    FOR_EACH (Expr, residual, law->residuals)
        add_input(context, part, residual);
    add_input(context, part, law->is_idle);
    add_input(context, part, law->at_start);
}

static void add_inputs(Context *context, Part *part, const Vertex *vertex) {
    if (vertex->kind == VERTEX_NONLINEAR)
        add_law_inputs(context, part, vertex->element);
    if (vertex->element && vertex->element->reactance) {
        add_input(context, part, vertex->element->reactance->resistance);
        add_input(context, part, vertex->element->reactance->scale);
    }
    if (vertex_is_junction(vertex) && vertex->element)
        add_input(context, part, vertex->element->source);
    for (size_t row = 0; vertex->kind == VERTEX_LINEAR && row < vertex->arms.count; row++) {
        for (size_t k = 0; k < vertex->arms.count; k++) {
            add_input(context, part, vertex->equations[row].a[k]);
            add_input(context, part, vertex->equations[row].b[k]);
        }
        add_input(context, part, vertex->equations[row].c);
    }
}

static void gather(Context *context, Part *part, Vertex *start) {
    start->part = part;
    LIST_PUSH(context, part->vertices, start);
    FOR_EACH (Vertex, vertex, part->vertices) {
        adopt_clock(context, part, vertex);
        add_inputs(context, part, vertex);
        FOR_EACH (Arm, arm, vertex->arms)
            if (!arm->mate->vertex->part) {
                arm->mate->vertex->part = part;
                LIST_PUSH(context, part->vertices, arm->mate->vertex);
            }
    }
}

static void offer(Context *context, Part *part, Vertex *vertex) {
    if (vertex->open_arms <= 1 && !vertex->is_peeled && vertex->kind != VERTEX_NONLINEAR) {
        vertex->is_peeled = true;
        LIST_PUSH(context, part->peeled, vertex);
    }
}

// Takes off vertices with one arm left, in rounds from the outside. So the root of a tree is its centre,
// where the chain of dependent operations is shortest, unless a nonlinear element draws it to itself.
static void peel(Context *context, Part *part) {
    FOR_EACH (Vertex, vertex, part->vertices) {
        vertex->open_arms = vertex->arms.count;
        if (!vertex_is_junction(vertex))
            offer(context, part, vertex);
    }
    FOR_EACH (Vertex, vertex, part->vertices)
        offer(context, part, vertex);
    FOR_EACH (Vertex, vertex, part->peeled)
        FOR_EACH (Arm, arm, vertex->arms)
            if (!arm->is_child) {
                vertex->parent = arm;
                arm->mate->is_child = true;
                arm->mate->vertex->open_arms--;
                offer(context, part, arm->mate->vertex);
            }
    FOR_EACH (Vertex, vertex, part->vertices)
        if (!vertex->is_peeled)
            LIST_PUSH(context, part->core, vertex);
}

void network_split(Network *network) {
    Context *const context = network->ir->context;
    FOR_EACH (Vertex, vertex, network->vertices) {
        if (vertex->part)
            continue;
        Part *const part = NEW(context, Part);
        part->index = network->parts.count;
        LIST_PUSH(context, network->parts, part);
        gather(context, part, vertex);
        check_domains(context, part);
        peel(context, part);
    }
}
