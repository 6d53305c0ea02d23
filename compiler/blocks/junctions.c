// Joining ports, and reading them.
#include "blocks/families.h"

static void join(Call *call, Element *junction, Argument member) {
    model_join(call->model, junction, as_port(call, member), argument_span(call, member));
}

static Value build_junction(Call *call) {
    Element *const junction = model_junction(call->model, (ElementKind)call->variant);
    for (size_t k = 0; k < call->rest.count; k++) {
        const Arguments members = as_one_or_more(call, call->rest.items[k]);
        if (!members.count)
            fail_type(call, call->rest.items[k], "a port");
        for (size_t member = 0; member < members.count; member++)
            join(call, junction, members.items[member]);
    }
    Port *const port = junction->ports[0];
    LIST_PUSH(call->context, this_block(call)->inputs, junction->source);
    add_output(call, junction->kind == ELEMENT_PARALLEL ? port->probed.v : port->probed.i);
    return add_port(call, port);
}

static Value build_flip(Call *call) {
    Element *const flip = model_junction(call->model, ELEMENT_FLIP);
    join(call, flip, argument(call, "port"));
    return add_port(call, flip->ports[0]);
}

static Value build_potential(Call *call) {
    const Argument place = argument(call, "place");
    if (place.value.kind != VALUE_NODE && !has_argument(call, "reference"))
        return add_output(call, as_port(call, place)->probed.v);
    Node *const plus = as_node(call, place);
    Node *const minus = has_argument(call, "reference") ? as_node(call, argument(call, "reference"))
                                                        : model_ground(call->model);
    return add_output(call, model_potential(call->model, plus, minus, call->span));
}

static Value build_flow(Call *call) {
    return add_output(call, as_port(call, argument(call, "port"))->probed.i);
}

static Value build_power(Call *call) {
    const PortPair pair = as_port(call, argument(call, "port"))->probed;
    return add_output(call, ir_mul(call->ir, pair.v, pair.i));
}

static const Primitive primitives[] = {
    {".par", "&rest ports",
     "Joins ports, or lists of them, so that they share their potential `v`, and is a port itself. "
     "Its input is a source of flow and its output is `v`. Unless it is connected further, it is open.",
     .build = build_junction, .variant = ELEMENT_PARALLEL},
    {".ser", "&rest ports",
     "Joins ports, or lists of them, so that they share their flow `i`, and is a port itself. Its input is a "
     "source of potential and its output is `i`. Unless it is connected further, it is a closed loop.",
     .build = build_junction, .variant = ELEMENT_SERIES},
    {".flip", "port", "The port with its terminals swapped.", .build = build_flip},
    {".voltage", "place &optional reference",
     "The potential of a port, or of a node against `reference` (else `gnd`). "
     "`.force` and `.pressure` are the same.",
     .build = build_potential},
    {".force", "place &optional reference", NULL, .build = build_potential},
    {".pressure", "place &optional reference", NULL, .build = build_potential},
    {".current", "port", "The flow into a port's plus terminal. `.velocity` and `.flow` are the same.",
     .build = build_flow},
    {".velocity", "port", NULL, .build = build_flow},
    {".flow", "port", NULL, .build = build_flow},
    {".power", "port", "Potential times flow: the power that a port takes in.", .build = build_power},
};

const Family junction_family = {"Junctions", primitives, COUNT_OF(primitives)};
