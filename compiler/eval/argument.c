// Fetches and converts a primitive's arguments, and says what is wrong with them.
#include "eval/scope.h"

#include <math.h>
#include <string.h>
#include <strings.h>

Argument argument(const Call *call, const char *name) {
    for (size_t k = 0; k < call->named.count; k++)
        if (strcmp(call->named.items[k].name, name) == 0)
            return call->named.items[k];
    fail(call->context, call->span, "internal error: %s has no parameter `%s`", call->function->name, name);
}

bool has_argument(const Call *call, const char *name) {
    return !is_nil(argument(call, name).value);
}

const char *call_name(const Call *call) {
    return call->is_from_library ? call->interpreter->library_call->name : call->function->name;
}

// Inside the library, the user's own argument that was passed on, if any; by the same name if possible.
static Argument as_user_wrote(const Call *call, Argument inner) {
    if (!call->is_from_library)
        return inner;
    const Arguments outer = call->interpreter->library_call->arguments;
    Argument found = {inner.value, call->span, .name = NULL};
    for (size_t k = 0; k < outer.count; k++) {
        const Argument candidate = outer.items[k];
        const bool is_namesake = inner.name && strcmp(candidate.name, inner.name) == 0;
        if (is_same(candidate.value, inner.value) && (is_namesake || !found.name))
            found = candidate;
    }
    return found;
}

Span argument_span(const Call *call, Argument argument) {
    return locate(call->interpreter, as_user_wrote(call, argument).span);
}

static const char *subject(const Call *call, Argument argument) {
    const Argument written = as_user_wrote(call, argument);
    if (written.name)
        return format_string(call->context, "%s`%s` of %s", written.is_item ? "an item in " : "",
                             written.name, call_name(call));
    return format_string(call->context, "%s %s", call->is_from_library ? "a value in" : "an argument of",
                         call_name(call));
}

void fail_argument(const Call *call, Argument argument, const char *format, ...) {
    Text text = {.context = call->context};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    fail(call->context, argument_span(call, argument), "%s %s", subject(call, argument), text_string(&text));
}

static const char *type_advice(Argument argument) {
    const Value value = argument.value;
    if (argument.is_item && (value.kind == VALUE_SYMBOL || value.kind == VALUE_CONS))
        return "\nNothing inside a quoted list is evaluated: to compute items, write (list a b ...).";
    return "";
}

void fail_type(const Call *call, Argument argument, const char *wanted) {
    fail_argument(call, argument, "must be %s, not %s%s", wanted,
                  describe_value(call->context, argument.value), type_advice(argument));
}

void require_argument(Call *call, Argument argument, Expr *holds, const char *wanted) {
    Ir *const ir = call->ir;
    if (ir_is(holds, 0))
        fail_type(call, argument, wanted);
    if (ir_is_constant(holds))
        return;
    Expr *const value = as_signal(call, argument);
    ir_require(ir, ir_select(ir, ir_varies(ir, holds), ir_constant(ir, 1), holds),
               ir_select(ir, ir_varies(ir, value), ir_constant(ir, 0), value),
               format_string(call->context, "%s must be %s, not {}", subject(call, argument), wanted));
}

Expr *as_signal(Call *call, Argument argument) {
    const Value value = argument.value;
    if (value.kind == VALUE_NUMBER)
        return ir_constant(call->ir, value.number);
    Expr *const signal = signal_of(value);
    if (!signal && value.kind == VALUE_BLOCK && value.block->ports.count)
        fail_argument(call, argument,
                      "must be a signal, but %s has no output\n"
                      "Read a port with (.voltage p) or (.current p), and join ports with .par or .ser.",
                      describe_value(call->context, value));
    if (value.kind == VALUE_NODE)
        fail_argument(call, argument, "must be a signal, not %s\nRead its potential with (.voltage node).",
                      describe_value(call->context, value));
    if (value.kind == VALUE_CONS && signal_of(value.cons->first))
        fail_argument(call, argument, "must be one signal, not %s\nAdd them up with (apply #'+ list).",
                      describe_value(call->context, value));
    if (!signal)
        fail_type(call, argument, "a number or a signal");
    return signal;
}

Expr *signal_argument(Call *call, const char *name) {
    return as_signal(call, argument(call, name));
}

double as_number(Call *call, Argument argument) {
    if (signal_of(argument.value))
        fail_argument(call, argument,
                      "must be a number, not a signal\nIt is needed while the patch is compiled.");
    if (argument.value.kind != VALUE_NUMBER || !isfinite(argument.value.number))
        fail_type(call, argument, "a number");
    return argument.value.number;
}

size_t as_whole(Call *call, Argument argument, size_t least, size_t most) {
    const double number = as_number(call, argument);
    const double largest = fmin((double)most, 0x1p53);
    if (number != floor(number) || number < (double)least || number > largest)
        fail_type(call, argument,
                  most == SIZE_MAX && number <= largest
                      ? format_string(call->context, "a whole number from %zu up", least)
                      : format_string(call->context, "a whole number from %zu to %.0f", least, largest));
    return (size_t)number;
}

const char *as_text(Call *call, Argument argument) {
    if (argument.value.kind == VALUE_SYMBOL)
        return argument.value.symbol->name;
    if (argument.value.kind != VALUE_STRING)
        fail_type(call, argument, "a string");
    return argument.value.string;
}

size_t as_choice(Call *call, Argument argument, const char *const *choices) {
    const bool is_text = argument.value.kind == VALUE_SYMBOL || argument.value.kind == VALUE_STRING;
    const char *const word = is_text ? as_text(call, argument) : "";
    for (size_t k = 0; choices[k]; k++)
        if (strcasecmp(word + (*word == ':'), choices[k]) == 0)
            return k;
    Text wanted = {.context = call->context};
    for (size_t k = 0; choices[k]; k++)
        text_printf(&wanted, "%s'%s", k == 0 ? "" : choices[k + 1] ? ", " : " or ", choices[k]);
    fail_type(call, argument, text_string(&wanted));
}

Function *as_function(Call *call, Argument argument) {
    const Value value = argument.value;
    if (value.kind == VALUE_FUNCTION)
        return value.function;
    if (value.kind != VALUE_SYMBOL)
        fail_type(call, argument, "a function, such as #'tanh or (lambda (x) ...)");
    const Space space = value.is_from_library ? SPACE_LIBRARY : SPACE_USER;
    return named_function(call->interpreter, value.symbol, space, argument.span, NULL);
}

Block *as_block(Call *call, Argument argument) {
    if (argument.value.kind != VALUE_BLOCK)
        fail_type(call, argument, "a block");
    return argument.value.block;
}

Node *as_node(Call *call, Argument argument) {
    if (argument.value.kind == VALUE_NUMBER)
        fail_argument(call, argument,
                      "must be a node, not %s\nNodes have names, given by `with-nodes`; the ground is `gnd`.",
                      describe_value(call->context, argument.value));
    if (argument.value.kind != VALUE_NODE)
        fail_type(call, argument, "a node");
    return argument.value.node;
}

Port *as_port(Call *call, Argument argument) {
    const Value value = argument.value;
    const size_t count = value.kind == VALUE_BLOCK ? value.block->ports.count : 0;
    if (count > 1)
        fail_argument(call, argument, "must be one port, but %s has %zu\nPick one with (port block k).",
                      describe_value(call->context, value), count);
    if (count == 0 && (signal_of(value) || value.kind == VALUE_NUMBER))
        fail_argument(call, argument,
                      "must be a port, not %s\n"
                      "A signal enters a network through a source, (.E x) or (.J x); a resistor is (.R x).",
                      describe_value(call->context, value));
    if (count == 0 && value.kind == VALUE_BLOCK && value.block->at)
        fail_argument(call, argument,
                      "must be a port, not all of %s\nMake a port on it with (at body place...).",
                      describe_value(call->context, value));
    if (count == 0)
        fail_type(call, argument, "a port");
    return value.block->ports.items[0];
}

Arguments as_list(Call *call, Argument argument) {
    const size_t base = call->interpreter->stack.count;
    spend(call->interpreter, list_length(argument.value));
    Value list = argument.value;
    for (; list.kind == VALUE_CONS; list = list.cons->rest)
        push_argument(call->interpreter,
                      (Argument){list.cons->first, argument.span, argument.name, true, true});
    if (!is_nil(list))
        fail_type(call, argument, "a list");
    return arguments_since(call->interpreter, base);
}

Arguments as_one_or_more(Call *call, Argument argument) {
    if (is_list(argument.value))
        return as_list(call, argument);
    push_argument(call->interpreter, argument);
    return arguments_since(call->interpreter, call->interpreter->stack.count - 1);
}

ExprList as_signals(Call *call, Argument argument) {
    const Arguments items = as_list(call, argument);
    if (!items.count)
        fail_type(call, argument, "a list of at least one number");
    const ExprList signals = {NEW_ARRAY(call->context, Expr *, items.count), items.count, items.count};
    for (size_t k = 0; k < items.count; k++)
        signals.items[k] = as_signal(call, items.items[k]);
    return signals;
}

SignalMatrix as_matrix(Call *call, Argument argument, size_t columns) {
    const Arguments rows = as_list(call, argument);
    if (!rows.count || rows.items[0].value.kind != VALUE_CONS)
        fail_type(call, argument, "a list of rows, such as '((1 2) (3 4))");
    SignalMatrix matrix = {rows.count, columns ? columns : list_length(rows.items[0].value), NULL};
    matrix.cells = allocate(call->context, matrix.rows, matrix.columns * sizeof(Expr *));
    for (size_t row = 0; row < rows.count; row++) {
        const Arguments cells = as_list(call, rows.items[row]);
        if (cells.count != matrix.columns)
            fail_argument(call, argument, "needs %zu numbers in each row, but row %zu has %zu",
                          matrix.columns, row + 1, cells.count);
        for (size_t column = 0; column < cells.count; column++)
            matrix.cells[row * matrix.columns + column] = as_signal(call, cells.items[column]);
    }
    return matrix;
}

Value make_list(Interpreter *interpreter, Arguments items) {
    Value list = NIL;
    for (size_t k = items.count; k-- > 0;)
        list = cons(interpreter, items.items[k].value, list);
    return list;
}
