// What to say about a name that means nothing.
#include "eval/scope.h"
#include "runtime/number.h"
#include "support/suggestion.h"

#include <ctype.h>
#include <string.h>

// Names that people bring along from other languages.
static const char *advice_for_foreign(const char *name) {
    static const char *const advice[][2] = {
        {"defmacro", "There are no macros. A `defun` that returns a `.macro` makes a new kind of block."},
        {"define", "Write (defun name (parameters) body...) or (defparameter name value)."},
        {"do", "Use `loop`, `dotimes` or `dolist`."},
        {"while", "Write (loop while test do ...)."},
        {"load", "Write (include \"file.blk\")."},
        {"pow", "Write (expt base power)."},
        {"^", "Write (expt base power)."},
        {"ln", "Write (log x)."},
        {"values", "A function has one result: return a list."},
        {".resistor", "Write (.R ohms)."},
        {".capacitor", "Write (.C farads)."},
        {".inductor", "Write (.L henries)."},
        {".gain", "Write (.coeff k)."},
    };
    for (size_t k = 0; k < COUNT_OF(advice); k++)
        if (strcmp(name, advice[k][0]) == 0)
            return advice[k][1];
    return NULL;
}

static const char *nearest_variable(Interpreter *interpreter, const char *name, Scope *scope) {
    Nearest nearest = {.wrong = name};
    for (; scope; scope = scope->parent)
        for (const Binding *binding = scope->bindings; binding; binding = binding->next)
            if (!strchr(binding->symbol->name, ' '))
                nearest_offer(&nearest, binding->symbol->name);
    FOR_EACH (Symbol, symbol, interpreter->symbols.all)
        if (symbol->meaning &&
            (symbol->meaning->variables[SPACE_USER] || symbol->meaning->variables[SPACE_LIBRARY]))
            nearest_offer(&nearest, symbol->name);
    return suggestion_advice(interpreter->context, &nearest);
}

static const char *nearest_function(Interpreter *interpreter, const char *name, Scope *scope) {
    Nearest nearest = {.wrong = name};
    FOR_EACH (Symbol, symbol, interpreter->symbols.all) {
        const Function *const function = find_function(interpreter, symbol, SPACE_USER, scope);
        if (function && (function->help || function != symbol->meaning->functions[SPACE_LIBRARY]))
            nearest_offer(&nearest, function->name);
    }
    return suggestion_advice(interpreter->context, &nearest);
}

// As in `47 nF`.
static bool is_detached_unit(Context *context, const Form *name) {
    const char *const text = name->span.source->text + name->span.offset;
    double number = 0;
    return name->span.offset >= 2 && text[-1] == ' ' && isdigit((unsigned char)text[-2]) &&
           parse_number(format_string(context, "1%s", form_spelling(context, name)), &number);
}

void fail_unknown_variable(Interpreter *interpreter, const Form *name, Scope *scope) {
    const char *const spelling = form_spelling(interpreter->context, name);
    const Function *const function = find_function(interpreter, name->symbol, space_of(name), scope);
    if (function)
        fail_at(interpreter, name->span,
                "`%s` is a %s, not a variable\nWrite (%s ...) to call it, or #'%s to pass it on.", spelling,
                spelling[0] == '.' ? "kind of block" : "function", spelling, spelling);
    const char *advice = is_detached_unit(interpreter->context, name)
                             ? "\nIf it is a prefix or a unit, write it without a space, as in 47nF."
                             : nearest_variable(interpreter, name->symbol->name, scope);
    if (!*advice)
        advice = format_string(interpreter->context,
                               "\nBind it before it is used. If it is meant as a word, write '%s.", spelling);
    fail_at(interpreter, name->span, "unknown variable `%s`%s", spelling, advice);
}

static const char *function_advice(Interpreter *interpreter, const Symbol *symbol, Scope *scope) {
    Context *const context = interpreter->context;
    const char *const name = symbol->name;
    const Symbol *const dotted = map_get(&interpreter->symbols.by_name, format_string(context, ".%s", name));
    const Function *const block = dotted ? find_function(interpreter, dotted, SPACE_USER, scope) : NULL;
    const char *const foreign = advice_for_foreign(name);
    if (scope_find(interpreter, scope, symbol) || (symbol->meaning && symbol->meaning->variables[SPACE_USER]))
        return format_string(context,
                             "\nIt is a variable: write it without parentheses, or (funcall %s ...) "
                             "if it holds a function.",
                             name);
    if (block)
        return format_string(context, "\nDid you mean `%s`?", block->name);
    if (foreign)
        return format_string(context, "\n%s", foreign);
    const char *const nearest = nearest_function(interpreter, name, scope);
    return *nearest ? nearest : "\n`blockc help` lists what there is. Define your own before it is called.";
}

void fail_unknown_function(Interpreter *interpreter, const Symbol *symbol, Span span, Scope *scope) {
    fail_at(interpreter, span, "unknown %s `%.200s`%s", symbol->name[0] == '.' ? "block" : "function",
            symbol->name, function_advice(interpreter, symbol, scope));
}
