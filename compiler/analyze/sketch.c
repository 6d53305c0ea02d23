// Finds the figures and strokes in a model. A signal runs wherever a draft reads one of another block.
#include "analyze/sketch.h"

#include "ir/build.h"
#include "ir/walk.h"
#include "support/map.h"

#include <string.h>

typedef struct Sketcher {
    const Model *model;
    Sketch sketch;
    Map by_origin, by_key, stroke_keys;
    Map holders;     // from the origin of a port that `at` made to that of its body
    ExprMap outlets; // of the expressions that do not speak for themselves, an Outlet
} Sketcher;

typedef struct Outlet {
    Figure *figure;
    const char *label;
} Outlet;

#define KEY(self, ...) format_string((self)->sketch.context, __VA_ARGS__)

// ---- Figures

static Figure *figure_by_key(Sketcher *self, const char *key, Figure first) {
    Context *const context = self->sketch.context;
    Figure *figure = map_get(&self->by_key, key);
    if (!figure) {
        *(figure = NEW(context, Figure)) = first;
        figure->index = self->sketch.figures.count;
        LIST_PUSH(context, self->sketch.figures, figure);
        map_put(context, &self->by_key, key, figure);
    }
    return figure;
}

const char *origin_key(const Sketch *sketch, const Origin *origin) {
    if (!sketch->options.joins_copies)
        return address_key(sketch->context, origin);
    return format_string(sketch->context, "%p %u %s", (const void *)origin->span.source, origin->span.offset,
                         origin->kind);
}

static const Origin *visible(const Sketcher *self, const Origin *origin) {
    const Origin *const holder = map_get(&self->holders, address_key(self->sketch.context, origin));
    origin = holder ? holder : origin;
    while (!self->sketch.options.opens_library && is_in_library_block(origin))
        origin = origin->parent;
    return origin;
}

static Figure *block_figure(Sketcher *self, const Origin *origin, const Clock *clock) {
    if (!origin)
        return NULL;
    origin = visible(self, origin);
    const char *const address = address_key(self->sketch.context, origin);
    Figure *figure = map_get(&self->by_origin, address);
    if (!figure) {
        figure = figure_by_key(self, origin_key(&self->sketch, origin), (Figure){.origin = origin});
        figure->copies++;
        map_put(self->sketch.context, &self->by_origin, address, figure);
    }
    if (clock && (!figure->clock || clock->index < figure->clock->index))
        figure->clock = clock;
    return figure;
}

static Figure *element_figure(Sketcher *self, const Element *element) {
    static const FigureKind kinds[] = {
        [ELEMENT_LINEAR] = FIGURE_ELEMENT, [ELEMENT_NONLINEAR] = FIGURE_NONLINEAR,
        [ELEMENT_PINS] = FIGURE_ELEMENT,   [ELEMENT_PARALLEL] = FIGURE_PARALLEL,
        [ELEMENT_SERIES] = FIGURE_SERIES,  [ELEMENT_FLIP] = FIGURE_ELEMENT};
    Figure *const figure = block_figure(self, element->origin, element->clock);
    const bool is_part = visible(self, element->origin) != element->origin;
    const FigureKind kind =
        is_part && kinds[element->kind] < FIGURE_ELEMENT ? FIGURE_ELEMENT : kinds[element->kind];
    figure->kind = kind > figure->kind ? kind : figure->kind;
    return figure;
}

static Figure *node_figure(Sketcher *self, Node *node) {
    node = node_resolve(node);
    const char *const name = node->name ? node->name : "";
    const char *const key =
        self->sketch.options.joins_copies
            ? KEY(self, "node %p %u %s", (const void *)node->span.source, node->span.offset, name)
            : KEY(self, "node %zu", node->index);
    return figure_by_key(self, key, (Figure){.kind = FIGURE_NODE, .label = name});
}

static Figure *parameter_figure(Sketcher *self, const Param *param) {
    Figure *const figure = block_figure(self, param->origin, NULL);
    if (figure && figure->origin == param->origin) {
        figure->kind = FIGURE_PARAMETER;
        figure->label = param->kind == PARAM_KNOB ? param->name : NULL;
    }
    return figure;
}

static Outlet outlet_of(Sketcher *self, const Expr *expr) {
    static const char *const note_roles[] = {[PARAM_FREQUENCY] = "freq",
                                             [PARAM_GATE] = "gate",
                                             [PARAM_VELOCITY] = "velocity",
                                             [PARAM_CONTROLLER] = NULL};
    const Outlet *const known = expr_map_get(&self->outlets, expr);
    const char *const input = expr->op == OP_INPUT ? KEY(self, "in%zu", expr->as.index) : NULL;
    if (known)
        return *known;
    switch (expr->op) {
    case OP_INPUT:
        return (Outlet){figure_by_key(self, input, (Figure){.kind = FIGURE_CHANNEL, .label = input}), NULL};
    case OP_PARAM: return (Outlet){parameter_figure(self, expr->as.param), note_roles[expr->as.param->kind]};
    case OP_STATE: return (Outlet){block_figure(self, expr->as.state->origin, expr->as.state->clock), NULL};
    default: return (Outlet){expr->is_draft ? block_figure(self, expr->origin, expr->clock) : NULL, NULL};
    }
}

// ---- Strokes

static void show(Sketcher *self, Figure *figure) {
    self->sketch.shown_count += !figure->is_shown;
    figure->is_shown = true;
}

static void add_stroke(Sketcher *self, Figure *from, Figure *to, bool is_port, const char *label) {
    if (!from || !to || from == to)
        return;
    const bool is_turned = is_port && from->index > to->index;
    const char *const key = KEY(self, "%zu %zu %d %s", (is_turned ? to : from)->index,
                                (is_turned ? from : to)->index, is_port, label ? label : "");
    if (map_get(&self->stroke_keys, key))
        return;
    map_put(self->sketch.context, &self->stroke_keys, key, from);
    LIST_PUSH(self->sketch.context, self->sketch.strokes, ((Stroke){from, to, is_port, label}));
    show(self, from);
    show(self, to);
}

static void add_signal(Sketcher *self, const Expr *signal, Figure *reader) {
    if (!signal || ir_is_constant(signal))
        return;
    const Outlet source = outlet_of(self, signal);
    add_stroke(self, source.figure, reader, false, source.label);
}

static void claim(Sketcher *self, const Expr *expr, Figure *figure, const char *label) {
    Outlet *const source = NEW(self->sketch.context, Outlet);
    *source = (Outlet){figure, label};
    expr_map_put(self->sketch.context, &self->outlets, expr, source);
}

// The maths of a law is the element's own.
static void add_formula(Sketcher *self, Expr *formula, Figure *figure) {
    ExprList pending = {0};
    LIST_PUSH(self->sketch.context, pending, formula);
    FOR_EACH (Expr, expr, pending) {
        if (!expr->open_loops) {
            add_signal(self, expr, figure);
        } else if (!expr_map_get(&self->outlets, expr)) {
            claim(self, expr, figure, NULL);
            for (size_t k = 0; k < expr->count; k++)
                LIST_PUSH(self->sketch.context, pending, expr->operands[k]);
        }
    }
}

static void add_element(Sketcher *self, const Element *element) {
    Figure *const figure = element_figure(self, element);
    show(self, figure);
    for (size_t row = 0; row < element->port_count; row++) {
        if (element->law) {
            add_formula(self, element->law->ports[row].v, figure);
            add_formula(self, element->law->ports[row].i, figure);
        }
        for (size_t k = 0; element->equations && k < element->port_count; k++) {
            add_signal(self, element->equations[row].a[k], figure);
            add_signal(self, element->equations[row].b[k], figure);
        }
        if (element->equations)
            add_signal(self, element->equations[row].c, figure);
    }
    for (size_t k = 0; element->law && k < element->law->residuals.count; k++)
        add_formula(self, element->law->residuals.items[k], figure);
}

// A junction has the domain of its members.
static Domain domain_of(const Port *port) {
    while (port->domain == DOMAIN_ANY && port->owner->members.count) {
        const Element *const junction = port->owner;
        port = junction->members.items[0];
        FOR_EACH (Port, member, junction->members)
            port = member->domain != DOMAIN_ANY ? member : port;
    }
    return port->domain;
}

// "at skin 10 6" for a port that the user made with `at`, else NULL.
static const char *place_of(const Sketcher *self, const Port *port) {
    const Origin *const maker = port->fed_back.v->origin;
    const bool is_hidden = is_in_library_block(maker) && !self->sketch.options.opens_library;
    if (strcmp(maker->kind, "at") != 0 || is_hidden || maker == port->owner->origin)
        return NULL;
    return maker->name ? maker->name : call_label(self->sketch.context, maker);
}

static void claim_port(Sketcher *self, const Port *port) {
    static const char *const names[][2] = {[DOMAIN_ANY] = {"v", "i"},
                                           [DOMAIN_ELECTRICAL] = {"voltage", "current"},
                                           [DOMAIN_MECHANICAL] = {"force", "velocity"},
                                           [DOMAIN_ACOUSTIC] = {"pressure", "flow"}};
    Figure *const figure = element_figure(self, port->owner);
    const char *const place = place_of(self, port);
    const char *const *const name = names[domain_of(port)];
    claim(self, port->probed.v, figure, place ? KEY(self, "%s\n%s", name[0], place) : name[0]);
    claim(self, port->probed.i, figure, place ? KEY(self, "%s\n%s", name[1], place) : name[1]);
}

// ---- Ports

static const char *port_label(Sketcher *self, const Port *port) {
    const Element *const owner = port->owner;
    size_t place = 0;
    if (place_of(self, port))
        return place_of(self, port);
    if (owner->port_count < 2 || visible(self, owner->origin) != owner->origin)
        return NULL;
    while (owner->ports[place] != port)
        place++;
    return KEY(self, "%zu", place);
}

// The pin's name in a library block. Else a sign, unless the element is the same both ways round.
static const char *pin_label(Sketcher *self, const Port *port, const Node *pin, const char *sign) {
    const Element *const owner = port->owner;
    if (pin->is_inner && visible(self, owner->origin) != owner->origin)
        return pin->name;
    if (!pin->index)
        return NULL;
    const char *const number = port_label(self, port);
    const bool is_symmetric = owner->equations && (owner->reactance || ir_is(owner->equations->c, 0));
    return number ? KEY(self, "%s%s", number, sign) : is_symmetric ? NULL : sign;
}

// By a node's index: whether it is drawn, which it is unless it lies within one closed block.
static bool *find_outer_nodes(Sketcher *self) {
    const Model *const model = self->model;
    bool *const is_outer = NEW_ARRAY(self->sketch.context, bool, model->nodes.count);
    FOR_EACH (Node, node, model->nodes)
        is_outer[node_resolve(node)->index] |=
            !node->is_inner || node->alias || self->sketch.options.opens_library;
    return is_outer;
}

// Each way to the ground gets a symbol of its own, as in a schematic.
static void add_pin(Sketcher *self, const Port *port, Node *pin, bool is_plus) {
    Figure *const figure = element_figure(self, port->owner);
    const char *const label = pin_label(self, port, pin, is_plus ? "+" : "−");
    if (node_resolve(pin)->index == 0)
        add_stroke(self, figure,
                   figure_by_key(self, KEY(self, "ground %zu", figure->index),
                                 (Figure){.kind = FIGURE_GROUND, .label = "gnd", .clock = figure->clock}),
                   true, label);
    else if (is_plus && node_figure(self, pin)->is_shown)
        add_stroke(self, node_figure(self, pin), figure, true, label);
    else
        add_stroke(self, figure, node_figure(self, pin), true, label);
    node_figure(self, pin)->clock = figure->clock;
}

static void add_connections(Sketcher *self) {
    const bool *const is_outer = find_outer_nodes(self);
    FOR_EACH (Port, port, self->model->ports)
        if (port->holder)
            add_stroke(self, element_figure(self, port->owner), element_figure(self, port->holder), true,
                       port_label(self, port));
    for (size_t k = 0; k < self->model->branches.count; k++) {
        const Branch branch = self->model->branches.items[k];
        if (is_outer[node_resolve(branch.plus)->index])
            add_pin(self, branch.port, branch.plus, true);
        if (is_outer[node_resolve(branch.minus)->index])
            add_pin(self, branch.port, branch.minus, false);
    }
}

// ---- The whole

static void claim_terminals(Sketcher *self) {
    const Model *const model = self->model;
    FOR_EACH (Port, port, model->ports)
        if (port->fed_back.v->origin != port->owner->origin)
            map_put(self->sketch.context, &self->holders,
                    address_key(self->sketch.context, port->fed_back.v->origin), (void *)port->owner->origin);
    FOR_EACH (Port, port, model->ports)
        claim_port(self, port);
    FOR_EACH (Node, node, model->nodes)
        if (node->potential)
            claim(self, node->potential, node_figure(self, node), NULL);
    FOR_EACH (Expr, output, model->ir->outputs) {
        claim(self, output, NULL, NULL);
        for (size_t k = 0; k < output->count; k++) {
            const Origin *const origin = output->operands[k]->origin;
            Figure *const figure = outlet_of(self, output->operands[k]).figure;
            if (!figure || !origin || visible(self, origin) != origin)
                continue;
            figure->kind = FIGURE_CHANNEL;
            figure->label = figure->label ? ".da" : KEY(self, "out%zu", output_index);
            show(self, figure);
        }
    }
}

static void add_signals(Sketcher *self) {
    const Ir *const ir = self->model->ir;
    FOR_EACH (Expr, expr, ir->exprs) {
        if (!expr->is_draft || !expr->count || expr->open_loops)
            continue;
        Figure *const reader = outlet_of(self, expr).figure;
        for (size_t k = 0; k < expr->count; k++)
            add_signal(self, expr->operands[k], reader);
    }
    FOR_EACH (State, state, ir->states)
        add_signal(self, state->next, block_figure(self, state->origin, state->clock));
    FOR_EACH (Buffer, buffer, ir->buffers)
        add_signal(self, buffer->input, block_figure(self, buffer->origin, buffer->clock));
}

Sketch sketch_model(const Model *model, SketchOptions options) {
    Sketcher self = {.model = model, .sketch = {.context = model->ir->context, .options = options}};
    claim_terminals(&self);
    FOR_EACH (Element, element, model->elements)
        if (element->port_count)
            add_element(&self, element);
    add_connections(&self);
    add_signals(&self);
    return self.sketch;
}
