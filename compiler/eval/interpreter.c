// Sets an evaluation up, keeps it within its limits, and places its faults.
#include "eval/interpreter.h"

#include "support/large_stack.h"

#include <math.h>

// Leaves the later passes room to work in.
#define MEMORY_LIMIT ((size_t)3 << 29)

Meaning *meaning_of(Interpreter *interpreter, Symbol *symbol) {
    if (!symbol->meaning)
        symbol->meaning = NEW(interpreter->context, Meaning);
    return symbol->meaning;
}

Space space_of(const Form *form) {
    return form->span.source->is_library ? SPACE_LIBRARY : SPACE_USER;
}

void define_family(Interpreter *interpreter, const Family *family) {
    for (size_t k = 0; k < family->count; k++) {
        const Primitive *const primitive = &family->primitives[k];
        Function *const function = NEW(interpreter->context, Function);
        *function = (Function){primitive->name, primitive->help, family->title, .primitive = primitive};
        Meaning *const meaning = meaning_of(interpreter, intern(&interpreter->symbols, primitive->name));
        if (meaning->functions[SPACE_LIBRARY])
            fail(interpreter->context, (Span){0}, "`%s` is built in twice", primitive->name);
        meaning->functions[SPACE_LIBRARY] = function;
        if (function->help)
            LIST_PUSH(interpreter->context, interpreter->documented, function);
    }
}

static void define_constant(Interpreter *interpreter, const char *name, Value value) {
    Value *const variable = NEW(interpreter->context, Value);
    *variable = value;
    meaning_of(interpreter, intern(&interpreter->symbols, name))->variables[SPACE_LIBRARY] = variable;
}

Interpreter *interpreter_new(Context *context, uintptr_t stack_limit) {
    static const Family *const families[] = {&file_family,      &variable_family, &function_family,
                                             &quotation_family, &control_family,  &loop_family,
                                             &list_family,      &maths_family,    &text_family};
    Interpreter *const interpreter = NEW(context, Interpreter);
    interpreter->context = interpreter->symbols.context = context;
    interpreter->model = model_new(context);
    interpreter->files = NEW(context, PathList);
    interpreter->stack_limit = stack_limit;
    for (size_t k = 0; k < COUNT_OF(families); k++)
        define_family(interpreter, families[k]);
    define_constant(interpreter, "nil", NIL);
    define_constant(interpreter, "t", number_value(1));
    define_constant(interpreter, "pi", number_value(M_PI));
    define_constant(interpreter, "gnd", node_value(model_ground(interpreter->model)));
    return interpreter;
}

Span locate(const Interpreter *interpreter, Span span) {
    const bool is_hidden = !span.source || span.source->is_library;
    return is_hidden && interpreter->library_call ? interpreter->library_call->span : span;
}

void fail_at(const Interpreter *interpreter, Span span, const char *format, ...) {
    Text text = {.context = interpreter->context};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    const Span located = locate(interpreter, span);
    if (span.source && located.source != span.source)
        text_printf(&text, "\nThis arose inside %s (the library's %s, line %zu).",
                    interpreter->library_call->name, span.source->path, span_line(span));
    fail(interpreter->context, located, "%s", text_string(&text));
}

void spend(Interpreter *interpreter, size_t steps) {
    if (steps > STEP_LIMIT - interpreter->steps)
        fail_at(interpreter, interpreter->place,
                "evaluation takes too long: it is past the limit of 200 million steps\n"
                "Look for a loop that never ends.");
    interpreter->steps += steps;
    if (interpreter->context->allocated > MEMORY_LIMIT)
        fail_at(interpreter, interpreter->place,
                "evaluation takes too much memory: it is past the limit of 1.5 GiB\n"
                "Look for a loop that never ends. Grow long lists with `push` or `collect`, not `append`.");
}

void check_stack(const Interpreter *interpreter) {
    if (stack_is_past(interpreter->stack_limit))
        fail_at(interpreter, interpreter->place,
                "recursion is too deep: it has reached the limit of the stack\n"
                "Make sure that it ends, or use a loop.");
}

void push_argument(Interpreter *interpreter, Argument argument) {
    if (interpreter->stack.count < interpreter->stack.capacity)
        interpreter->stack.items[interpreter->stack.count++] = argument;
    else
        LIST_PUSH(interpreter->context, interpreter->stack, argument);
}

Arguments arguments_since(const Interpreter *interpreter, size_t base) {
    const size_t count = interpreter->stack.count - base;
    return (Arguments){count ? interpreter->stack.items + base : NULL, count};
}

void push_items(Interpreter *interpreter, Value list, Span span) {
    spend(interpreter, list_length(list));
    for (; list.kind == VALUE_CONS; list = list.cons->rest)
        push_argument(interpreter, (Argument){list.cons->first, .span = span});
}

Value pop_list(Interpreter *interpreter, size_t base, Value tail) {
    while (interpreter->stack.count > base)
        tail = cons(interpreter, interpreter->stack.items[--interpreter->stack.count].value, tail);
    return tail;
}
