// Linearises the equations at a guess, solves for the step, and tells when to stop.
#include "schedule/round.h"

#include "ir/build.h"
#include "schedule/formula.h"

#define STEEP 1e-6 // how much finer the tolerance of a steep variable is

typedef struct Accuracy {
    // A last step this small, beside the variable and beside its scale, leaves an error of its square.
    double relative, absolute;
    double balance; // a residual this small beside its terms is rounding
    // Where every diode at a node is off, the Jacobian is singular to rounding. Changing each factor by some
    // of this much keeps the step moderate, and does not move the root.
    double dither;
} Accuracy;

static Accuracy accuracy_of(const Ir *ir) {
    return ir->is_single_precision ? (Accuracy){3e-5, 1e-7, 1e-6, 1e-5}
                                   : (Accuracy){2e-7, 1e-14, 1e-14, 1e-12};
}

Curve round_curve(const Round *round, const Curve *curve) {
    Ir *const ir = round->equivalent->ir;
    ExprList formulas = {0};
    for (size_t k = 0; k < curve->slopes.count; k++)
        LIST_PUSH(ir->context, formulas, curve->slopes.items[k].expr);
    LIST_PUSH(ir->context, formulas, curve->value);
    formula_tame(ir, formulas.items, formulas.count);
    formula_substitute(ir, formulas.items, formulas.count, &round->at_guess);
    Curve result = {.value = formulas.items[curve->slopes.count]};
    for (size_t k = 0; k < curve->slopes.count; k++)
        LIST_PUSH(ir->context, result.slopes, ((Slope){curve->slopes.items[k].variable, formulas.items[k]}));
    return result;
}

Expr *curve_change(Ir *ir, const Curve *curve, Expr *const *moves) {
    Expr *change = ir_constant(ir, 0);
    for (size_t k = 0; k < curve->slopes.count; k++)
        change = ir_add(ir, change,
                        ir_mul(ir, curve->slopes.items[k].expr, moves[curve->slopes.items[k].variable]));
    return change;
}

// Pivots are chosen for slopes that are of the likely size, all but flat, and very steep.
static Gauged sampled_slope(const Round *round, size_t term_unknown, Slope slope) {
    const System *const system = &round->equivalent->problem->system;
    if (!slope.expr->open_loops)
        return gauge_expr(system->gauge, slope.expr);
    const size_t seed =
        round->equivalent->columns[term_unknown].index * round->equivalent->count + slope.variable;
    const double likely = arbitrary(seed) * system->unknowns.items[term_unknown].scale /
                          equivalent_scale(round->equivalent, slope.variable);
    return gauged_new(slope.expr, (double[]){likely, 1e-7 * likely, 1e3 * likely});
}

Expr *round_value(const Round *round, const Entry *entry) {
    const Column column = round->equivalent->columns[entry->unknown];
    return column.is_term ? round->terms[column.index].value : round->guess[column.index];
}

static void add_slopes(const Round *round, System *jacobian, Row *tangent, const Entry *entry,
                       double dither) {
    Ir *const ir = round->equivalent->ir;
    const Column column = round->equivalent->columns[entry->unknown];
    Gauged factor = entry->factor;
    factor.expr = ir_scale(ir, 1 + dither, factor.expr);
    if (!column.is_term) {
        row_add_gauged(jacobian, tangent, column.index, factor);
        return;
    }
    const Curve *const term = &round->terms[column.index];
    for (size_t k = 0; k < term->slopes.count; k++)
        row_add_gauged(
            jacobian, tangent, term->slopes.items[k].variable,
            gauged_product(ir, factor, sampled_slope(round, entry->unknown, term->slopes.items[k])));
}

// The terms come last in the sum, since they are the last to be ready.
static Expr *residual_of(const Round *round, const Row *row) {
    Ir *const ir = round->equivalent->ir;
    Expr *sum = ir_neg(ir, row->c);
    for (size_t pass = 0; pass < 2; pass++)
        FOR_EACH (Entry, entry, row->entries.list)
            if (round->equivalent->columns[entry->unknown].is_term == pass)
                sum = ir_add(ir, sum, ir_mul(ir, entry->factor.expr, round_value(round, entry)));
    return sum;
}

// The steps that cancel `residuals` along the tangents.
static Expr **solve_tangents(const Round *round, System *jacobian, Expr *const *residuals) {
    const Equivalent *const equivalent = round->equivalent;
    const Problem *const problem = equivalent->problem;
    const double dither = equivalent->count > 1 ? accuracy_of(equivalent->ir).dither : 0;
    size_t seed = 0;
    FOR_EACH (Variable, variable, problem->iterated) {
        const Unknown *const unknown = &problem->system.unknowns.items[variable->unknown];
        system_unknown(jacobian, unknown->scale, unknown->owner);
    }
    FOR_EACH (Row, row, equivalent->rows) {
        Row *const tangent = system_row(jacobian, ir_neg(equivalent->ir, residuals[row_index]));
        FOR_EACH (Entry, entry, row->entries.list)
            add_slopes(round, jacobian, tangent, entry, dither * arbitrary(seed++));
    }
    Expr **const steps = NEW_ARRAY(equivalent->ir->context, Expr *, equivalent->count);
    system_eliminate(jacobian);
    system_substitute(jacobian, steps);
    return steps;
}

Round round_at(const Equivalent *equivalent, Expr *const *guess, bool may_swap_rows) {
    Context *const context = equivalent->ir->context;
    const Problem *const problem = equivalent->problem;
    Round round = {equivalent, guess, .terms = NEW_ARRAY(context, Curve, problem->terms.count),
                   .residuals = NEW_ARRAY(context, Expr *, equivalent->rows.count),

                   .jacobian = NEW(context, System)};
    *round.jacobian = (System){.gauge = problem->system.gauge, .never_swaps = !may_swap_rows};
    FOR_EACH (Variable, variable, problem->iterated)
        expr_map_put(context, &round.at_guess, variable->symbol, guess[variable_index]);
    for (size_t k = 0; k < problem->terms.count; k++)
        round.terms[k] = round_curve(&round, &equivalent->terms[k]);
    FOR_EACH (Row, row, equivalent->rows)
        round.residuals[row_index] = residual_of(&round, row);
    round.steps = solve_tangents(&round, round.jacobian, round.residuals);
    return round;
}

static Expr **residuals_after(const Round *round, Expr *const *terms) {
    const Equivalent *const equivalent = round->equivalent;
    Ir *const ir = equivalent->ir;
    Expr **const moved = NEW_ARRAY(ir->context, Expr *, equivalent->count);
    for (size_t k = 0; k < equivalent->count; k++)
        moved[k] = ir_add(ir, round->guess[k], round->steps[k]);
    const Round after = {equivalent, moved,
                         .terms = NEW_ARRAY(ir->context, Curve, equivalent->problem->terms.count)};
    for (size_t k = 0; k < equivalent->problem->terms.count; k++)
        after.terms[k].value = terms[k];
    Expr **const residuals = NEW_ARRAY(ir->context, Expr *, equivalent->rows.count);
    FOR_EACH (Row, row, equivalent->rows)
        residuals[row_index] = residual_of(&after, row);
    return residuals;
}

// The elimination is written out again, but its factors are the same expressions and are computed once.
Expr **round_steps_for(const Round *round, Expr *const *residuals) {
    System again = {.gauge = round->jacobian->gauge, .never_swaps = round->jacobian->never_swaps};
    return solve_tangents(round, &again, residuals);
}

Expr **round_correct(const Round *round, Expr *const *terms) {
    return round_steps_for(round, residuals_after(round, terms));
}

Expr *round_term_after(const Round *round, size_t term, Expr *const *moves) {
    Ir *const ir = round->equivalent->ir;
    return ir_add(ir, round->terms[term].value, curve_change(ir, &round->terms[term], moves));
}

// The tolerance of a variable near 0.
static double resolution_of(const Round *round, size_t variable) {
    const bool is_steep = round->equivalent->problem->iterated.items[variable]->is_steep;
    return (is_steep ? STEEP : 1) * accuracy_of(round->equivalent->ir).absolute *
           equivalent_scale(round->equivalent, variable);
}

Expr *round_tolerance(const Round *round, size_t variable, Expr *value) {
    Ir *const ir = round->equivalent->ir;
    return ir_offset(ir, ir_scale(ir, accuracy_of(ir).relative, magnitude(ir, value)),
                     resolution_of(round, variable));
}

Expr *round_is_step_small(const Round *round) {
    Ir *const ir = round->equivalent->ir;
    Expr *all = ir_constant(ir, 1);
    for (size_t k = 0; k < round->equivalent->count; k++)
        all = ir_mul(ir, all,
                     ir_binary(ir, OP_LESS_EQUAL, magnitude(ir, round->steps[k]),
                               round_tolerance(round, k, round->guess[k])));
    return all;
}

// A term is also as uncertain as rounding its variables makes it.
static Expr *size_of(const Round *round, const Entry *entry) {
    Ir *const ir = round->equivalent->ir;
    const Column column = round->equivalent->columns[entry->unknown];
    Expr *size = magnitude(ir, round_value(round, entry));
    for (size_t k = 0; column.is_term && k < round->terms[column.index].slopes.count; k++) {
        const Slope slope = round->terms[column.index].slopes.items[k];
        size = ir_add(ir, size, magnitude(ir, ir_mul(ir, slope.expr, round->guess[slope.variable])));
    }
    return ir_mul(ir, magnitude(ir, entry->factor.expr), size);
}

// Each residual is within `share` of its row's size, plus `floor` of the row's likely size.
static Expr *are_small(const Round *round, Expr *const *residuals, double share, double floor) {
    Ir *const ir = round->equivalent->ir;
    const Unknown *const unknowns = round->equivalent->problem->system.unknowns.items;
    Expr *all = ir_constant(ir, 1);
    FOR_EACH (Row, row, round->equivalent->rows) {
        Expr *size = ir_constant(ir, 0);
        Expr *likely = size;
        FOR_EACH (Entry, entry, row->entries.list) {
            size = ir_add(ir, size, size_of(round, entry));
            likely = ir_add(
                ir, likely,
                ir_scale(ir, floor * unknowns[entry->unknown].scale, magnitude(ir, entry->factor.expr)));
        }
        Expr *const bound = ir_add(ir, likely, ir_scale(ir, share, size));
        if (row->entries.count)
            all = ir_mul(ir, all, ir_binary(ir, OP_LESS_EQUAL, magnitude(ir, residuals[row_index]), bound));
    }
    return all;
}

Expr *round_is_balanced(const Round *round) {
    const Accuracy accuracy = accuracy_of(round->equivalent->ir);
    return are_small(round, round->residuals, accuracy.balance, STEEP * accuracy.absolute);
}

Expr *round_is_sound(const Round *round, Expr *const *tangents) {
    Ir *const ir = round->equivalent->ir;
    const Accuracy accuracy = accuracy_of(ir);
    if (round->equivalent->count < 2)
        return ir_constant(ir, 1);
    return are_small(round, residuals_after(round, tangents), 100 * accuracy.dither, accuracy.absolute);
}

Expr *round_orientation(const Round *round) {
    Ir *const ir = round->equivalent->ir;
    Expr *sign = ir_constant(ir, 1);
    FOR_EACH (Expr, swap, round->jacobian->swaps)
        sign = ir_select(ir, swap, ir_neg(ir, sign), sign);
    FOR_EACH (Row, row, round->jacobian->used)
        sign =
            ir_select(ir, ir_less(ir, row->pivot->factor.expr, ir_constant(ir, 0)), ir_neg(ir, sign), sign);
    return sign;
}
