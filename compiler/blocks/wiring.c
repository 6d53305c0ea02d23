// Chains, terminals, and blocks made of other blocks.
#include "blocks/families.h"

// ---- Terminals

static size_t terminal_index(Call *call, const Block *block, size_t count, const char *kind) {
    const Argument index = argument(call, "k");
    const size_t k = as_whole(call, index, 0, SIZE_MAX);
    const char *const name = origin_describe(call->context, k < count ? NULL : block->origin);
    if (!count)
        fail(call->context, argument_span(call, argument(call, "block")), "%s has no %s", name, kind);
    if (k >= count)
        fail(call->context, argument_span(call, index), "%s has no %s %zu\nIt has %zu, counted from 0.", name,
             kind, k, count);
    return k;
}

// It shares the terminals of `whole`.
static Block *view_of(Call *call, const Block *whole) {
    spend(call->interpreter, 2 * STEPS_PER_ALLOCATION);
    Block *const view = NEW(call->context, Block);
    *view = (Block){whole->origin, .inputs = whole->inputs, .outputs = whole->outputs, .ports = whole->ports};
    return view;
}

static Value input_view(Call *call, const Block *block, size_t k) {
    Block *const view = view_of(call, block);
    view->inputs = (ExprList){block->inputs.items + k, 1, 1};
    return block_value(view);
}

static Value output_view(Call *call, const Block *block, size_t k) {
    Block *const view = view_of(call, block);
    view->outputs = (ExprList){block->outputs.items + k, 1, 1};
    return block_value(view);
}

static Value port_view(Call *call, const Block *block, size_t k) {
    Block *const view = view_of(call, block);
    view->ports.items += k;
    view->ports.count = view->ports.capacity = 1;
    return block_value(view);
}

static Value build_in(Call *call) {
    const Block *const block = as_block(call, argument(call, "block"));
    return input_view(call, block, terminal_index(call, block, block->inputs.count, "input"));
}

static Value build_out(Call *call) {
    const Value value = argument(call, "block").value;
    if ((value.kind == VALUE_SIGNAL || value.kind == VALUE_NUMBER) &&
        as_number(call, argument(call, "k")) == 0)
        return value;
    const Block *const block = as_block(call, argument(call, "block"));
    return output_view(call, block, terminal_index(call, block, block->outputs.count, "output"));
}

static Value build_port(Call *call) {
    const Block *const block = as_block(call, argument(call, "block"));
    return port_view(call, block, terminal_index(call, block, block->ports.count, "port"));
}

typedef enum Terminal { INPUT, OUTPUT, PORT } Terminal;

static Value build_terminals(Call *call) {
    const Block *const block = as_block(call, argument(call, "block"));
    const size_t counts[] = {block->inputs.count, block->outputs.count, block->ports.count};
    Value (*const views[])(Call *, const Block *, size_t) = {input_view, output_view, port_view};
    Value list = NIL;
    for (size_t k = counts[call->variant]; k-- > 0;)
        list = cons(call->interpreter, views[call->variant](call, block, k), list);
    return list;
}

static Value build_at(Call *call) {
    const Argument body = argument(call, "body");
    if (body.value.kind != VALUE_BLOCK || !body.value.block->at)
        fail_type(call, body, "a block with places on it, such as a .membrane, .graph or .grid");
    const size_t base = call->interpreter->stack.count;
    push_argument(call->interpreter, body);
    for (size_t k = 0; k < call->rest.count; k++)
        push_argument(call->interpreter, call->rest.items[k]);
    return call_instead(call, body.value.block->at, arguments_since(call->interpreter, base));
}

// ---- Chains

static Expr *as_input(Call *call, Argument argument) {
    const Value value = argument.value;
    if (value.kind == VALUE_BLOCK && value.block->inputs.count)
        return value.block->inputs.items[0];
    const char *const advice =
        value.kind == VALUE_BLOCK && value.block->ports.count
            ? "Join ports with .par or .ser. A signal enters a network through .E, .J or a junction:\n"
              "(-> x (.ser p)) drives the port p with the potential or force x."
            : "Only the first of a chain can be a source. To scale a signal, write (.coeff k) or (* k x).";
    fail(call->context, argument_span(call, argument), "%s has no input to feed\n%s",
         describe_value(call->context, value), advice);
}

static bool share_output(Value a, Value b) {
    return a.kind == VALUE_BLOCK && b.kind == VALUE_BLOCK && a.block->outputs.items == b.block->outputs.items;
}

// A chain through several inputs of one block goes on from its output just once.
static Arguments as_sources(Call *call, Argument link, bool has_been_fed) {
    Arguments sources = as_one_or_more(call, link);
    size_t kept = 0;
    for (size_t k = 0; k < sources.count; k++)
        if (!has_been_fed || !kept || !share_output(sources.items[kept - 1].value, sources.items[k].value))
            sources.items[kept++] = sources.items[k];
    sources.count = kept;
    return sources;
}

static void feed(Call *call, Arguments sources, Argument link) {
    const Arguments targets = as_one_or_more(call, link);
    if (!targets.count)
        fail_type(call, link, "a block with an input");
    if (sources.count > 1 && targets.count > 1 && sources.count != targets.count)
        fail(call->context, argument_span(call, link),
             "%zu signals cannot feed %zu inputs\n"
             "Lists in a chain are joined item by item, so they must be equally long.",
             sources.count, targets.count);
    const size_t count = sources.count == 1 ? targets.count : sources.count;
    for (size_t k = 0; k < count; k++) {
        Expr *const signal = as_signal(call, sources.items[sources.count > 1 ? k : 0]);
        ir_connect(call->ir, signal, as_input(call, targets.items[targets.count > 1 ? k : 0]));
    }
}

static void take_inputs(Call *call, Block *chain, Argument first) {
    if (first.value.kind == VALUE_BLOCK)
        chain->inputs = first.value.block->inputs;
    for (Value list = first.value; list.kind == VALUE_CONS; list = list.cons->rest) {
        const Value item = list.cons->first;
        if (item.kind == VALUE_BLOCK && item.block->inputs.count)
            LIST_PUSH(call->context, chain->inputs, item.block->inputs.items[0]);
    }
}

static void take_outputs(Call *call, Block *chain, Arguments lasts) {
    if (lasts.count == 1 && lasts.items[0].value.kind == VALUE_BLOCK) {
        chain->outputs = lasts.items[0].value.block->outputs;
        chain->ports = lasts.items[0].value.block->ports;
        return;
    }
    for (size_t k = 0; k < lasts.count; k++)
        if (lasts.items[k].value.kind != VALUE_BLOCK || signal_of(lasts.items[k].value))
            add_output(call, as_signal(call, lasts.items[k]));
}

static Value build_chain(Call *call) {
    const Arguments links = call->rest;
    if (!links.count || is_nil(links.items[0].value))
        fail(call->context, call->span, "-> has nothing to start from\nWrite (-> source block...).");
    Block *const chain = this_block(call);
    for (size_t k = 1; k < links.count; k++)
        feed(call, as_sources(call, links.items[k - 1], k > 1), links.items[k]);
    take_inputs(call, chain, links.items[0]);
    take_outputs(call, chain, as_sources(call, links.items[links.count - 1], links.count > 1));
    return block_value(chain);
}

// ---- .macro

// The nodes of a library block can be reached only through `wire`.
static void check_wired(Model *model, void *data) {
    const Block *const block = data;
    Context *const context = model->ir->context;
    if (block->wired_at.source || block->ports.count || block->outputs.count)
        return;
    FOR_EACH (Node, pin, block->pins)
        if (!node_resolve(pin)->is_inner)
            return;
    fail(context, block->origin->span, "%s is not connected\nAttach it to %zu nodes with `wire`.",
         origin_describe(context, block->origin), block->pins.count);
}

static Value build_macro(Call *call) {
    Block *const block = this_block(call);
    const Arguments inputs = as_one_or_more(call, argument(call, "in"));
    for (size_t k = 0; k < inputs.count; k++)
        LIST_PUSH(call->context, block->inputs, as_input(call, inputs.items[k]));
    const Arguments outputs = as_one_or_more(call, argument(call, "out"));
    for (size_t k = 0; k < outputs.count; k++)
        add_output(call, as_signal(call, outputs.items[k]));
    const Arguments ports = as_one_or_more(call, argument(call, "port"));
    for (size_t k = 0; k < ports.count; k++)
        add_port(call, as_port(call, ports.items[k]));
    const Arguments nodes = as_one_or_more(call, argument(call, "nodes"));
    for (size_t k = 0; k < nodes.count; k++)
        add_pin(call, as_node(call, nodes.items[k]));
    if (nodes.count)
        defer(call, check_wired, block);
    return block_value(block);
}

static const Primitive primitives[] = {
    {"->", "&rest blocks",
     "Feeds each block's output into the next one's input, and is a block from the first input to the last "
     "output. The first may be any signal or number. One signal feeds all the blocks of a list, a list of "
     "signals adds into one block, and two lists are joined item by item.",
     .build = build_chain},
    {"in", "block &optional (k 0)", "Input `k`. A chain through it goes on from the block's output.",
     .build = build_in},
    {"out", "block &optional (k 0)", "Output `k`.", .build = build_out},
    {"port", "block &optional (k 0)", "Port `k`.", .build = build_port},
    {"inputs", "block", "The list of all its inputs.", .build = build_terminals, .variant = INPUT},
    {"outputs", "block", "The list of all its outputs.", .build = build_terminals, .variant = OUTPUT},
    {"ports", "block", "The list of all its ports.", .build = build_terminals, .variant = PORT},
    {"at", "body &rest place",
     "A mechanical port at a place on a body. Each kind of body says how its places are given.",
     .build = build_at},
    {".macro", "&key in out port nodes",
     "A block made of others. Each key takes one terminal or a list; `nodes` are the pins that `wire` "
     "attaches. A `defun` that returns one makes a new kind of block.",
     .build = build_macro},
};

const Family wiring_family = {"Wiring", primitives, COUNT_OF(primitives)};
