// Netlists: nodes, and the wires between them.
#include "blocks/families.h"
#include "eval/scope.h"

static Value build_node(Call *call) {
    spend(call->interpreter, 8 * STEPS_PER_ALLOCATION);
    return node_value(model_node(call->model, NULL, call->span));
}

static void bind_node(Interpreter *interpreter, const Form *form, const Form *name, Scope *scope) {
    if (form_is(name, "gnd"))
        fail_syntax(interpreter, form, name, "cannot make `gnd`, which is always there");
    Symbol *const symbol = expect_name(interpreter, name);
    const Span span = locate(interpreter, name->span);
    Node *const node = model_node(interpreter->model, symbol->name, span);
    node->is_inner = space_of(name) == SPACE_LIBRARY;
    spend(interpreter, 8 * STEPS_PER_ALLOCATION);
    const size_t count_before = scope->count;
    scope_bind_pattern(interpreter, scope, name, node_value(node));
    if (scope->count == count_before)
        fail_syntax(interpreter, form, name, "names this node twice");
}

static Value special_with_nodes(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 1, SIZE_MAX);
    const Form *const names = parts.items[0];
    if (names->kind != FORM_LIST && !form_is(names, "nil"))
        fail_syntax(interpreter, form, names, "needs a list of names here, such as (in mid out)");
    Scope *const inner = scope_open(interpreter, scope);
    for (size_t k = 0; names->kind == FORM_LIST && k < names->list.count; k++)
        bind_node(interpreter, form, names->list.items[k], inner);
    const Value result = execute_body(interpreter, forms_after(parts, 1), inner);
    scope_close(interpreter, inner);
    return result;
}

static void attach_pins(Call *call, Block *block, Node *const *nodes) {
    if (block->wired_at.source)
        fail(call->context, call->span,
             "%s is already connected, on line %zu\nA block is wired exactly once: make a second one.",
             origin_describe(call->context, block->origin), span_line(block->wired_at));
    block->wired_at = call->span;
    FOR_EACH (Node, pin, block->pins)
        model_merge(nodes[pin_index], pin);
}

static void check_node_count(const Call *call, const Block *block, size_t given) {
    const size_t wanted = block->pins.count ? block->pins.count : 2 * block->ports.count;
    if (!wanted)
        fail_type(call, argument(call, "block"), "a block with ports or nodes");
    if (given == wanted)
        return;
    Text names = {.context = call->context};
    FOR_EACH (Node, pin, block->pins)
        text_printf(&names, "%s%s", pin_index ? " " : "", pin->name ? pin->name : "?");
    fail(call->context, call->span, "%s takes %zu nodes, but is wired to %zu\nIts nodes are: %s.",
         origin_describe(call->context, block->origin), wanted, given,
         block->pins.count ? text_string(&names)
         : wanted == 2     ? "plus minus"
                           : "plus and minus of each port in turn");
}

static Value build_wire(Call *call) {
    Block *const block = as_block(call, argument(call, "block"));
    LIST(Node *) nodes = {0};
    for (size_t k = 0; k < call->rest.count; k++) {
        const Arguments items = as_one_or_more(call, call->rest.items[k]);
        for (size_t item = 0; item < items.count; item++)
            LIST_PUSH(call->context, nodes, as_node(call, items.items[item]));
    }
    check_node_count(call, block, nodes.count);
    if (block->pins.count)
        attach_pins(call, block, nodes.items);
    else
        FOR_EACH (Port, port, block->ports)
            model_wire(call->model, port, nodes.items[2 * port_index], nodes.items[2 * port_index + 1],
                       call->span);
    return block_value(block);
}

static Value build_pins(Call *call) {
    Node *const plus = as_node(call, argument(call, "plus"));
    return add_port(call, model_pins(call->model, plus, as_node(call, argument(call, "minus"))));
}

static const Primitive primitives[] = {
    {"with-nodes", "(names) body...",
     "Binds each name to a fresh node, and returns the last value of `body`. "
     "The node `gnd` is the reference.",
     .special = special_with_nodes},
    {"node", "", "A fresh node.", .build = build_node},
    {"wire", "block &rest nodes",
     "Attaches a block to nodes, and returns the block. Each port takes two, plus and minus; "
     "a block with nodes of its own, such as a transistor, takes one for each.",
     .build = build_wire},
    {".pins", "plus minus", "The one-port seen between two nodes.", .build = build_pins},
};

const Family node_family = {"Netlists", primitives, COUNT_OF(primitives)};
