// Binding, defining and assigning variables.
#include "eval/scope.h"

#include <math.h>
#include <string.h>

// ---- Binding

static Forms binding_list(Interpreter *interpreter, const Form *form, const Form *bindings) {
    if (form_is(bindings, "nil"))
        return (Forms){0};
    if (bindings->kind != FORM_LIST)
        fail_syntax(interpreter, form, bindings, "needs a list of bindings here, or () for none");
    spend(interpreter, bindings->list.count);
    return bindings->list;
}

static const Form *bound_pattern(Interpreter *interpreter, const Form *form, const Form *binding) {
    const bool is_pair = binding->kind == FORM_LIST;
    if (is_pair && binding->list.count > 2)
        fail_syntax(interpreter, form, binding->list.items[2],
                    "binds each name to one value, and this is a second one");
    const Form *const pattern = is_pair && binding->list.count ? binding->list.items[0] : binding;
    // `(patch (-> ...))` and `(let (x 1) ...)` would otherwise get a puzzling message, or none.
    const bool is_call =
        pattern->kind == FORM_SYMBOL && (pattern->symbol->name[0] == '.' || form_is(pattern, "->"));
    if (is_call || pattern->kind == FORM_NUMBER || (is_pair && !binding->list.count))
        fail_syntax(interpreter, form, binding,
                    "needs its bindings first, each as (name value), or () for none");
    return pattern;
}

static Value bound_value(Interpreter *interpreter, const Form *form, const Form *binding, Scope *scope) {
    const Form *const pattern = bound_pattern(interpreter, form, binding);
    if (binding->kind != FORM_LIST || binding->list.count < 2)
        return NIL;
    const Value value = evaluate_form(interpreter, binding->list.items[1], scope);
    name_value(interpreter, value, pattern);
    return value;
}

// `loop` and patterns bind even a `*name*` lexically, and inside them it must stay so, or it would be hidden.
void bind_variable(Interpreter *interpreter, Scope *scope, const Form *pattern, Value value) {
    const bool may_be_dynamic = pattern->kind == FORM_SYMBOL && space_of(pattern) == SPACE_USER;
    const Meaning *const meaning = may_be_dynamic ? pattern->symbol->meaning : NULL;
    if (!meaning || !meaning->is_dynamic || scope_find(interpreter, scope, pattern->symbol)) {
        scope_bind_pattern(interpreter, scope, pattern, value);
        return;
    }
    Value *const variable = meaning->variables[SPACE_USER];
    LIST_PUSH(interpreter->context, interpreter->rebound, ((Rebound){variable, *variable}));
    *variable = value;
}

Value run_and_unbind(Interpreter *interpreter, Forms body, Scope *scope, size_t rebound_before) {
    const Value result = execute_body(interpreter, body, scope);
    scope_close(interpreter, scope);
    while (interpreter->rebound.count > rebound_before) {
        const Rebound rebound = interpreter->rebound.items[--interpreter->rebound.count];
        *rebound.variable = rebound.outer;
    }
    return result;
}

Value execute_with_bindings(Interpreter *interpreter, const Form *form, const Form *bindings, Forms body,
                            Scope *scope) {
    const Forms list = binding_list(interpreter, form, bindings);
    const size_t rebound_before = interpreter->rebound.count;
    Scope *inner = scope_open(interpreter, scope);
    for (size_t k = 0; k < list.count; k++) {
        const Value value = bound_value(interpreter, form, list.items[k], inner);
        inner = scope_continue(interpreter, inner);
        bind_variable(interpreter, inner, bound_pattern(interpreter, form, list.items[k]), value);
    }
    return run_and_unbind(interpreter, body, inner, rebound_before);
}

static Value special_sequential_let(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 1, SIZE_MAX);
    return execute_with_bindings(interpreter, form, parts.items[0], forms_after(parts, 1), scope);
}

static Value special_let(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 1, SIZE_MAX);
    const Forms list = binding_list(interpreter, form, parts.items[0]);
    const size_t base = interpreter->stack.count;
    for (size_t k = 0; k < list.count; k++)
        push_argument(interpreter, (Argument){.value = bound_value(interpreter, form, list.items[k], scope)});
    const size_t rebound_before = interpreter->rebound.count;
    Scope *const inner = scope_open(interpreter, scope);
    for (size_t k = 0; k < list.count; k++)
        bind_variable(interpreter, inner, bound_pattern(interpreter, form, list.items[k]),
                      interpreter->stack.items[base + k].value);
    interpreter->stack.count = base;
    return run_and_unbind(interpreter, forms_after(parts, 1), inner, rebound_before);
}

static Value special_destructuring_bind(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 2, SIZE_MAX);
    const Value value = evaluate_form(interpreter, parts.items[1], scope);
    Scope *const inner = scope_open(interpreter, scope);
    scope_bind_pattern(interpreter, inner, parts.items[0], value);
    return run_and_unbind(interpreter, forms_after(parts, 2), inner, interpreter->rebound.count);
}

// ---- Globals

static Value *own_global(Interpreter *interpreter, const Form *name) {
    Value **const variable = &meaning_of(interpreter, name->symbol)->variables[space_of(name)];
    if (!*variable) {
        const Value *const shadowed = find_variable(interpreter, name, NULL);
        *variable = NEW(interpreter->context, Value);
        **variable = shadowed ? *shadowed : NIL;
    }
    return *variable;
}

static Value special_define(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 2, 3);
    const Form *const name = parts.items[0];
    Meaning *const meaning = meaning_of(interpreter, expect_name(interpreter, name));
    if (parts.count == 3 && parts.items[2]->kind != FORM_STRING)
        fail_syntax(interpreter, form, parts.items[2], "has too many arguments");
    if (form_is(form->list.items[0], "defvar") && meaning->variables[space_of(name)])
        return *meaning->variables[space_of(name)];
    const Value value = evaluate_form(interpreter, parts.items[1], scope);
    name_value(interpreter, value, name);
    *own_global(interpreter, name) = value;
    if (space_of(name) == SPACE_USER) {
        const char *const spelling = name->symbol->name;
        meaning->is_constant = form_is(form->list.items[0], "defconstant");
        meaning->is_dynamic =
            !meaning->is_constant && spelling[0] == '*' && spelling[strlen(spelling) - 1] == '*';
    }
    return value;
}

// ---- Assigning

static void refuse_in_branch(Interpreter *interpreter, const Form *place, size_t branch_of_place) {
    if (interpreter->signal_branch != branch_of_place)
        fail_at(interpreter, place->span,
                "an assignment cannot depend on a signal, since both branches are always built\n"
                "Put the condition inside: (setq x (if test a b)).");
}

static Value *variable_place(Interpreter *interpreter, const Form *name, Scope *scope, bool may_define) {
    Binding *const binding = scope_find(interpreter, scope, expect_name(interpreter, name));
    refuse_in_branch(interpreter, name, binding ? binding->signal_branch : 0);
    if (binding)
        return &binding->value;
    const bool is_known = find_variable(interpreter, name, NULL);
    if (!is_known && !may_define)
        fail_unknown_variable(interpreter, name, scope);
    if (!is_known && scope)
        warn(interpreter->context, locate(interpreter, name->span),
             "`%s` is not bound, so this makes a global variable\nBind it with `let` or `defparameter`.",
             name->symbol->name);
    if (is_known && name->symbol->meaning->is_constant && space_of(name) == SPACE_USER)
        fail_at(interpreter, name->span, "`%s` is a constant\nDefine it with `defparameter` to change it.",
                name->symbol->name);
    return own_global(interpreter, name);
}

static double place_index(Interpreter *interpreter, const Form *place, Scope *scope) {
    static const char *const accessors[] = {"first", "second", "third", "fourth", "fifth"};
    const size_t count = place->list.count;
    if (count == 3 && form_starts_with(place, "nth"))
        return evaluate_number(interpreter, place->list.items[1], scope);
    for (size_t k = 0; k < COUNT_OF(accessors); k++)
        if (count == 2 && form_starts_with(place, accessors[k]))
            return (double)k;
    if (count != 2 || !form_starts_with(place, "car"))
        fail_at(interpreter, place->span,
                "this cannot be assigned to\n"
                "A place is a variable, (nth k list), or (first list) to (fifth list).");
    return 0;
}

static Value *find_place(Interpreter *interpreter, const Form *place, Scope *scope, bool may_define) {
    if (place->kind != FORM_LIST)
        return variable_place(interpreter, place, scope, may_define);
    refuse_in_branch(interpreter, place, 0);
    const double index = place_index(interpreter, place, scope);
    const Value list = evaluate_list(interpreter, place->list.items[place->list.count - 1], scope);
    if (!(index >= 0 && index < (double)list_length(list)) || index != floor(index))
        fail_at(interpreter, place->span, "a list of %zu has no item %g", list_length(list), index);
    return &list_tail(list, (size_t)index).cons->first;
}

static Value special_set(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 2, SIZE_MAX);
    if (parts.count % 2)
        fail_syntax(interpreter, form, parts.items[parts.count - 1], "lacks a value for this");
    Value value = NIL;
    for (size_t k = 0; k < parts.count; k += 2) {
        value = evaluate_form(interpreter, parts.items[k + 1], scope);
        name_value(interpreter, value, parts.items[k]);
        *find_place(interpreter, parts.items[k], scope, true) = value;
    }
    return value;
}

static Value special_push(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 2, 2);
    const Value item = evaluate_form(interpreter, parts.items[0], scope);
    Value *const place = find_place(interpreter, parts.items[1], scope, false);
    if (!is_list(*place))
        fail_syntax(interpreter, form, parts.items[1], "needs a place that holds a list");
    return *place = cons(interpreter, item, *place);
}

static Value special_pop(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 1, 1);
    Value *const place = find_place(interpreter, parts.items[0], scope, false);
    if (!is_list(*place))
        fail_syntax(interpreter, form, parts.items[0], "needs a place that holds a list");
    const Value first = is_nil(*place) ? NIL : place->cons->first;
    *place = list_tail(*place, 1);
    return first;
}

static Value special_increment(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 1, 2);
    const Value step = parts.count > 1 ? evaluate_form(interpreter, parts.items[1], scope) : number_value(1);
    Value *const place = find_place(interpreter, parts.items[0], scope, false);
    return *place = apply_builtin(interpreter, form_is(form->list.items[0], "incf") ? "+" : "-", *place, step,
                                  form->span);
}

static const Primitive primitives[] = {
    {"let", "((name value)...) body...",
     "Binds names for the body, all at once. A list of names takes a list apart.", .special = special_let},
    {"let*", "((name value)...) body...",
     "Binds names one after another, so that each value sees those before.",
     .special = special_sequential_let},
    {"destructuring-bind", "(name...) list body...", "Binds the names to the items of the list.",
     .special = special_destructuring_bind},
    {"defparameter", "name value", "Defines a global variable.", .special = special_define},
    {"defvar", "name value", "Defines a global variable, unless it is defined already.",
     .special = special_define},
    {"defconstant", "name value", "Defines a global that cannot be assigned to.", .special = special_define},
    {"setq", "name value...", "Assigns to variables.", .special = special_set},
    {"setf", "place value...",
     "Assigns to places: a variable, `(nth k list)`, or `(first list)` to `(fifth list)`.",
     .special = special_set},
    {"push", "item place", "Puts the item in front of the list in a place.", .special = special_push},
    {"pop", "place", "Takes the first item off the list in a place.", .special = special_pop},
    {"incf", "place [step]", "Adds `step`, or 1, to a place.", .special = special_increment},
    {"decf", "place [step]", "Subtracts `step`, or 1, from a place.", .special = special_increment},
};

const Family variable_family = {"Variables", primitives, COUNT_OF(primitives)};
