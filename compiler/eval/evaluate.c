// The heart of the interpreter: from a form to its value.
#include "eval/scope.h"

static Value variable_value(Interpreter *interpreter, const Form *name, Scope *scope) {
    if (is_keyword(name->symbol))
        return (Value){.kind = VALUE_SYMBOL, .symbol = name->symbol};
    const Value *const variable = find_variable(interpreter, name, scope);
    if (!variable)
        fail_unknown_variable(interpreter, name, scope);
    return *variable;
}

// As in ((220 100 1) (440 100 1)), a table that lacks its quote.
static bool is_row(const Form *list) {
    return list->list.count && list->list.items[0]->kind == FORM_NUMBER;
}

static Function *called_function(Interpreter *interpreter, const Form *head, Scope *scope) {
    if (head->kind == FORM_SYMBOL) {
        Function *const function = find_function(interpreter, head->symbol, space_of(head), scope);
        if (!function)
            fail_unknown_function(interpreter, head->symbol, head->span, scope);
        return function;
    }
    const Value value = form_starts_with(head, "lambda") ? evaluate_form(interpreter, head, scope) : NIL;
    if (value.kind != VALUE_FUNCTION)
        fail_at(interpreter, head->span, "a call starts with the name of a function, not with `%s`\n%s",
                form_spelling(interpreter->context, head),
                head->kind == FORM_LIST && !is_row(head)
                    ? "Is there a pair of parentheses too many?"
                    : "Write a list of data as '(1 2 3) or (list a b c), and a sum as (+ 1 2).");
    return value.function;
}

static Value execute_call(Interpreter *interpreter, const Form *form, Scope *scope) {
    interpreter->place = form->span;
    spend(interpreter, form->list.count);
    check_stack(interpreter);
    Function *const function = called_function(interpreter, form->list.items[0], scope);
    if (function->primitive && function->primitive->special)
        return function->primitive->special(interpreter, form, scope);
    const size_t base = interpreter->stack.count;
    for (size_t k = 1; k < form->list.count; k++) {
        const Form *const item = form->list.items[k];
        push_argument(interpreter, (Argument){evaluate_form(interpreter, item, scope), .span = item->span});
    }
    const Value result =
        apply_function(interpreter, function, arguments_since(interpreter, base), form->span);
    interpreter->stack.count = base;
    return result;
}

Value execute_form(Interpreter *interpreter, const Form *form, Scope *scope) {
    switch (form->kind) {
    case FORM_NUMBER: return number_value(form->number);
    case FORM_STRING: return string_value(form->string);
    case FORM_SYMBOL: return variable_value(interpreter, form, scope);
    default: return form->list.count ? execute_call(interpreter, form, scope) : NIL;
    }
}

Value refuse_exit(const Interpreter *interpreter, Value value) {
    if (value.kind == VALUE_EXIT)
        fail_at(interpreter, interpreter->exit.span,
                "there is nothing to return from here\n"
                "`return` leaves a loop and `return-from` a function, from its body but not from inside an\n"
                "argument, a `lambda` or a condition on a signal.");
    return value;
}

Value evaluate_form(Interpreter *interpreter, const Form *form, Scope *scope) {
    return refuse_exit(interpreter, execute_form(interpreter, form, scope));
}

Value execute_body(Interpreter *interpreter, Forms body, Scope *scope) {
    Value result = NIL;
    spend(interpreter, body.count + 1);
    for (size_t k = 0; k < body.count && result.kind != VALUE_EXIT; k++)
        result = execute_form(interpreter, body.items[k], scope);
    return result;
}

double evaluate_number(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Value value = evaluate_form(interpreter, form, scope);
    if (value.kind != VALUE_NUMBER)
        fail_at(interpreter, form->span, "a number is needed here, not %s%s",
                describe_value(interpreter->context, value),
                signal_of(value) ? "\nLoops run while the patch is compiled, before any signal has a value."
                                 : "");
    return value.number;
}

Value evaluate_list(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Value value = evaluate_form(interpreter, form, scope);
    if (!is_list(list_tail(value, list_length(value))))
        fail_at(interpreter, form->span, "a list is needed here, not %s",
                describe_value(interpreter->context, value));
    return value;
}

void fail_syntax(Interpreter *interpreter, const Form *form, const Form *part, const char *what) {
    Function *const function = form->list.items[0]->symbol->meaning->functions[SPACE_LIBRARY];
    fail_at(interpreter, part->span, "`%s` %s\nWrite %s.", function->name, what,
            function_usage(interpreter, function));
}

Forms special_arguments(Interpreter *interpreter, const Form *form, size_t least, size_t most) {
    const Forms arguments = forms_after(form->list, 1);
    if (arguments.count < least)
        fail_syntax(interpreter, form, form, "lacks an argument");
    if (arguments.count > most)
        fail_syntax(interpreter, form, arguments.items[most], "has too many arguments");
    return arguments;
}
