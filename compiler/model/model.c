// Makes elements and ports, and records how they are joined.
#include "model/model.h"

#include "ir/build.h"
#include "support/text.h"

Model *model_new(Context *context) {
    Model *const model = NEW(context, Model);
    model->ir = ir_new(context);
    model_node(model, "gnd", (Span){0});
    return model;
}

static PortPair new_pair(Ir *ir, Port *port) {
    PortPair pair;
    pair.v = ir_port_variable(ir, port);
    pair.i = ir_port_variable(ir, port);
    return pair;
}

static Port *new_port(Model *model, Element *owner, Domain domain) {
    Ir *const ir = model->ir;
    Port *const port = NEW(ir->context, Port);
    *port = (Port){.index = model->ports.count, .owner = owner, .domain = domain};
    port->probed = new_pair(ir, port);
    port->fed_back = new_pair(ir, port);
    LIST_PUSH(ir->context, model->ports, port);
    return port;
}

static Element *new_element(Model *model, ElementKind kind, Domain domain, size_t port_count) {
    Ir *const ir = model->ir;
    Element *const element = NEW(ir->context, Element);
    *element = (Element){.index = model->elements.count,
                         .kind = kind,
                         .port_count = port_count,
                         .ports = NEW_ARRAY(ir->context, Port *, port_count),
                         .clock = ir->clock,
                         .origin = ir->origin};
    for (size_t k = 0; k < port_count; k++)
        element->ports[k] = new_port(model, element, domain);
    LIST_PUSH(ir->context, model->elements, element);
    return element;
}

static Expr **zeros(Ir *ir, size_t count) {
    Expr **const row = NEW_ARRAY(ir->context, Expr *, count);
    Expr *const zero = ir_constant(ir, 0);
    for (size_t k = 0; k < count; k++)
        row[k] = zero;
    return row;
}

static Equation *blank_equations(Ir *ir, size_t count) {
    Equation *const equations = NEW_ARRAY(ir->context, Equation, count);
    for (size_t k = 0; k < count; k++)
        equations[k] = (Equation){zeros(ir, count), zeros(ir, count), ir_constant(ir, 0)};
    return equations;
}

Element *model_linear(Model *model, Domain domain, size_t port_count) {
    Element *const element = new_element(model, ELEMENT_LINEAR, domain, port_count);
    element->equations = blank_equations(model->ir, port_count);
    return element;
}

Element *model_couple(Model *model, Port *const *ports, size_t count) {
    Element *const element = new_element(model, ELEMENT_LINEAR, DOMAIN_ANY, 0);
    element->port_count = count;
    element->ports = NEW_ARRAY(model->ir->context, Port *, count);
    element->equations = blank_equations(model->ir, count);
    for (size_t k = 0; k < count; k++) {
        ports[k]->owner->port_count = 0;
        ports[k]->owner = element;
        element->ports[k] = ports[k];
    }
    return element;
}

void port_override_flow(Ir *ir, Port *port, Expr *flow) {
    port->probed.i->op = OP_WIRE;
    ir_connect(ir, flow, port->probed.i);
    port->probed.i = ir_port_variable(ir, port);
}

Port *model_one_port(Model *model, Domain domain, Expr *a, Expr *b, Expr *c) {
    Element *const element = model_linear(model, domain, 1);
    element->equations->a[0] = a;
    element->equations->b[0] = b;
    element->equations->c = c;
    return element->ports[0];
}

Element *model_junction(Model *model, ElementKind kind) {
    Element *const junction = new_element(model, kind, DOMAIN_ANY, 1);
    junction->source = ir_wire(model->ir);
    return junction;
}

Element *model_nonlinear(Model *model, Domain domain, size_t port_count) {
    Context *const context = model->ir->context;
    Element *const element = new_element(model, ELEMENT_NONLINEAR, domain, port_count);
    element->law = NEW(context, Law);
    element->law->ports = NEW_ARRAY(context, PortPair, port_count);
    return element;
}

Expr *law_unknown(Model *model, Law *law) {
    Ir *const ir = model->ir;
    Expr *const unknown = ir_loop(ir, "a law", 1, 0, 0)->variables[0];
    LIST_PUSH(ir->context, law->unknowns, unknown);
    LIST_PUSH(ir->context, law->solutions, ir_port_variable(ir, law));
    return unknown;
}

Expr *model_generator(Model *model, Expr *output) {
    Expr *const wire = ir_wire(model->ir);
    ir_connect(model->ir, output, wire);
    LIST_PUSH(model->ir->context, model->generators, wire);
    return wire;
}

const char *port_describe(Context *context, const Port *port) {
    const Element *const owner = port->owner;
    const char *const block = origin_describe(context, owner->origin);
    if (owner->port_count == 1)
        return block;
    size_t place = 0;
    while (owner->ports[place] != port)
        place++;
    return format_string(context, "port %zu of %s", place, block);
}

static void claim(Model *model, Port *port, Span span) {
    Context *const context = model->ir->context;
    if (port->holder || port->is_wired)
        fail(context, span,
             "%s is already connected, on line %zu\n"
             "A port is connected exactly once: make a second element, or nest the junctions.",
             port_describe(context, port), span_line(port->connected_at));
    port->connected_at = span;
}

void model_join(Model *model, Element *junction, Port *member, Span span) {
    Context *const context = model->ir->context;
    claim(model, member, span);
    if (member->owner->clock != junction->clock)
        fail(context, span,
             "%s runs at another rate than this junction\n"
             "Ports cannot cross the edge of with-rate: make the whole network inside it, or outside.",
             port_describe(context, member));
    member->holder = junction;
    LIST_PUSH(context, junction->members, member);
}

void model_wire(Model *model, Port *port, Node *plus, Node *minus, Span span) {
    claim(model, port, span);
    port->is_wired = true;
    if (port->owner->kind == ELEMENT_PINS) { // its branch is its inside, so the outside needs a port too
        Element *const outside = model_junction(model, ELEMENT_PARALLEL);
        port->is_wired = false;
        model_join(model, outside, port, span);
        port = outside->ports[0];
        port->is_wired = true;
        port->connected_at = span;
    }
    LIST_PUSH(model->ir->context, model->branches, ((Branch){port, plus, minus}));
}

Port *model_pins(Model *model, Node *plus, Node *minus) {
    Port *const port = new_element(model, ELEMENT_PINS, DOMAIN_ANY, 1)->ports[0];
    LIST_PUSH(model->ir->context, model->branches, ((Branch){port, plus, minus}));
    return port;
}
