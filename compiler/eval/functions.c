// Defining functions, and using them as values.
#include "eval/scope.h"
#include "reader/reader.h"

#include <string.h>

static Value function_value(Function *function) {
    return (Value){.kind = VALUE_FUNCTION, .function = function};
}

// `parts` are the parameter list and the body.
static Function *make_function(Interpreter *interpreter, const Form *form, Forms parts, Scope *scope) {
    if (!parts.count || (parts.items[0]->kind != FORM_LIST && !form_is(parts.items[0], "nil")))
        fail_syntax(interpreter, form, parts.count ? parts.items[0] : form, "needs a list of parameters");
    spend(interpreter, 4 * STEPS_PER_ALLOCATION);
    Function *const function = NEW(interpreter->context, Function);
    *function =
        (Function){"lambda", .parameters = parts.items[0], .body = forms_after(parts, 1), .scope = scope};
    scope_capture(scope);
    if (space_of(form) == SPACE_USER)
        signature_of(interpreter, function); // the library's wait for their first call, to start up faster
    return function;
}

static Function *make_named(Interpreter *interpreter, const Form *form, Forms parts, Scope *scope) {
    const Symbol *const symbol = expect_name(interpreter, parts.items[0]);
    Function *const function = make_function(interpreter, form, forms_after(parts, 1), scope);
    function->symbol = symbol;
    function->name =
        plain_spelling(interpreter->context, parts.items[0]->span.source->text + parts.items[0]->span.offset,
                       parts.items[0]->span.length);
    return function;
}

// A library file's first line, `;;; Title`, names its family.
static void add_to_library(Interpreter *interpreter, Function *function, const Form *name) {
    if (name->symbol->meaning->functions[SPACE_LIBRARY])
        fail(interpreter->context, name->span, "the library defines `%s` twice", function->name);
    const char *const title = name->span.source->text + strspn(name->span.source->text, "; ");
    function->family = plain_spelling(interpreter->context, title, strcspn(title, "\n"));
    if (function->body.count > 1 && function->body.items[0]->kind == FORM_STRING) {
        function->help = function->body.items[0]->string;
        LIST_PUSH(interpreter->context, interpreter->documented, function);
    }
}

static Value special_defun(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 2, SIZE_MAX);
    Function *const function = make_named(interpreter, form, parts, scope);
    Meaning *const meaning = meaning_of(interpreter, parts.items[0]->symbol);
    if (space_of(form) == SPACE_LIBRARY)
        add_to_library(interpreter, function, parts.items[0]);
    meaning->functions[space_of(form)] = function;
    return function_value(function);
}

static Value special_lambda(Interpreter *interpreter, const Form *form, Scope *scope) {
    return function_value(make_function(interpreter, form, forms_after(form->list, 1), scope));
}

static Value special_function(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Form *const name = special_arguments(interpreter, form, 1, 1).items[0];
    if (form_starts_with(name, "lambda"))
        return special_lambda(interpreter, name, scope);
    return function_value(
        named_function(interpreter, expect_name(interpreter, name), space_of(name), name->span, scope));
}

// A local function is bound like a variable, under a name that no variable can have.
static void bind_function(Interpreter *interpreter, Scope *scope, Symbol *symbol, Function *function) {
    Meaning *const meaning = meaning_of(interpreter, symbol);
    if (!meaning->local_function)
        meaning->local_function = intern(
            &interpreter->symbols, format_string(interpreter->context, FUNCTION_MARK "%s", symbol->name));
    scope_bind(interpreter, scope, meaning->local_function, function_value(function));
}

static Value special_local_functions(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 1, SIZE_MAX);
    if (parts.items[0]->kind != FORM_LIST)
        fail_syntax(interpreter, form, parts.items[0], "needs a list of functions");
    Scope *const inner = scope_open(interpreter, scope);
    Scope *const seen = form_is(form->list.items[0], "labels") ? inner : scope;
    FOR_EACH (Form, definition, parts.items[0]->list) {
        if (definition->kind != FORM_LIST || definition->list.count < 2)
            fail_syntax(interpreter, form, definition, "needs a name and parameters for each function");
        Function *const function = make_named(interpreter, form, definition->list, seen);
        bind_function(interpreter, inner, definition->list.items[0]->symbol, function);
    }
    const Value result = execute_body(interpreter, forms_after(parts, 1), inner);
    scope_close(interpreter, inner);
    return result;
}

static Value special_return(Interpreter *interpreter, const Form *form, Scope *scope) {
    const size_t names = form_is(form->list.items[0], "return-from");
    const Forms parts = special_arguments(interpreter, form, names, names + 1);
    const Value value = parts.count > names ? evaluate_form(interpreter, parts.items[names], scope) : NIL;
    interpreter->exit.from = names ? expect_name(interpreter, parts.items[0]) : NULL;
    interpreter->exit.value = value;
    interpreter->exit.span = form->span;
    return (Value){.kind = VALUE_EXIT};
}

static Value special_ignored(Interpreter *interpreter, const Form *form, Scope *scope) {
    (void)interpreter, (void)form, (void)scope;
    return NIL;
}

static Value build_funcall(Call *call) {
    return apply_function(call->interpreter, as_function(call, call->named.items[0]), call->rest,
                          call->written_at);
}

static Value build_apply(Call *call) {
    Interpreter *const interpreter = call->interpreter;
    Function *const function = as_function(call, call->named.items[0]);
    if (!call->rest.count)
        fail_at(interpreter, call->written_at, "apply lacks its list of arguments\nWrite (apply #'+ list).");
    const size_t base = interpreter->stack.count;
    for (size_t k = 0; k + 1 < call->rest.count; k++)
        push_argument(interpreter, call->rest.items[k]);
    as_list(call, call->rest.items[call->rest.count - 1]); // pushes the items too
    return apply_function(interpreter, function, arguments_since(interpreter, base), call->written_at);
}

static const Primitive primitives[] = {
    {"defun", "name (parameters...) body...",
     "Defines a function. Parameters may include `&optional`, `&rest` and `&key`, with `(name default)`.",
     .special = special_defun},
    {"lambda", "(parameters...) body...", "A function without a name.", .special = special_lambda},
    {"function", "name", "The function of that name, as a value; `#'name` for short.",
     .special = special_function},
    {FUNCTION_MARK, "name", NULL, .special = special_function},
    {"flet", "((name (parameters...) body...)...) body...", "Defines functions for the body alone.",
     .special = special_local_functions},
    {"labels", "((name (parameters...) body...)...) body...",
     "As `flet`, but the functions can call themselves and each other.", .special = special_local_functions},
    {"funcall", "function &rest arguments", "Calls a function that is held as a value.",
     .build = build_funcall},
    {"apply", "function &rest arguments", "As `funcall`, but the last argument is a list of further ones.",
     .build = build_apply},
    {"return", "[value]", "Leaves the nearest loop.", .special = special_return},
    {"return-from", "name [value]", "Leaves the function of that name.", .special = special_return},
    {"declare", "anything...", "Does nothing.", .special = special_ignored},
    {"in-package", "anything...", "Does nothing.", .special = special_ignored},
};

const Family function_family = {"Functions", primitives, COUNT_OF(primitives)};
