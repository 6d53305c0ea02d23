// Runs `loop`, `dotimes` and `dolist`. A function made in one round keeps that round's variables.
#include "eval/loop_plan.h"
#include "eval/scope.h"

// A limit that a fractional step misses by less than this share of itself counts as reached.
#define STEP_TOLERANCE 1e-9

typedef enum Flow { FLOW_ON, FLOW_ENDED, FLOW_EXIT } Flow;

typedef struct Stepper {
    double first, limit, step;
    Value list;
    Value skip; // the function after `by`, or nil
} Stepper;

typedef struct Run {
    Interpreter *interpreter;
    Scope *outer; // of `with` and `into`
    Scope *scope; // of `for`
    size_t round;
    Value result;
} Run;

static Value catch_return(Interpreter *interpreter, Value value) {
    return value.kind == VALUE_EXIT && !interpreter->exit.from ? interpreter->exit.value : value;
}

static double number_or(Run *run, const Form *form, double fallback) {
    return form ? evaluate_number(run->interpreter, form, run->scope) : fallback;
}

static Stepper start_stepper(Run *run, const Clause *clause) {
    if (clause->kind == CLAUSE_REPEAT)
        return (Stepper){.limit = number_or(run, clause->first, 0)};
    if (clause->kind != CLAUSE_RANGE) {
        const Value list = evaluate_list(run->interpreter, clause->first, run->scope);
        return (Stepper){.list = list,
                         .skip =
                             clause->step ? evaluate_form(run->interpreter, clause->step, run->scope) : NIL};
    }
    Stepper stepper = {.first = number_or(run, clause->first, 0)};
    stepper.limit = number_or(run, clause->limit, 0);
    stepper.step = number_or(run, clause->step, 1);
    if (!(stepper.step > 0))
        fail_at(run->interpreter, clause->step->span,
                "the step of a loop must be above 0\nCount down with `downto` or `above`.");
    return stepper;
}

static Flow step_range(Run *run, const Clause *clause, const Stepper *stepper) {
    const double direction = clause->is_downward ? -1 : 1;
    const double value = stepper->first + direction * (double)run->round * stepper->step;
    const double steps_left = direction * (stepper->limit - value) / stepper->step;
    scope_bind_pattern(run->interpreter, run->scope, clause->name, number_value(value));
    const bool is_within = steps_left > (clause->excludes_limit ? STEP_TOLERANCE : -STEP_TOLERANCE);
    return is_within || !clause->limit ? FLOW_ON : FLOW_ENDED;
}

static Flow step_list(Run *run, const Clause *clause, Stepper *stepper) {
    Interpreter *const interpreter = run->interpreter;
    if (run->round)
        stepper->list = clause->step ? apply_builtin(interpreter, "funcall", stepper->skip, stepper->list,
                                                     clause->step->span)
                                     : stepper->list.cons->rest;
    if (stepper->list.kind != VALUE_CONS)
        return FLOW_ENDED;
    scope_bind_pattern(interpreter, run->scope, clause->name,
                       clause->kind == CLAUSE_ON ? stepper->list : stepper->list.cons->first);
    return FLOW_ON;
}

static Flow step(Run *run, const Clause *clause, Stepper *stepper) {
    if (clause->kind == CLAUSE_ASSIGN) {
        const Form *const form = run->round && clause->step ? clause->step : clause->first;
        const Value value = evaluate_form(run->interpreter, form, run->scope);
        name_value(run->interpreter, value, clause->name);
        scope_bind_pattern(run->interpreter, run->scope, clause->name, value);
        return FLOW_ON;
    }
    if (run->round == 0)
        *stepper = start_stepper(run, clause);
    if (clause->kind == CLAUSE_REPEAT)
        return (double)run->round < stepper->limit - STEP_TOLERANCE ? FLOW_ON : FLOW_ENDED;
    return clause->kind == CLAUSE_RANGE ? step_range(run, clause, stepper) : step_list(run, clause, stepper);
}

static Value push_all(Interpreter *interpreter, Value items, Value onto) {
    for (; items.kind == VALUE_CONS; items = items.cons->rest)
        onto = cons(interpreter, items.cons->first, onto);
    return onto;
}

static Value *gathered(Run *run, const Clause *clause) {
    return clause->name ? &scope_find(run->interpreter, run->outer, clause->name->symbol)->value
                        : &run->result;
}

static Value items_of(Interpreter *interpreter, const Clause *clause, Value value) {
    return clause->kind == CLAUSE_APPEND ? value : cons(interpreter, value, NIL);
}

static void gather(Run *run, const Clause *clause) {
    Interpreter *const interpreter = run->interpreter;
    Value value = clause->kind == CLAUSE_APPEND ? evaluate_list(interpreter, clause->first, run->scope)
                                                : evaluate_form(interpreter, clause->first, run->scope);
    Value *const total = gathered(run, clause);
    if (clause->kind == CLAUSE_TALLY)
        value = signal_of(value)
                    ? apply_builtin(interpreter, "/=", value, number_value(0), clause->first->span)
                    : number_value(!is_false(value));
    if (clause->combiner)
        *total = apply_builtin(interpreter, clause->combiner, is_nil(*total) ? value : *total, value,
                               clause->first->span);
    else if (clause->is_read_on_the_way)
        *total = apply_builtin(interpreter, "append", *total, items_of(interpreter, clause, value),
                               clause->first->span);
    else
        *total = clause->kind == CLAUSE_APPEND ? push_all(interpreter, value, *total)
                                               : cons(interpreter, value, *total);
}

static Flow act_all(Run *run, Clauses clauses);

static Flow act(Run *run, const Clause *clause) {
    Interpreter *const interpreter = run->interpreter;
    switch (clause->kind) {
    case CLAUSE_DO:
        return execute_body(interpreter, clause->body, run->scope).kind == VALUE_EXIT ? FLOW_EXIT : FLOW_ON;
    case CLAUSE_RETURN:
        interpreter->exit.value = evaluate_form(interpreter, clause->first, run->scope);
        interpreter->exit.from = NULL;
        return FLOW_EXIT;
    case CLAUSE_WITH: {
        const Value value = clause->first ? evaluate_form(interpreter, clause->first, run->outer) : NIL;
        name_value(interpreter, value, clause->name);
        scope_bind_pattern(interpreter, run->outer, clause->name, value);
        return FLOW_ON;
    }
    case CLAUSE_WHILE:
    case CLAUSE_IF: {
        const bool holds =
            evaluate_test(interpreter, clause->first, "loop", run->scope) != clause->is_negated;
        if (clause->kind == CLAUSE_WHILE)
            return holds ? FLOW_ON : FLOW_ENDED;
        return act_all(run, holds ? clause->chosen : clause->otherwise);
    }
    default: gather(run, clause); return FLOW_ON;
    }
}

static Flow act_all(Run *run, Clauses clauses) {
    check_stack(run->interpreter);
    spend(run->interpreter, clauses.count);
    Flow flow = FLOW_ON;
    for (size_t k = 0; k < clauses.count && flow == FLOW_ON; k++)
        flow = act(run, clauses.items[k]);
    return flow;
}

static void renew_scope(Run *run) {
    const Scope *const captured = run->scope;
    run->scope = scope_open(run->interpreter, run->outer);
    for (const Binding *binding = captured->bindings; binding; binding = binding->next)
        scope_bind(run->interpreter, run->scope, binding->symbol, binding->value);
}

static Flow run_rounds(Run *run, const Form *form, Clauses clauses) {
    Stepper few[4];
    Stepper *const steppers =
        clauses.count <= COUNT_OF(few) ? few : NEW_ARRAY(run->interpreter->context, Stepper, clauses.count);
    for (Flow flow = FLOW_ON;; run->round++) {
        run->interpreter->place = form->span;
        spend(run->interpreter, 1 + 2 * clauses.count);
        if (run->scope->is_captured)
            renew_scope(run);
        for (size_t k = 0; k < clauses.count && flow == FLOW_ON; k++)
            flow = clauses.items[k]->kind <= CLAUSE_REPEAT ? step(run, clauses.items[k], &steppers[k])
                                                           : act(run, clauses.items[k]);
        if (flow != FLOW_ON)
            return flow;
    }
}

static void start_gathering(Run *run, const LoopPlan *plan) {
    FOR_EACH (Clause, clause, plan->gathering) {
        const Value empty = clause->combiner && clause->combiner[0] == '+' ? number_value(0) : NIL;
        if (clause->name)
            scope_bind_pattern(run->interpreter, run->outer, clause->name, empty);
        else
            run->result = empty;
    }
}

static void finish_gathering(Run *run, const LoopPlan *plan) {
    FOR_EACH (Clause, clause, plan->gathering)
        if (!clause->combiner && clause->is_first_of_result && !clause->is_read_on_the_way)
            *gathered(run, clause) = push_all(run->interpreter, *gathered(run, clause), NIL);
}

static Value special_loop(Interpreter *interpreter, const Form *form, Scope *scope) {
    const LoopPlan *const plan = plan_loop(interpreter, form);
    Run run = {.interpreter = interpreter, .outer = scope_open(interpreter, scope)};
    run.scope = scope_open(interpreter, run.outer);
    start_gathering(&run, plan);
    Flow flow = act_all(&run, plan->setup);
    if (flow == FLOW_ON)
        flow = run_rounds(&run, form, plan->each_round);
    if (flow == FLOW_ENDED) {
        finish_gathering(&run, plan);
        flow = act_all(&run, plan->finally);
    }
    scope_close(interpreter, run.scope);
    scope_close(interpreter, run.outer);
    return flow == FLOW_EXIT ? catch_return(interpreter, (Value){.kind = VALUE_EXIT}) : run.result;
}

// The `(name source [result])` of `dotimes` and `dolist`.
static Forms loop_head(Interpreter *interpreter, const Form *form) {
    const Form *const head = special_arguments(interpreter, form, 1, SIZE_MAX).items[0];
    if (head->kind != FORM_LIST || head->list.count < 2 || head->list.count > 3)
        fail_syntax(interpreter, form, head, "needs a name and what it runs over, in parentheses");
    return head->list;
}

static Value run_with(Interpreter *interpreter, const Form *name, Value value, Forms body, Scope *scope) {
    Scope *const inner = scope_open(interpreter, scope);
    interpreter->place = name->span;
    spend(interpreter, 2);
    const size_t rebound_before = interpreter->rebound.count;
    bind_variable(interpreter, inner, name, value);
    return run_and_unbind(interpreter, body, inner, rebound_before);
}

static Value special_dotimes(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms head = loop_head(interpreter, form);
    const double count = evaluate_number(interpreter, head.items[1], scope);
    Value result = NIL;
    size_t round = 0;
    for (; (double)round < count - STEP_TOLERANCE && result.kind != VALUE_EXIT; round++)
        result = run_with(interpreter, head.items[0], number_value((double)round), forms_after(form->list, 2),
                          scope);
    if (result.kind != VALUE_EXIT)
        result =
            run_with(interpreter, head.items[0], number_value((double)round), forms_after(head, 2), scope);
    return catch_return(interpreter, result);
}

static Value special_dolist(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms head = loop_head(interpreter, form);
    Value result = NIL;
    for (Value list = evaluate_list(interpreter, head.items[1], scope);
         !is_nil(list) && result.kind != VALUE_EXIT; list = list.cons->rest)
        result = run_with(interpreter, head.items[0], list.cons->first, forms_after(form->list, 2), scope);
    if (result.kind != VALUE_EXIT)
        result = run_with(interpreter, head.items[0], NIL, forms_after(head, 2), scope);
    return catch_return(interpreter, result);
}

static const Primitive primitives[] = {
    {"dotimes", "(name count [result]) body...", "Runs the body with `name` from 0 to below `count`.",
     .special = special_dotimes},
    {"dolist", "(name list [result]) body...", "Runs the body with `name` bound to each item.",
     .special = special_dolist},
    {"loop", "clauses...",
     "Steps with `for x from a to b by s` (or `below`, `downto`, `above`), `for x in list`, `for x on list`, "
     "`for x = a then b` and `repeat n`. Acts with `do`, `collect`, `append`, `sum`, `count`, `maximize` "
     "and `minimize` (each may go `into` a name), under `when`, `unless` or `if` with `and` and `else`. "
     "Also takes `with x = a`, `while`, `until`, `return`, `initially` and `finally`.",
     .special = special_loop},
};

const Family loop_family = {"Loops", primitives, COUNT_OF(primitives)};
