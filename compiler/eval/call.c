// Calls functions, and keeps track of which block is being made and where the user asked for it.
#include "eval/scope.h"

enum { RECURSION_LIMIT = 10000, BLOCK_LIMIT = 1000000 };

static bool is_block_name(const char *name) {
    return name[0] == '.';
}

Origin *new_origin(Interpreter *interpreter, const char *kind, Span span) {
    spend(interpreter, 4 * STEPS_PER_ALLOCATION);
    Origin *const origin = NEW(interpreter->context, Origin);
    *origin = (Origin){.kind = kind, .span = locate(interpreter, span), .parent = interpreter->maker};
    return origin;
}

void name_value(Interpreter *interpreter, Value value, const Form *name) {
    if (name->kind != FORM_SYMBOL || space_of(name) == SPACE_LIBRARY)
        return;
    if (value.kind == VALUE_NODE && !value.node->name)
        value.node->name = name->symbol->name;
    Origin *origin = value.kind == VALUE_BLOCK ? value.block->origin : NULL;
    if (value.kind == VALUE_SIGNAL && value.signal->is_draft)
        origin = (Origin *)value.signal->origin; // every origin is made by new_origin, and writable
    Origin *const maker = interpreter->last_made.origin;
    if (origin && maker && !maker->name && is_same(value, interpreter->last_made.result))
        maker->name = name->symbol->name;
    for (; origin && !origin->name; origin = is_in_library_block(origin) ? (Origin *)origin->parent : NULL)
        origin->name = name->symbol->name;
}

static Value call_primitive(Call *call, const Signature *signature) {
    Interpreter *const interpreter = call->interpreter;
    for (size_t k = signature->required; k < call->named.count; k++) {
        const Form *const fallback = signature->parameters.items[k].fallback;
        if (fallback && is_nil(call->named.items[k].value))
            call->named.items[k].value = evaluate_form(interpreter, fallback, NULL);
    }
    const Origin *const outer = call->ir->origin;
    if (is_block_name(call->function->name)) {
        if (++interpreter->block_count > BLOCK_LIMIT)
            fail(call->context, call->span, "the patch has more blocks than the limit of 1,000,000");
        this_block(call);
    }
    call->variant = call->function->primitive->variant;
    const Value result = call->function->primitive->build(call);
    call->ir->origin = outer;
    return result;
}

// A default sees the parameters before it.
static Scope *bind_parameters(Call *call, const Signature *signature) {
    Interpreter *const interpreter = call->interpreter;
    Scope *scope = scope_open(interpreter, call->function->scope);
    if (signature->rest)
        scope_bind_pattern(interpreter, scope, signature->rest, make_list(interpreter, call->rest));
    for (size_t k = 0; k < call->named.count; k++) {
        const Parameter *const parameter = &signature->parameters.items[k];
        const Argument given = call->named.items[k];
        const bool is_nil_for_library = is_nil(given.value) && call->function->family;
        const bool uses_default = parameter->fallback && (!given.is_given || is_nil_for_library);
        const Value value =
            uses_default ? evaluate_form(interpreter, parameter->fallback, scope) : given.value;
        scope = scope_continue(interpreter, scope);
        bind_variable(interpreter, scope, parameter->pattern, value);
        if (parameter->given_flag)
            scope_bind_pattern(interpreter, scope, parameter->given_flag, number_value(given.is_given));
    }
    return scope;
}

static Value run_body(Call *call, Signature *signature) {
    Interpreter *const interpreter = call->interpreter;
    if (signature->active_calls++ > RECURSION_LIMIT)
        fail(call->context, call->span,
             "recursion in `%s` is deeper than the limit of 10,000\n"
             "Make sure that it ends. A condition on a signal cannot end it, since both branches are built.",
             call->function->name);
    const size_t rebound_before = interpreter->rebound.count;
    Scope *const scope = bind_parameters(call, signature);
    const Value result = run_and_unbind(interpreter, call->function->body, scope, rebound_before);
    signature->active_calls--;
    if (result.kind == VALUE_EXIT && interpreter->exit.from &&
        interpreter->exit.from == call->function->symbol)
        return interpreter->exit.value;
    return refuse_exit(interpreter, result);
}

static Value call_defined(Call *call, Signature *signature) {
    Interpreter *const interpreter = call->interpreter;
    const LibraryCall *const outer_call = interpreter->library_call;
    Origin *const outer_maker = interpreter->maker;
    const LibraryCall library_call = {call->function->name, call->span, call->named};
    if (space_of(call->function->parameters) == SPACE_LIBRARY && !call->is_from_library)
        interpreter->library_call = &library_call;
    if (is_block_name(call->function->name))
        interpreter->maker = new_origin(interpreter, call->function->name, call->span);
    const Value result = run_body(call, signature);
    if (interpreter->maker != outer_maker) {
        interpreter->last_made.origin = interpreter->maker;
        interpreter->last_made.result = result;
    }
    interpreter->maker = outer_maker;
    interpreter->library_call = outer_call;
    return result;
}

Value apply_function(Interpreter *interpreter, Function *function, Arguments arguments, Span span) {
    interpreter->place = span;
    check_stack(interpreter);
    Call call = {.interpreter = interpreter,
                 .context = interpreter->context,
                 .model = interpreter->model,
                 .ir = interpreter->model->ir,
                 .function = function,
                 .span = locate(interpreter, span),
                 .written_at = span,
                 .is_from_library = span.source->is_library && interpreter->library_call};
    const size_t base = interpreter->stack.count;
    Signature *const signature = signature_of(interpreter, function);
    spend(interpreter, 1 + signature->parameters.count);
    match_arguments(&call, signature, arguments);
    const Value result =
        function->primitive ? call_primitive(&call, signature) : call_defined(&call, signature);
    interpreter->stack.count = base;
    return result;
}

Value apply_builtin(Interpreter *interpreter, const char *name, Value a, Value b, Span span) {
    Function *const function = intern(&interpreter->symbols, name)->meaning->functions[SPACE_LIBRARY];
    Argument arguments[] = {{a, .span = span}, {b, .span = span}};
    return apply_function(interpreter, function, (Arguments){arguments, 2}, span);
}

// Its function is kept, so that its parameters are read only once.
Value call_instead(Call *call, const Primitive *primitive, Arguments arguments) {
    Interpreter *const interpreter = call->interpreter;
    FOR_EACH (Function, function, interpreter->unlisted)
        if (function->primitive == primitive)
            return apply_function(interpreter, function, arguments, call->written_at);
    Function *const function = NEW(call->context, Function);
    *function = (Function){primitive->name, .primitive = primitive};
    LIST_PUSH(call->context, interpreter->unlisted, function);
    return apply_function(interpreter, function, arguments, call->written_at);
}

Value call_function(Call *call, Function *function, const Value *values, size_t count) {
    Interpreter *const interpreter = call->interpreter;
    const size_t base = interpreter->stack.count;
    for (size_t k = 0; k < count; k++)
        push_argument(interpreter, (Argument){values[k], .span = call->written_at});
    const Value result =
        apply_function(interpreter, function, arguments_since(interpreter, base), call->written_at);
    interpreter->stack.count = base;
    return result;
}
