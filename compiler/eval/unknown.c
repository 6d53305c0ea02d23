// What to say about a name that means nothing.
#include "eval/scope.h"
#include "runtime/number.h"
#include "support/suggestion.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { SHORTEST_WORD = 3, MOST_MENTIONS = 12 };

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
        {".square-osc", "Write (signum (.sin-osc :freq hz)); it aliases."},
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

// Whole, or in the plural.
static bool has_word(const char *text, const char *word) {
    const size_t length = strlen(word);
    for (const char *at = text; *at; at++)
        if ((at == text || !isalpha((unsigned char)at[-1])) && strncasecmp(at, word, length) == 0 &&
            !isalpha((unsigned char)at[length + (at[length] == 's')]))
            return true;
    return false;
}

const char *mention_advice(Interpreter *interpreter, const char *name) {
    const char *const word = name + (*name == '.');
    if (strlen(word) < SHORTEST_WORD)
        return "";
    Text names = {.context = interpreter->context};
    size_t count = 0;
    FOR_EACH (Function, entry, interpreter->documented)
        if ((has_word(entry->name, word) || has_word(entry->help, word) || has_word(entry->family, word)) &&
            count++ < MOST_MENTIONS)
            text_printf(&names, " %s", entry->name);
    if (!count)
        return "";
    return format_string(interpreter->context, "\nThe word is in the help of:%s%s", text_string(&names),
                         count > MOST_MENTIONS ? " and more" : "");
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
    if (function && spelling[0] == '.')
        fail_at(interpreter, name->span,
                "`%s` is a kind of block, not a variable\nWrite (%s ...) to make one, or #'%s to pass it on.",
                spelling, spelling, spelling);
    if (function)
        fail_at(interpreter, name->span,
                "`%s` is a function, not a variable\n"
                "Write (%s ...) to call it, #'%s to pass it on, or '%s for the word.",
                spelling, spelling, spelling, spelling);
    if (strncmp(spelling, "//", 2) == 0 || strncmp(spelling, "/*", 2) == 0)
        fail_at(interpreter, name->span,
                "unknown variable `%s`\nComments are written `; ...` or `#| ... |#`.", spelling);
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
                             "if it holds a function.\nAn operator comes first, as in (* a b).",
                             name);
    if (block)
        return format_string(context, "\nDid you mean `%s`?", block->name);
    if (foreign)
        return format_string(context, "\n%s", foreign);
    const char *const near = format_string(context, "%s%s", nearest_function(interpreter, name, scope),
                                           *name == '.' ? mention_advice(interpreter, name) : "");
    return *near ? near : "\n`blockc help` lists what there is. Define your own before it is called.";
}

void fail_unknown_function(Interpreter *interpreter, const Symbol *symbol, Span span, Scope *scope) {
    fail_at(interpreter, span, "unknown %s `%.200s`%s", symbol->name[0] == '.' ? "block" : "function",
            symbol->name, function_advice(interpreter, symbol, scope));
}
