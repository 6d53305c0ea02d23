// Scopes are reused once they close, so that a long loop takes no more memory than a short one.
#include "eval/scope.h"

enum { LARGEST_UNINDEXED = 16, SCOPES_PER_STEP = 4 };

Scope *scope_open(Interpreter *interpreter, Scope *parent) {
    Scope *scope = interpreter->spare_scopes;
    if (scope)
        interpreter->spare_scopes = scope->parent;
    else
        scope = NEW(interpreter->context, Scope);
    *scope = (Scope){.parent = parent};
    return scope;
}

void scope_close(Interpreter *interpreter, Scope *scope) {
    if (scope->is_captured)
        return;
    while (scope->bindings) {
        Binding *const binding = scope->bindings;
        scope->bindings = binding->next;
        binding->next = interpreter->spare_bindings;
        interpreter->spare_bindings = binding;
    }
    scope->parent = interpreter->spare_scopes;
    interpreter->spare_scopes = scope;
}

void scope_capture(Scope *scope) {
    for (; scope && !scope->is_captured; scope = scope->parent)
        scope->is_captured = true;
}

Scope *scope_continue(Interpreter *interpreter, Scope *scope) {
    return scope->is_captured ? scope_open(interpreter, scope) : scope;
}

static void index_scope(Context *context, Scope *scope) {
    for (Binding *binding = scope->bindings; binding; binding = binding->next)
        if (!map_get(&scope->index, binding->symbol->name))
            map_put(context, &scope->index, binding->symbol->name, binding);
}

Binding *scope_bind(Interpreter *interpreter, Scope *scope, Symbol *symbol, Value value) {
    Binding *binding = interpreter->spare_bindings;
    if (binding)
        interpreter->spare_bindings = binding->next;
    else
        binding = NEW(interpreter->context, Binding);
    *binding = (Binding){symbol, value, interpreter->signal_branch, scope->bindings};
    scope->bindings = binding;
    meaning_of(interpreter, symbol)->has_been_local = true;
    if (scope->index.count)
        map_put(interpreter->context, &scope->index, symbol->name, binding);
    else if (++scope->count > LARGEST_UNINDEXED)
        index_scope(interpreter->context, scope);
    return binding;
}

static Binding *find_here(const Scope *scope, const Symbol *symbol) {
    if (scope->index.count)
        return map_get(&scope->index, symbol->name);
    Binding *binding = scope->bindings;
    while (binding && binding->symbol != symbol)
        binding = binding->next;
    return binding;
}

Symbol *expect_name(Interpreter *interpreter, const Form *form) {
    if (form->kind != FORM_SYMBOL || is_keyword(form->symbol) || form_is(form, "nil"))
        fail_at(interpreter, form->span, "a name belongs here, not `%s`",
                form_spelling(interpreter->context, form));
    return form->symbol;
}

static void bind_items(Interpreter *interpreter, Scope *scope, const Form *pattern, Value value) {
    if (!is_list(value))
        fail_at(interpreter, pattern->span, "these names need a list to take apart, not %s",
                describe_value(interpreter->context, value));
    spend(interpreter, pattern->list.count);
    for (size_t k = 0; k < pattern->list.count; k++) {
        const Form *const part = pattern->list.items[k];
        if (k + 2 == pattern->list.count && (form_is(part, ".") || form_is(part, "&rest"))) {
            scope_bind_pattern(interpreter, scope, pattern->list.items[k + 1], value);
            return;
        }
        if (!form_is(part, "nil"))
            scope_bind_pattern(interpreter, scope, part, value.kind == VALUE_CONS ? value.cons->first : NIL);
        value = list_tail(value, 1);
    }
}

void scope_bind_pattern(Interpreter *interpreter, Scope *scope, const Form *pattern, Value value) {
    if (pattern->kind == FORM_LIST) {
        bind_items(interpreter, scope, pattern, value);
        return;
    }
    Symbol *const symbol = expect_name(interpreter, pattern);
    Binding *const held = find_here(scope, symbol);
    if (held)
        held->value = value;
    else
        scope_bind(interpreter, scope, symbol, value);
}

Binding *scope_find(Interpreter *interpreter, Scope *scope, const Symbol *symbol) {
    if (!symbol->meaning || !symbol->meaning->has_been_local)
        return NULL;
    Binding *binding = NULL;
    size_t searched = 0;
    for (; scope && !binding; scope = scope->parent, searched++)
        binding = find_here(scope, symbol);
    if (searched >= SCOPES_PER_STEP)
        spend(interpreter, searched / SCOPES_PER_STEP);
    return binding;
}

Value *find_variable(Interpreter *interpreter, const Form *name, Scope *scope) {
    Binding *const binding = scope_find(interpreter, scope, name->symbol);
    const Meaning *const meaning = name->symbol->meaning;
    if (binding || !meaning)
        return binding ? &binding->value : NULL;
    Value *const own = meaning->variables[space_of(name)];
    return own ? own : meaning->variables[SPACE_LIBRARY];
}

Function *find_function(Interpreter *interpreter, const Symbol *symbol, Space space, Scope *scope) {
    const Meaning *const meaning = symbol->meaning;
    if (!meaning)
        return NULL;
    const Binding *const local =
        meaning->local_function ? scope_find(interpreter, scope, meaning->local_function) : NULL;
    if (local)
        return local->value.function;
    return meaning->functions[space] ? meaning->functions[space] : meaning->functions[SPACE_LIBRARY];
}

Function *named_function(Interpreter *interpreter, const Symbol *symbol, Space space, Span span,
                         Scope *scope) {
    Function *const function = find_function(interpreter, symbol, space, scope);
    if (!function)
        fail_unknown_function(interpreter, symbol, span, scope);
    if (function->primitive && function->primitive->special)
        fail_at(interpreter, span, "`%s` is a special form, not a function\nWrap it in a `lambda`.",
                function->name);
    return function;
}
