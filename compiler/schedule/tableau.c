// Writes out the equations of a start, and solves them.
#include "schedule/tableau.h"

#include "ir/build.h"
#include "schedule/formula.h"
#include "schedule/newton.h"
#include "support/text.h"

#include <math.h>

Tableau *tableau_new(Gauge *gauge, Resolver resolver, bool has_sources) {
    Tableau *const tableau = NEW(gauge->ir->context, Tableau);
    *tableau = (Tableau){
        gauge->ir, {.system.gauge = gauge}, resolver, has_sources, .culprits.context = gauge->ir->context};
    return tableau;
}

// All variables come before the first row, whose terms are unknowns too.
static Variable *add_variable(Tableau *tableau, Expr *symbol, double scale, Expr *guess) {
    Variable *const variable = problem_variable(&tableau->problem, symbol, scale, NULL);
    variable->start = guess;
    LIST_PUSH(tableau->ir->context, tableau->symbols, symbol);
    return variable;
}

Expr *tableau_unknown(Tableau *tableau, double scale, Expr *guess) {
    return add_variable(tableau, formula_unknown(tableau->ir), scale, guess)->symbol;
}

void tableau_add_arms(Tableau *tableau, const Part *part) {
    Expr *const zero = ir_constant(tableau->ir, 0);
    const double flow_scale = matrix_flow_scale(tableau->problem.system.gauge, part->vertices);
    FOR_EACH (Vertex, vertex, part->vertices)
        FOR_EACH (Arm, arm, vertex->arms)
            arm->unknown = NO_UNKNOWN;
    FOR_EACH (Vertex, vertex, part->vertices)
        FOR_EACH (Arm, arm, vertex->arms)
            if (arm->mate->unknown == NO_UNKNOWN) {
                arm->unknown = tableau->symbols.count;
                tableau_unknown(tableau, 1, zero);
                tableau_unknown(tableau, flow_scale, zero);
            }
}

PortPair tableau_pair(const Tableau *tableau, const Arm *arm) {
    return matrix_pair(tableau->ir, arm, tableau->symbols.items);
}

void tableau_add_law_unknowns(Tableau *tableau, const Vertex *vertex) {
    const Law *const law = vertex->element->law;
    Expr *guess = law->at_start ? resolve_formula(tableau->resolver, law->at_start) : NULL;
    if (!guess || guess->is_draft || guess->open_loops)
        guess = ir_constant(tableau->ir, 0);
    FOR_EACH (Expr, unknown, law->unknowns)
        add_variable(tableau, unknown, 1, guess)->is_steep = law->is_steep;
}

static Expr *without_arrays(const Tableau *tableau, Expr *formula) {
    return formula_lanes(tableau->ir, &formula, (size_t[]){1}, 1).items[0];
}

static Expr *formula_of(const Tableau *tableau, Expr *draft) {
    return without_arrays(tableau, resolve_formula(tableau->resolver, draft));
}

// Of the latest row.
static void open_account(Tableau *tableau, const Origin *origin, Expr *drift) {
    LIST_PUSH(tableau->ir->context, tableau->accounts, ((Account){origin, drift}));
}

static Row *new_row(Tableau *tableau, const Origin *origin, Expr *drift) {
    open_account(tableau, origin, drift);
    return system_row(&tableau->problem.system, ir_constant(tableau->ir, 0));
}

static void add_formula(Tableau *tableau, Row *row, Expr *formula) {
    if (!ir_is(formula, 0) && problem_add(&tableau->problem, row, formula))
        names_add_origin(&tableau->culprits, tableau->ir->origin);
}

void tableau_add_row(Tableau *tableau, Expr *formula, Expr *drift) {
    add_formula(tableau, new_row(tableau, tableau->ir->origin, drift), formula);
}

static Expr *source_of(const Tableau *tableau, Expr *draft) {
    return draft && tableau->has_sources ? formula_of(tableau, draft) : ir_constant(tableau->ir, 0);
}

static void add_junction(Tableau *tableau, const Vertex *junction) {
    System *const system = &tableau->problem.system;
    Expr *const one = ir_constant(tableau->ir, 1);
    const bool is_series = junction->kind == VERTEX_SERIES;
    Expr *const source = source_of(tableau, junction->element ? junction->element->source : NULL);
    Row *const balance = new_row(tableau, ir_is(source, 0) ? NULL : tableau->ir->origin, NULL);
    FOR_EACH (Arm, arm, junction->arms) {
        matrix_add(system, balance, arm, !is_series, one);
        if (!arm_index)
            continue;
        Row *const sameness = new_row(tableau, NULL, NULL);
        matrix_add(system, sameness, arm, is_series, one);
        matrix_add(system, sameness, junction->arms.items[0], is_series, ir_neg(tableau->ir, one));
    }
    add_formula(tableau, balance, source);
}

static void add_linear(Tableau *tableau, const Vertex *vertex, const Equation *equation) {
    Ir *const ir = tableau->ir;
    Expr *sum = ir_neg(ir, source_of(tableau, equation->c));
    FOR_EACH (Arm, arm, vertex->arms) {
        const PortPair pair = tableau_pair(tableau, arm);
        sum = ir_add(ir, sum, ir_mul(ir, formula_of(tableau, equation->a[arm_index]), pair.v));
        sum = ir_add(ir, sum, ir_mul(ir, formula_of(tableau, equation->b[arm_index]), pair.i));
    }
    tableau_add_row(tableau, sum, NULL);
}

static void add_law(Tableau *tableau, const Vertex *vertex) {
    const Law *const law = vertex->element->law;
    names_add_origin(&tableau->culprits, tableau->ir->origin);
    FOR_EACH (Arm, arm, vertex->arms)
        for (size_t is_flow = 0; is_flow < 2; is_flow++) {
            const PortPair pair = law->ports[arm_index];
            core_add_port_variable(&tableau->problem, arm, is_flow,
                                   formula_of(tableau, is_flow ? pair.i : pair.v));
            open_account(tableau, tableau->ir->origin, NULL);
        }
    FOR_EACH (Expr, residual, law->residuals)
        tableau_add_row(tableau, formula_of(tableau, residual), NULL);
}

void tableau_add_vertex(Tableau *tableau, const Vertex *vertex) {
    tableau->ir->origin = vertex->element ? vertex->element->origin : vertex->part->origin;
    if (vertex_is_junction(vertex))
        add_junction(tableau, vertex);
    else if (vertex->kind == VERTEX_NONLINEAR)
        add_law(tableau, vertex);
    else
        for (size_t k = 0; k < vertex->arms.count; k++)
            add_linear(tableau, vertex, &vertex->equations[k]);
}

// What a switch or an ideal diode leaves open cannot be seen beforehand. For that, ε stays in as a tiny
// number.
static void soften_rows(Tableau *tableau, const bool *is_replaced) {
    Ir *const ir = tableau->ir;
    const double epsilon = sqrt(least_divisor(ir));
    for (size_t k = 0; k < tableau->accounts.count; k++) {
        Expr *const drift = tableau->accounts.items[k].drift;
        if (drift && !is_replaced[k])
            problem_add(&tableau->problem, tableau->problem.system.rows.items[k],
                        ir_scale(ir, epsilon, drift));
    }
}

// A value that only ε holds back is one that has no limit.
static void require_solution(Tableau *tableau, const Solution *solution, const char *message) {
    Ir *const ir = tableau->ir;
    ExprList sizes = {0};
    FOR_EACH (Variable, variable, tableau->problem.variables)
        if (!ir_is(solution->values[variable->unknown], 0))
            LIST_PUSH(ir->context, sizes, magnitude(ir, solution->values[variable->unknown]));
    Expr *const is_finite = ir_less(ir, ir_total(ir, sizes.items, sizes.count),
                                    ir_constant(ir, ir->is_single_precision ? 1e7 : 1e18));
    Expr *const holds = ir_select(ir, solution->gave_up, ir_constant(ir, 0), is_finite);
    if (ir_is(holds, 1))
        return;
    for (size_t k = 0; k < tableau->accounts.count; k++)
        if (tableau->accounts.items[k].drift)
            names_add_origin(&tableau->culprits, tableau->accounts.items[k].origin);
    names_require(&tableau->culprits, ir, holds, message);
}

ExprMap tableau_solve(Tableau *tableau, const Complaints *complaints) {
    soften_rows(tableau, replace_repeated_rows(tableau, complaints->contradiction));
    problem_reduce(&tableau->problem);
    const Solution solution = newton_solve(&tableau->problem, EFFORT_START, complaints->purpose);
    require_solution(tableau, &solution, complaints->no_solution);
    ExprMap values = {0};
    FOR_EACH (Variable, variable, tableau->problem.variables)
        expr_map_put(tableau->ir->context, &values, variable->symbol, solution.values[variable->unknown]);
    return values;
}

Expr *reactance_wave(Resolver resolver, const Reactance *reactance, PortPair pair) {
    Ir *const ir = resolver.ir;
    Expr *const wave = ir_add(ir, pair.v, ir_mul(ir, resolve(resolver, reactance->resistance), pair.i));
    return ir_div(ir, wave, resolve(resolver, reactance->scale));
}
