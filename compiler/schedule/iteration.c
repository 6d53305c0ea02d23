// Builds a loop from an iterate and whatever else it carries from round to round.
#include "schedule/iteration.h"

#include "ir/build.h"

Expr *iteration_carry(Iteration *iteration, Expr *start) {
    Expr *const variable = iteration->loop->variables[iteration->starts.count];
    LIST_PUSH(iteration->ir->context, iteration->starts, start);
    LIST_PUSH(iteration->ir->context, iteration->nexts, variable);
    return variable;
}

static size_t place_of(const Expr *variable) {
    return (size_t)variable->operands[0]->as.number;
}

void iteration_set(Iteration *iteration, const Expr *variable, Expr *next) {
    iteration->nexts.items[place_of(variable)] = next;
}

static Expr **carry_all(Iteration *iteration, Expr *const *starts, size_t count) {
    Expr **const variables = NEW_ARRAY(iteration->ir->context, Expr *, count);
    for (size_t k = 0; k < count; k++)
        variables[k] = iteration_carry(iteration, starts[k]);
    return variables;
}

Iteration iteration_open(const Equivalent *equivalent, Iterate start, const char *purpose, size_t limit,
                         size_t spare) {
    const size_t term_count = equivalent->problem->terms.count;
    Iteration iteration = {.equivalent = equivalent, .ir = equivalent->ir};
    iteration.loop = ir_loop(equivalent->ir, purpose, equivalent->count + 1 + term_count + spare, limit, 0);
    iteration.now.variables = carry_all(&iteration, start.variables, equivalent->count);
    iteration.now.is_pending = iteration_carry(&iteration, start.is_pending);
    iteration.now.terms = start.terms ? carry_all(&iteration, start.terms, term_count) : NULL;
    return iteration;
}

static Expr **results_of(Ir *ir, Expr *closed, Expr *const *variables, size_t count) {
    Expr **const results = NEW_ARRAY(ir->context, Expr *, count);
    for (size_t k = 0; k < count; k++)
        results[k] = ir_result(ir, closed, place_of(variables[k]));
    return results;
}

Iterate iteration_close(Iteration *iteration) {
    Ir *const ir = iteration->ir;
    const Iterate now = iteration->now;
    iteration->loop->count = iteration->starts.count;
    Expr *const done = ir_binary(ir, OP_EQUAL, now.is_pending, ir_constant(ir, 0));
    Expr *const closed =
        ir_close_loop(ir, iteration->loop, iteration->starts.items, iteration->nexts.items, done);
    Iterate end = {.variables = results_of(ir, closed, now.variables, iteration->equivalent->count)};
    end.is_pending = ir_result(ir, closed, place_of(now.is_pending));
    if (now.terms)
        end.terms = results_of(ir, closed, now.terms, iteration->equivalent->problem->terms.count);
    return end;
}
