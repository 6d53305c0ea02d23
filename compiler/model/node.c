// The nodes of a netlist: making, merging and reading them.
#include "model/model.h"

#include "ir/build.h"
#include "support/text.h"

Node *model_ground(const Model *model) {
    return model->nodes.items[0];
}

Node *model_node(Model *model, const char *name, Span span) {
    Node *const node = NEW(model->ir->context, Node);
    *node = (Node){.index = model->nodes.count, .name = name, .span = span};
    LIST_PUSH(model->ir->context, model->nodes, node);
    return node;
}

Node *node_resolve(Node *node) {
    while (node->alias) {
        if (node->alias->alias)
            node->alias = node->alias->alias;
        node = node->alias;
    }
    return node;
}

void model_merge(Node *kept, Node *pin) {
    kept = node_resolve(kept);
    pin = node_resolve(pin);
    if (kept == pin)
        return;
    if (pin->index == 0 || (kept->index && !kept->name && pin->name && !pin->is_inner))
        kept->alias = pin;
    else
        pin->alias = kept;
}

Expr *node_potential(Ir *ir, Node *node) {
    if (!node->potential)
        node->potential = ir_wire(ir);
    return node->potential;
}

Expr *model_potential(Model *model, Node *plus, Node *minus, Span span) {
    Ir *const ir = model->ir;
    LIST_PUSH(ir->context, model->meters, ((Meter){plus, minus, span}));
    Expr *const high = plus->index ? node_potential(ir, plus) : ir_constant(ir, 0);
    return minus->index ? ir_sub(ir, high, node_potential(ir, minus)) : high;
}

const char *node_describe(Context *context, const Node *node) {
    if (node->name)
        return format_string(context, "node `%s`", node->name);
    return format_string(context, "the node made on line %zu", span_line(node->span));
}
