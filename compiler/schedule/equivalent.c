// Differentiates the terms of a reduced problem, and finds the bends in them.
#include "ir/build.h"
#include "ir/derivative.h"
#include "schedule/formula.h"
#include "schedule/round.h"

#include <math.h>

#define HIGHEST_KNEE 30.0

static size_t place_of(const Equivalent *equivalent, const Expr *symbol) {
    const Variable *const variable = expr_map_get(&equivalent->problem->by_symbol, symbol);
    return equivalent->columns[variable->unknown].index;
}

Curve curve_of(const Equivalent *equivalent, Expr *formula) {
    Ir *const ir = equivalent->ir;
    Curve curve = {.value = formula};
    const ExprList body = formula_body(ir, &formula, 1);
    FOR_EACH (Expr, symbol, body)
        if (symbol->op == OP_VARIABLE) {
            Slope slope = {.variable = place_of(equivalent, symbol)};
            ir_differentiate(ir, &formula, 1, symbol, &slope.expr);
            LIST_PUSH(ir->context, curve.slopes, slope);
        }
    return curve;
}

static bool is_never_positive(const Expr *x) {
    return x->op == OP_NEG && x->operands[0]->op == OP_ABS;
}

// Returns the argument, or NULL if the expression is no bend.
static Expr *bend_in(Ir *ir, const Expr *expr, BendKind *kind) {
    Expr *const x = expr->operands[0];
    switch (expr->op) {
    case OP_EXP:
    case OP_EXPM1: *kind = BEND_RISING; return is_never_positive(x) ? NULL : x;
    case OP_SINH:
    case OP_COSH: *kind = BEND_RISING_BOTH_WAYS; return x;
    case OP_TANH:
    case OP_ATAN: *kind = BEND_SATURATING; return x;
    case OP_ABS: *kind = BEND_CORNER; return x;
    case OP_MIN:
    case OP_MAX:
    case OP_LESS:
    case OP_LESS_EQUAL: *kind = BEND_CORNER; return ir_sub(ir, x, expr->operands[1]);
    default: return NULL;
    }
}

static bool is_linear(const Curve *curve) {
    for (size_t k = 0; k < curve->slopes.count; k++)
        if (curve->slopes.items[k].expr->open_loops)
            return false;
    return true;
}

static bool is_comparison(const Expr *expr) {
    return expr->op == OP_LESS || expr->op == OP_LESS_EQUAL;
}

// It adds no curve of its own.
static bool only_combines(const Expr *expr) {
    return formula_is_straight(expr) || (expr->op == OP_SELECT && is_comparison(expr->operands[0]));
}

static double typical_size(const Equivalent *equivalent, Expr *expr) {
    return fabs(gauge_expr(equivalent->problem->system.gauge, expr).at[SAMPLE_TYPICAL]);
}

// Where the slope of an exponential with this factor in a term equals the term's scale over the variable's; 0
// if unknown.
static double knee_in(const Equivalent *equivalent, size_t term, Expr *factor, const Curve *argument) {
    const Problem *const problem = equivalent->problem;
    if (!factor || !argument->slopes.count || !is_linear(argument))
        return 0;
    const Slope slope = argument->slopes.items[0];
    const double at_zero = typical_size(equivalent, factor) * typical_size(equivalent, slope.expr) *
                           equivalent_scale(equivalent, slope.variable);
    const double scale = problem->system.unknowns.items[problem->terms.items[term]->unknown].scale;
    return at_zero > 0 ? fmin(fmax(round(log(scale / at_zero)), 0), HIGHEST_KNEE) : 0;
}

// `met` maps the bends of earlier terms to themselves.
static void find_bends(Equivalent *equivalent, size_t term, ExprMap *met) {
    Ir *const ir = equivalent->ir;
    const Split split = formula_split(ir, equivalent->terms[term].value);
    FOR_EACH (Expr, expr, split.body) {
        Bend bend = {0};
        Expr *const argument = bend_in(ir, expr, &bend.kind);
        equivalent->has_plain_bends &= argument ? expr->op != OP_ATAN : only_combines(expr);
        if (!argument || expr_map_get(met, expr))
            continue;
        expr_map_put(ir->context, met, expr, expr);
        bend.argument = curve_of(equivalent, argument);
        if (bend.kind == BEND_RISING || bend.kind == BEND_RISING_BOTH_WAYS)
            bend.knee = knee_in(equivalent, term, expr_map_get(&split.factors, expr), &bend.argument);
        equivalent->has_corners |= bend.kind == BEND_CORNER;
        bend.is_linear = is_linear(&bend.argument);
        equivalent->has_plain_bends &= bend.is_linear;
        LIST_PUSH(ir->context, equivalent->bends, bend);
    }
}

// A term whose variables are all known outright is no longer a formula, and must be tamed beforehand.
static Expr *reduced_term(const Problem *problem, const Term *term) {
    Ir *const ir = problem->system.gauge->ir;
    Expr *formulas[] = {term->formula, term->formula};
    formula_tame(ir, &formulas[1], 1);
    formula_substitute(ir, formulas, 2, &problem->reduced);
    return formulas[!formulas[0]->open_loops];
}

Equivalent equivalent_of(const Problem *problem) {
    Ir *const ir = problem->system.gauge->ir;
    Equivalent equivalent = {problem,
                             ir,
                             problem->iterated.count,
                             system_rest(&problem->system),
                             .columns = NEW_ARRAY(ir->context, Column, problem->system.unknowns.count),
                             .terms = NEW_ARRAY(ir->context, Curve, problem->terms.count)};
    FOR_EACH (Variable, variable, problem->iterated)
        equivalent.columns[variable->unknown] = (Column){false, variable_index};
    ExprMap met = {0};
    equivalent.has_plain_bends = true;
    FOR_EACH (Term, term, problem->terms) {
        equivalent.columns[term->unknown] = (Column){true, term_index};
        equivalent.terms[term_index] = curve_of(&equivalent, reduced_term(problem, term));
        find_bends(&equivalent, term_index, &met);
    }
    return equivalent;
}

double equivalent_scale(const Equivalent *equivalent, size_t variable) {
    const Problem *const problem = equivalent->problem;
    return problem->system.unknowns.items[problem->iterated.items[variable]->unknown].scale;
}

const double *equivalent_weights(const Equivalent *equivalent) {
    double *const weights = NEW_ARRAY(equivalent->ir->context, double, equivalent->count);
    for (size_t k = 0; k < equivalent->count; k++)
        weights[k] = 1 / equivalent_scale(equivalent, k);
    for (size_t k = 0; k < equivalent->bends.count; k++) {
        const Bend *const bend = &equivalent->bends.items[k];
        for (size_t j = 0; bend->kind != BEND_CORNER && bend->is_linear && j < bend->argument.slopes.count;
             j++) {
            const Slope slope = bend->argument.slopes.items[j];
            weights[slope.variable] = fmax(weights[slope.variable], typical_size(equivalent, slope.expr));
        }
    }
    return weights;
}

static bool is_smooth_and_slow(Ir *ir, Expr *formula) {
    const ExprList body = formula_body(ir, &formula, 1);
    FOR_EACH (Expr, expr, body)
        if (expr->op == OP_ABS || expr->op == OP_FLOOR || expr->op == OP_MIN || expr->op == OP_MAX ||
            expr->op == OP_SELECT || expr->op == OP_LESS || expr->op == OP_LESS_EQUAL)
            return false;
    return formula->rate < RATE_FRAME;
}

// The equation's slope must keep the sign of its linear part: then there is exactly one root.
bool equivalent_is_simple(const Equivalent *equivalent) {
    const System *const system = &equivalent->problem->system;
    if (equivalent->count != 1 || equivalent->rows.count != 1)
        return false;
    const Row *const row = equivalent->rows.items[0];
    const Entry *const linear = row_find(system, row, equivalent->problem->iterated.items[0]->unknown);
    if (!linear || row->entries.count < 2)
        return false;
    FOR_EACH (Entry, entry, row->entries.list) {
        const Column column = equivalent->columns[entry->unknown];
        const Curve *const term = column.is_term ? &equivalent->terms[column.index] : NULL;
        if (term && (!term->slopes.count || !is_smooth_and_slow(equivalent->ir, term->value)))
            return false;
        Expr *const slope = term ? ir_mul(equivalent->ir, entry->factor.expr, term->slopes.items[0].expr)
                                 : entry->factor.expr;
        if (slope->rate == RATE_FRAME ||
            !formula_keeps_sign(system->gauge, slope, linear->factor.at[SAMPLE_TYPICAL]))
            return false;
    }
    return true;
}
