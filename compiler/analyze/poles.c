// Builds the state matrix of a flow, a column at a time, for a dense solver.
#include "analyze/poles.h"

#include "analyze/eigen.h"

#include <math.h>

StateSpace state_space(const Flow *flow) {
    const size_t count = flow->variables.count;
    size_t *const firsts = NEW_ARRAY(flow->context, size_t, count + 1);
    for (size_t k = 0; k < count; k++) {
        const Form form = flow->variables.items[k].form;
        for (const Term *term = form.terms; term < form.terms + form.count; term++)
            if (term->delay > firsts[term->source + 1])
                firsts[term->source + 1] = term->delay;
    }
    for (size_t k = 0; k < count; k++)
        firsts[k + 1] += firsts[k];
    return (StateSpace){*flow, firsts, firsts[count]};
}

// One step from the start at which only state `unit` is 1.
static void fill_column(const StateSpace *space, VariableList order, size_t unit, double *now,
                        double *column) {
    for (size_t k = 0; k < order.count; k++) {
        const size_t variable = order.items[k];
        const Form form = space->flow.variables.items[variable].form;
        double sum = 0;
        for (const Term *term = form.terms; term < form.terms + form.count; term++)
            sum += term->gain *
                   (term->delay ? space->firsts[term->source] + term->delay - 1 == unit : now[term->source]);
        now[variable] = sum;
        if (space->firsts[variable] < space->firsts[variable + 1])
            column[space->firsts[variable]] = sum;
        if (space->firsts[variable] <= unit && unit + 1 < space->firsts[variable + 1])
            column[unit + 1] = 1;
    }
}

Poles all_poles(const StateSpace *space) {
    Context *const context = space->flow.context;
    const VariableList order = flow_order(&space->flow);
    double *const now = NEW_ARRAY(context, double, order.count);
    double *const matrix = NEW_ARRAY(context, double, space->size * space->size);
    for (size_t unit = 0; unit < space->size; unit++)
        fill_column(space, order, unit, now, matrix + unit * space->size);
    const Eigensystem system = eigen_solve(context, matrix, space->size, false);
    Poles poles = {.reach = INFINITY};
    for (size_t k = 0; k < space->size; k++)
        if (cimag(system.values[k]) >= 0)
            LIST_PUSH(context, poles.values, system.values[k]);
    return poles;
}
