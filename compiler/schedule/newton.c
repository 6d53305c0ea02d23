// Chooses the loops for a problem, and hands their results back to its linear system.
#include "schedule/newton.h"

#include "ir/build.h"
#include "schedule/formula.h"
#include "schedule/iteration.h"
#include "support/text.h"

enum { QUICK_ROUNDS = 10 };

static const SearchPlan simple_plan = {.rounds = 48, .is_simple = true};
static const SearchPlan single_plan = {.rounds = 48};
static const SearchPlan joint_plan = {.rounds = 80, .retries = 2};
static const SearchPlan start_plan = {.rounds = 300, .retries = 8};
#define FURTHEST_FORECAST 0.125 // beside the variable

static Expr **first_guesses(const Problem *problem) {
    Expr **const guesses = NEW_ARRAY(problem->system.gauge->ir->context, Expr *, problem->iterated.count);
    FOR_EACH (Variable, variable, problem->iterated)
        guesses[variable_index] = variable->start;
    return guesses;
}

static Iterate first_iterate(const Equivalent *equivalent) {
    Ir *const ir = equivalent->ir;
    const size_t term_count = equivalent->problem->terms.count;
    const Iterate start = {first_guesses(equivalent->problem), ir_constant(ir, 1),
                           NEW_ARRAY(ir->context, Expr *, term_count)};
    for (size_t k = 0; k < term_count; k++)
        start.terms[k] = ir_constant(ir, 0);
    return start;
}

// The variables as they would be if every term were 0, or NULL if that does not determine them.
static Expr **idle_variables(const Equivalent *equivalent) {
    System system = {.gauge = equivalent->problem->system.gauge};
    for (size_t k = 0; k < equivalent->count; k++)
        system_unknown(&system, equivalent_scale(equivalent, k), NULL);
    FOR_EACH (Row, row, equivalent->rows) {
        Row *const linear = system_row(&system, row->c);
        FOR_EACH (Entry, entry, row->entries.list)
            if (!equivalent->columns[entry->unknown].is_term)
                row_add_gauged(&system, linear, equivalent->columns[entry->unknown].index, entry->factor);
    }
    system_eliminate(&system);
    Expr **const values = NEW_ARRAY(equivalent->ir->context, Expr *, equivalent->count);
    system_substitute(&system, values);
    return system.free_count ? NULL : values;
}

// Contacts that are apart need no round at all.
static Iterate skip_if_idle(const Equivalent *equivalent, Iterate start) {
    Ir *const ir = equivalent->ir;
    const Problem *const problem = equivalent->problem;
    Expr **const idle = problem->is_idle ? idle_variables(equivalent) : NULL;
    if (!idle)
        return start;
    ExprMap values = {0};
    FOR_EACH (Variable, variable, problem->iterated)
        expr_map_put(ir->context, &values, variable->symbol, idle[variable_index]);
    Expr *is_idle = problem->is_idle;
    formula_substitute(ir, &is_idle, 1, &problem->reduced);
    formula_substitute(ir, &is_idle, 1, &values);
    if (is_idle->open_loops)
        return start;
    for (size_t k = 0; k < equivalent->count; k++)
        start.variables[k] = ir_select(ir, is_idle, idle[k], start.variables[k]);
    start.is_pending = ir_sub(ir, ir_constant(ir, 1), is_idle);
    return start;
}

// Goes on along the parabola through the last three solutions, while they lie smoothly. It never goes far,
// nor through 0, so that where there are several solutions it stays with the same one.
static Expr *extrapolated(Ir *ir, Expr *last) {
    Expr *const slope = ir_sub(ir, last, ir_previous(ir, "guess", last));
    Expr *const bend = ir_sub(ir, slope, ir_previous(ir, "trend", slope));
    Expr *const move = ir_add(ir, slope, bend);
    Expr *const is_smooth = ir_less(ir, magnitude(ir, bend), ir_scale(ir, 0.5, magnitude(ir, slope)));
    Expr *const reach = ir_scale(ir, FURTHEST_FORECAST, magnitude(ir, last));
    return ir_select(ir, is_smooth, ir_add(ir, last, ir_clamp(ir, move, ir_neg(ir, reach), reach)), last);
}

static Iterate warm_start(const Equivalent *equivalent) {
    const Iterate start = first_iterate(equivalent);
    if (equivalent->problem->is_idle)
        return skip_if_idle(equivalent, start);
    for (size_t k = 0; k < equivalent->count && !equivalent->ir->is_analysed; k++)
        start.variables[k] = extrapolated(equivalent->ir, start.variables[k]);
    return start;
}

static Stride stride_of(const Round *round) {
    const Equivalent *const equivalent = round->equivalent;
    Ir *const ir = equivalent->ir;
    const size_t term_count = equivalent->problem->terms.count;
    Stride stride = {NEW_ARRAY(ir->context, Expr *, equivalent->count),
                     NEW_ARRAY(ir->context, Expr *, term_count), round_is_step_small(round)};
    Expr *const share = limit_quickly(round, round->steps);
    for (size_t k = 0; k < equivalent->count; k++)
        stride.moves[k] = ir_mul(ir, share, round->steps[k]);
    for (size_t k = 0; k < term_count; k++)
        stride.terms[k] = round_term_after(round, k, round->steps);
    Expr *const is_sound = round_is_sound(round, stride.terms);
    if (equivalent->has_plain_bends)
        stride = curved_stride(round, stride);
    stride.is_last = ir_mul(ir, is_sound, stride.is_last);
    return stride;
}

// Its pivots are fixed, so it may fail where the search does not. Straight pieces need better: their slopes
// are often 0.
static Iterate iterate_quickly(const Equivalent *equivalent, const char *purpose, Solution *solution) {
    Ir *const ir = equivalent->ir;
    Iteration iteration = iteration_open(equivalent, warm_start(equivalent), purpose, QUICK_ROUNDS, 0);
    const Round round =
        round_at(equivalent, iteration.now.variables, equivalent->has_corners && equivalent->has_plain_bends);
    const Stride stride = stride_of(&round);
    for (size_t k = 0; k < equivalent->count; k++)
        iteration_set(&iteration, round.guess[k], ir_add(ir, round.guess[k], stride.moves[k]));
    for (size_t k = 0; k < equivalent->problem->terms.count; k++)
        iteration_set(&iteration, iteration.now.terms[k], stride.terms[k]);
    iteration_set(&iteration, iteration.now.is_pending, ir_sub(ir, ir_constant(ir, 1), stride.is_last));
    solution->singular = round.jacobian->free_count ? round.jacobian : NULL;
    return iteration_close(&iteration);
}

static Iterate iterate_twice(const Equivalent *equivalent, const char *purpose, Solution *solution) {
    Ir *const ir = equivalent->ir;
    const Iterate quick = iterate_quickly(equivalent, purpose, solution);
    Iterate start = first_iterate(equivalent);
    for (size_t k = 0; k < equivalent->count; k++)
        start.variables[k] = ir_select(ir, quick.is_pending, start.variables[k], quick.variables[k]);
    for (size_t k = 0; k < equivalent->problem->terms.count; k++)
        start.terms[k] = ir_select(ir, quick.is_pending, start.terms[k], quick.terms[k]);
    start.is_pending = quick.is_pending;
    return search_root(equivalent, start,
                       format_string(ir->context, "%s, with every safeguard if that failed", purpose),
                       equivalent->count > 1 ? joint_plan : single_plan);
}

static Expr **substituted(const Problem *problem, Iterate end) {
    Expr **const values =
        NEW_ARRAY(problem->system.gauge->ir->context, Expr *, problem->system.unknowns.count);
    FOR_EACH (Variable, variable, problem->iterated)
        values[variable->unknown] = end.variables[variable_index];
    FOR_EACH (Term, term, problem->terms)
        values[term->unknown] = end.terms[term_index];
    system_substitute(&problem->system, values);
    return values;
}

static Expr **terms_by_law(const Round *round) {
    const size_t count = round->equivalent->problem->terms.count;
    Expr **const terms = NEW_ARRAY(round->equivalent->ir->context, Expr *, count);
    for (size_t k = 0; k < count; k++)
        terms[k] = round->terms[k].value;
    return terms;
}

// One loop that gives only its variable, which the optimiser can replace by a table. A term then follows from
// the linear equation, which takes no exponential. Where the law is flatter than that, the law is more
// accurate.
static Solution solve_simple(const Equivalent *equivalent, const char *purpose) {
    Ir *const ir = equivalent->ir;
    const Problem *const problem = equivalent->problem;
    Iterate end = search_root(equivalent, (Iterate){first_guesses(problem), ir_constant(ir, 1), NULL},
                              purpose, simple_plan);
    const Round round = round_at(equivalent, end.variables, false);
    const Row *const row = equivalent->rows.items[0];
    const Entry *last = NULL;
    FOR_EACH (Entry, entry, row->entries.list)
        last = equivalent->columns[entry->unknown].is_term ? entry : last;
    Expr *rest = row->c;
    FOR_EACH (Entry, entry, row->entries.list)
        if (entry != last)
            rest = ir_sub(ir, rest, ir_mul(ir, entry->factor.expr, round_value(&round, entry)));
    const size_t term = equivalent->columns[last->unknown].index;
    end.terms = terms_by_law(&round);
    end.terms[term] = ir_mul(ir, safe_reciprocal(problem->system.gauge, last->factor.expr), rest);
    Solution solution = {.values = substituted(problem, end), .gave_up = end.is_pending};
    Expr *const of_law = magnitude(ir, ir_mul(ir, last->factor.expr, round.terms[term].slopes.items[0].expr));
    Expr *const of_line =
        magnitude(ir, row_factor(&problem->system, row, problem->iterated.items[0]->unknown));
    end.terms[term] = ir_select(ir, ir_less(ir, of_law, of_line), round.terms[term].value, end.terms[term]);
    solution.probed = substituted(problem, end);
    return solution;
}

// At the root a further step changes no value, but its slopes are those of the root itself.
static Iterate with_slopes(const Equivalent *equivalent, Iterate end) {
    Ir *const ir = equivalent->ir;
    const Round round = round_at(equivalent, end.variables, true);
    end.variables = NEW_ARRAY(ir->context, Expr *, equivalent->count);
    for (size_t k = 0; k < equivalent->count; k++)
        end.variables[k] = ir_add(ir, round.guess[k], round.steps[k]);
    for (size_t k = 0; k < equivalent->problem->terms.count; k++)
        end.terms[k] = round_term_after(&round, k, round.steps);
    return end;
}

Solution newton_solve(const Problem *problem, Effort effort, const char *purpose) {
    const Equivalent equivalent = equivalent_of(problem);
    if (effort == EFFORT_FRAME && !equivalent.ir->is_analysed && equivalent_is_simple(&equivalent))
        return solve_simple(&equivalent, purpose);
    Solution solution = {0};
    Iterate end = first_iterate(&equivalent);
    if (!equivalent.count) {
        end.is_pending = ir_constant(equivalent.ir, 0);
        for (size_t k = 0; k < problem->terms.count; k++)
            end.terms[k] = equivalent.terms[k].value;
    } else if (effort == EFFORT_FRAME) {
        end = iterate_twice(&equivalent, purpose, &solution);
        end = equivalent.ir->is_analysed ? with_slopes(&equivalent, end) : end;
    } else {
        end = search_root(&equivalent, end, purpose, start_plan);
    }
    solution.values = solution.probed = substituted(problem, end);
    solution.gave_up = end.is_pending;
    return solution;
}
