// Conditions. One on a signal builds both branches, and selects between them frame by frame.
#include "eval/scope.h"

// The clauses of a `cond`, or the operands of `and` or `or`, from some point on.
typedef Value (*Runner)(Interpreter *interpreter, const Form *form, Forms forms, Scope *scope);

typedef struct Alternative {
    Runner run; // NULL if the value is known
    Forms forms;
    Value value;
} Alternative;

static Value run_branch(Interpreter *interpreter, const Form *form, Alternative branch, Scope *scope) {
    if (!branch.run)
        return branch.value;
    check_stack(interpreter);
    const size_t outer = interpreter->signal_branch;
    interpreter->signal_branch = ++interpreter->branch_count;
    const Value value = refuse_exit(interpreter, branch.run(interpreter, form, branch.forms, scope));
    interpreter->signal_branch = outer;
    return value;
}

static Expr *selectable(Interpreter *interpreter, const Form *form, Value value) {
    if (is_nil(value) || value.kind == VALUE_NUMBER)
        return ir_constant(interpreter->model->ir, is_nil(value) ? 0 : value.number);
    if (!signal_of(value))
        fail_at(interpreter, form->span,
                "a condition on a signal can only select between signals, not %s\n"
                "To ask whether an argument was given, write (null x).",
                describe_value(interpreter->context, value));
    return signal_of(value);
}

// Lists of one length are selected item by item.
static Value select_values(Interpreter *interpreter, const Form *form, Expr *condition, Value a, Value b) {
    spend(interpreter, STEPS_PER_ALLOCATION);
    check_stack(interpreter);
    if (a.kind != VALUE_CONS || list_length(a) != list_length(b))
        return signal_value(ir_select(interpreter->model->ir, condition, selectable(interpreter, form, a),
                                      selectable(interpreter, form, b)));
    const size_t base = interpreter->stack.count;
    for (; a.kind == VALUE_CONS; a = a.cons->rest, b = b.cons->rest)
        push_argument(interpreter, (Argument){.value = select_values(interpreter, form, condition,
                                                                     a.cons->first, b.cons->first)});
    return pop_list(interpreter, base, NIL);
}

static Value select_branches(Interpreter *interpreter, const Form *form, Value test, Alternative chosen,
                             Alternative otherwise, Scope *scope) {
    const Value a = run_branch(interpreter, form, chosen, scope);
    const Value b = run_branch(interpreter, form, otherwise, scope);
    Ir *const ir = interpreter->model->ir;
    const Origin *const outer = ir->origin;
    ir->origin = new_origin(interpreter, form->list.items[0]->symbol->name, form->span);
    const Value selected = select_values(interpreter, form, signal_of(test), a, b);
    ir->origin = outer;
    return selected;
}

static Value run_progn(Interpreter *interpreter, const Form *form, Forms forms, Scope *scope) {
    (void)form;
    return execute_body(interpreter, forms, scope);
}

static Value special_progn(Interpreter *interpreter, const Form *form, Scope *scope) {
    return execute_body(interpreter, forms_after(form->list, 1), scope);
}

static Value special_if(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 2, 3);
    const Value test = evaluate_form(interpreter, parts.items[0], scope);
    if (signal_of(test))
        return select_branches(interpreter, form, test,
                               (Alternative){run_progn, .forms = {parts.items + 1, 1}},
                               (Alternative){run_progn, .forms = forms_after(parts, 2)}, scope);
    const size_t chosen = is_false(test) ? 2 : 1;
    return chosen < parts.count ? execute_form(interpreter, parts.items[chosen], scope) : NIL;
}

bool evaluate_test(Interpreter *interpreter, const Form *test, const char *asker, Scope *scope) {
    const Value value = evaluate_form(interpreter, test, scope);
    if (signal_of(value))
        fail_at(
            interpreter, test->span,
            "`%s` cannot test a signal, since it decides what gets built\n"
            "Select between values with (if test a b). To ask whether an argument was given, write (null x).",
            asker);
    return !is_false(value);
}

static Value special_when(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 1, SIZE_MAX);
    const bool wanted = form_is(form->list.items[0], "when");
    if (evaluate_test(interpreter, parts.items[0], wanted ? "when" : "unless", scope) != wanted)
        return NIL;
    return execute_body(interpreter, forms_after(parts, 1), scope);
}

static Forms clause_parts(Interpreter *interpreter, const Form *form, const Form *clause) {
    if (clause->kind != FORM_LIST || !clause->list.count)
        fail_syntax(interpreter, form, clause, "needs each clause in parentheses");
    return clause->list;
}

static Value run_cond(Interpreter *interpreter, const Form *form, Forms clauses, Scope *scope) {
    for (size_t k = 0; k < clauses.count; k++) {
        const Forms parts = clause_parts(interpreter, form, clauses.items[k]);
        const Forms body = forms_after(parts, 1);
        const Value test = evaluate_form(interpreter, parts.items[0], scope);
        if (signal_of(test))
            return select_branches(interpreter, form, test,
                                   (Alternative){body.count ? run_progn : NULL, body, test},
                                   (Alternative){run_cond, .forms = forms_after(clauses, k + 1)}, scope);
        if (!is_false(test))
            return body.count ? execute_body(interpreter, body, scope) : test;
    }
    return NIL;
}

static Value special_cond(Interpreter *interpreter, const Form *form, Scope *scope) {
    return run_cond(interpreter, form, forms_after(form->list, 1), scope);
}

static Value run_logic(Interpreter *interpreter, const Form *form, Forms operands, Scope *scope) {
    const bool is_and = form_is(form->list.items[0], "and");
    for (size_t k = 0; k + 1 < operands.count; k++) {
        const Value test = evaluate_form(interpreter, operands.items[k], scope);
        const Alternative later = {run_logic, .forms = forms_after(operands, k + 1)};
        const Alternative decided = {.value = is_and ? number_value(0) : test};
        if (signal_of(test))
            return select_branches(interpreter, form, test, is_and ? later : decided,
                                   is_and ? decided : later, scope);
        if (is_false(test) == is_and)
            return test;
    }
    if (!operands.count)
        return is_and ? number_value(1) : NIL;
    return execute_form(interpreter, operands.items[operands.count - 1], scope);
}

static Value special_logic(Interpreter *interpreter, const Form *form, Scope *scope) {
    return run_logic(interpreter, form, forms_after(form->list, 1), scope);
}

static bool matches_key(Interpreter *interpreter, Form *keys, Value value) {
    if (form_is(keys, "t") || form_is(keys, "otherwise"))
        return true;
    Value key = quoted_value(interpreter, keys);
    if (key.kind != VALUE_CONS)
        return is_same(key, value);
    spend(interpreter, list_length(key));
    while (key.kind == VALUE_CONS && !is_same(key.cons->first, value))
        key = key.cons->rest;
    return key.kind == VALUE_CONS;
}

static Value special_case(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 1, SIZE_MAX);
    const Value value = evaluate_form(interpreter, parts.items[0], scope);
    if (signal_of(value))
        fail_at(interpreter, parts.items[0]->span, "`case` cannot test a signal\nUse `cond`.");
    for (size_t k = 1; k < parts.count; k++) {
        const Forms clause = clause_parts(interpreter, form, parts.items[k]);
        if (matches_key(interpreter, clause.items[0], value))
            return execute_body(interpreter, forms_after(clause, 1), scope);
    }
    return NIL;
}

static Value build_not(Call *call) {
    const Value value = call->named.items[0].value;
    if (!signal_of(value))
        return number_value(is_false(value));
    Ir *const ir = begin_signal(call);
    return signal_value(ir_binary(ir, OP_EQUAL, signal_of(value), ir_constant(ir, 0)));
}

static const Primitive primitives[] = {
    {"if", "test then [else]",
     "`then` unless `test` is nil or 0, else `else`. On a signal it selects frame by frame.",
     .special = special_if},
    {"cond", "(test body...)...", "The body of the first test that holds. Tests may be signals.",
     .special = special_cond},
    {"when", "test body...", "The body if `test` holds, else nil. It cannot test a signal.",
     .special = special_when},
    {"unless", "test body...", "The body if `test` is nil or 0, else nil. It cannot test a signal.",
     .special = special_when},
    {"case", "value (keys body...)...",
     "The body whose key, or list of keys, holds `value`. `t` matches any.", .special = special_case},
    {"and", "x...", "The first false value, else the last. Works on signals.", .special = special_logic},
    {"or", "x...", "The first true value, else the last. Works on signals.", .special = special_logic},
    {"not", "x", "1 if `x` is nil or 0, else 0. Works on signals.", .build = build_not},
    {"progn", "body...", "Evaluates the forms in turn and gives the last value.", .special = special_progn},
};

const Family control_family = {"Conditions", primitives, COUNT_OF(primitives)};
