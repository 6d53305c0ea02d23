// What a primitive builds its block with.
#include "eval/interpreter.h"

Block *this_block(Call *call) {
    if (!call->block) {
        call->block = NEW(call->context, Block);
        call->block->origin = new_origin(call->interpreter, call->function->name, call->span);
        call->ir->origin = call->block->origin;
    }
    return call->block;
}

Expr *add_input(Call *call) {
    Block *const block = this_block(call);
    Expr *const wire = ir_wire(call->ir);
    LIST_PUSH(call->context, block->inputs, wire);
    return wire;
}

Expr *argument_or_input(Call *call, const char *name) {
    return has_argument(call, name) ? signal_argument(call, name) : add_input(call);
}

Value add_output(Call *call, Expr *signal) {
    Block *const block = this_block(call);
    LIST_PUSH(call->context, block->outputs, signal);
    return block_value(block);
}

Value add_port(Call *call, Port *port) {
    Block *const block = this_block(call);
    LIST_PUSH(call->context, block->ports, port);
    return block_value(block);
}

Value add_ports(Call *call, const Element *element) {
    for (size_t k = 0; k < element->port_count; k++)
        add_port(call, element->ports[k]);
    return block_value(this_block(call));
}

Value add_pin(Call *call, Node *node) {
    Block *const block = this_block(call);
    LIST_PUSH(call->context, block->pins, node);
    return block_value(block);
}

// The maths inside a library block is that block's own.
Ir *begin_signal(Call *call) {
    Origin *const maker = call->interpreter->maker;
    const bool is_inside_maker = call->is_from_library && maker && is_same_place(maker->span, call->span);
    if (call->block)
        return call->ir;
    if (!call->maths)
        call->maths = is_inside_maker ? maker : new_origin(call->interpreter, call_name(call), call->span);
    call->ir->origin = call->maths;
    return call->ir;
}

void *shared_state(Call *call, const char *key, size_t size) {
    Map *const states = &call->interpreter->shared_states;
    if (!map_get(states, key))
        map_put(call->context, states, key, allocate(call->context, 1, size));
    return map_get(states, key);
}

void defer(Call *call, void (*finish)(Model *model, void *data), void *data) {
    const Deferred deferred = {finish, data, call->ir->origin, call->ir->clock};
    LIST_PUSH(call->context, call->interpreter->deferred, deferred);
}

bool is_in_signal_branch(const Call *call) {
    return call->interpreter->signal_branch != 0;
}
