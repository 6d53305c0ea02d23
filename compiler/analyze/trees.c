// A frame for each part of the network.
#include "analyze/trees.h"

#include "schedule/lowering.h"
#include "support/map.h"

static const char *element_label(Context *context, const Vertex *vertex) {
    const Element *const element = vertex->element;
    const Origin *origin = element->origin;
    while (is_in_library_block(origin))
        origin = origin->parent;
    Text label = {.context = context};
    text_add(&label, block_label(context, origin));
    if (origin != element->origin)
        text_printf(&label, "\n(%s)", element->origin->kind);
    for (size_t k = 0; vertex->arms.count == 1 && element->port_count > 1 && k < element->port_count; k++)
        if (element->ports[k] == vertex->arms.items[0]->port)
            text_printf(&label, "\nport %zu", k);
    return text_string(&label);
}

static const char *junction_name(const Vertex *vertex) {
    return vertex->element && !is_in_library_block(vertex->element->origin) ? vertex->element->origin->name
                                                                            : NULL;
}

static const char *attributes_of(Context *context, const Vertex *vertex) {
    if (vertex->node && vertex->kind == VERTEX_PARALLEL)
        return format_string(context, "label=%s, " DOT_NODE,
                             dot_string(context, vertex->node->name ? vertex->node->name : ""));
    if (vertex_is_junction(vertex))
        return junction_attributes(context, junction_name(vertex), vertex->kind == VERTEX_SERIES, 1);
    return format_string(context, "label=%s, %s",
                         dot_string(context, vertex->element ? element_label(context, vertex) : "branch"),
                         vertex->kind == VERTEX_NONLINEAR ? DOT_NONLINEAR : DOT_ELEMENT);
}

// Vertices are numbered within their part.
static size_t number_of(Context *context, Map *numbers, const Vertex *vertex) {
    const char *const key = address_key(context, vertex);
    size_t *number = map_get(numbers, key);
    if (!number) {
        *(number = NEW(context, size_t)) = numbers->count;
        map_put(context, numbers, key, number);
    }
    return *number;
}

static bool is_root(const Vertex *vertex) {
    return !vertex->is_peeled || !vertex->parent || !vertex_is_shown(vertex->parent->mate->vertex);
}

static void draw_vertex(Dot *dot, Map *numbers, const Vertex *vertex, size_t part) {
    Context *const context = dot->text.context;
    const size_t own = number_of(context, numbers, vertex);
    text_printf(&dot->text, "    n%zu_%zu [%s%s]\n", part, own, attributes_of(context, vertex),
                is_root(vertex) ? ", penwidth=2.4, color=\"#d55e00\"" : "");
    dot->node_count++;
    FOR_EACH (Arm, arm, vertex->arms) {
        const Vertex *const other = arm->mate ? arm->mate->vertex : NULL;
        if (!other || !vertex_is_shown(other))
            continue;
        const size_t number = number_of(context, numbers, other);
        const bool is_rigid = !vertex->is_peeled && !other->is_peeled;
        if (arm->is_child || (is_rigid && own < number)) {
            text_printf(&dot->text, "    n%zu_%zu -> n%zu_%zu [%s]\n", part, own, part, number,
                        is_rigid ? "dir=none, penwidth=2.4, color=\"#d55e00\""
                                 : "dir=back, color=\"#333333\"");
            dot->edge_count++;
        }
    }
}

static Dot draw_part(Context *context, const Part *part, size_t number) {
    Dot dot = {.text = {.context = context}};
    Map numbers = {0};
    FOR_EACH (Vertex, vertex, part->vertices)
        if (vertex_is_shown(vertex))
            draw_vertex(&dot, &numbers, vertex, number);
    return dot;
}

static const char *heading_of(Context *context, const Part *part, size_t copies) {
    bool is_nonlinear = false;
    FOR_EACH (Vertex, vertex, part->core)
        is_nonlinear |= vertex->kind == VERTEX_NONLINEAR;
    Text heading = {.context = context};
    text_printf(&heading, "network %zu: %s%s", part->index + 1, part->core.count > 1 ? "rigid core" : "tree",
                is_nonlinear ? ", Newton's method" : "");
    if (part->clock->parent)
        text_printf(&heading, ", %s", clock_label(context, part->clock));
    if (copies > 1)
        text_printf(&heading, " (× %zu)", copies);
    return text_string(&heading);
}

// By a part's index: how many parts it is drawn for.
static size_t *count_copies(Context *context, const Network *network, bool joins_copies) {
    size_t *const copies = NEW_ARRAY(context, size_t, network->parts.count);
    Map firsts = {0};
    FOR_EACH (Part, part, network->parts) {
        const Dot look = draw_part(context, part, joins_copies ? 0 : part->index);
        if (!map_get(&firsts, text_string(&look.text)))
            map_put(context, &firsts, text_string(&look.text), &copies[part->index]);
        ++*(size_t *)map_get(&firsts, text_string(&look.text));
    }
    return copies;
}

Dot draw_schedule(const Schedule *schedule, const char *title, bool joins_copies) {
    Context *const context = schedule->ir->context;
    const size_t *const copies = count_copies(context, schedule->network, joins_copies);
    Dot dot = dot_begin(context, format_string(context, "%s: schedule", title), "TB");
    FOR_EACH (Part, part, schedule->network->parts) {
        if (!copies[part->index])
            continue;
        const Dot body = draw_part(context, part, part->index);
        text_add(&dot.text, "  ");
        dot_open_frame(&dot, format_string(context, "%zu", part->index),
                       heading_of(context, part, copies[part->index]), false);
        text_printf(&dot.text, "\n%s  }\n", text_string(&body.text));
        dot.node_count += body.node_count;
        dot.edge_count += body.edge_count;
    }
    if (!dot.node_count)
        text_add(&dot.text, "  none [shape=plain, label=\"signals only: there is no network to solve\"]\n");
    dot_end(&dot);
    return dot;
}
