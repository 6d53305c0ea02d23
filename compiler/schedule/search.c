// Newton's method with every safeguard, for when the quick iteration fails.
//
// Steps are limited at each bend, and taken back where a law is not finite. With one variable, the root is
// bracketed once the residual has had both signs. With more, steps that swing to and fro are shortened.
//
// Where a branch of solutions ends, as when a trigger flips, plain steps circle the end for ever. So the
// second phase follows the curve on which the residual is a multiple of that at the first guess, which is
// what changing the sources slowly would do. It goes round each fold by reversing while the determinant has
// changed sign (Branin's method). The third follows the curve the other way. As it may be a closed one,
// further phases follow others, from scattered points. The short last one is plain again, so that a frame
// without a solution ends on the best guess, and the next one goes on from there.
#include "ir/build.h"
#include "schedule/iteration.h"

enum { PHASE_PLAIN, PHASE_ONWARDS, PHASE_BACKWARDS, PHASE_RETRIES };
enum { ROUNDS_BEFORE_CORNERS = 4, MOST_SCALARS = 6 };

#define VAST 1e30    // also stands for "none yet"
#define SCATTER 0.8  // enough to saturate an amplifier, and too little to open a junction
#define FURTHEST 1e9 // of a variable, beside its scale

typedef struct Search {
    Iteration iteration;
    Ir *ir;
    SearchPlan plan;
    size_t count;
    const double *weights; // see equivalent_weights
    Round round;
    Expr **moves, **last_moves;
    Expr *tick, *is_finite;
    Expr *is_bracketed, *is_cornered;
} Search;

static size_t last_phase(SearchPlan plan) {
    return PHASE_RETRIES + plan.retries;
}

static Expr *number(const Search *search, double value) {
    return ir_constant(search->ir, value);
}

static Expr *equals(const Search *search, Expr *x, double value) {
    return ir_binary(search->ir, OP_EQUAL, x, number(search, value));
}

static Expr *either(const Search *search, Expr *x, Expr *y) {
    return ir_binary(search->ir, OP_MAX, x, y);
}

static Expr *negation(const Search *search, Expr *x) {
    return ir_sub(search->ir, number(search, 1), x);
}

static double scale_of(const Search *search, size_t variable) {
    return equivalent_scale(search->iteration.equivalent, variable);
}

static Expr *length_of(const Search *search, Expr *const *moves) {
    Expr *length = number(search, 0);
    for (size_t k = 0; k < search->count; k++)
        length = ir_add(search->ir, length,
                        ir_scale(search->ir, 1 / scale_of(search, k), magnitude(search->ir, moves[k])));
    return length;
}

static void scale_moves(Search *search, Expr *factor) {
    for (size_t k = 0; k < search->count; k++)
        search->moves[k] = ir_mul(search->ir, factor, search->moves[k]);
}

// Counts the rounds, and returns the phase.
static Expr *count_rounds(Search *search) {
    Ir *const ir = search->ir;
    Expr *const phase = iteration_carry(&search->iteration, number(search, PHASE_PLAIN));
    search->tick = iteration_carry(&search->iteration, number(search, 0));
    Expr *const is_last = equals(search, search->tick, (double)search->plan.rounds - 1);
    iteration_set(&search->iteration, phase, ir_add(ir, phase, is_last));
    iteration_set(&search->iteration, search->tick,
                  ir_select(ir, is_last, number(search, 0), ir_offset(ir, search->tick, 1)));
    return phase;
}

static Expr *first_value(Search *search, Expr *now, Expr *is_first_round) {
    Expr *const kept = iteration_carry(&search->iteration, number(search, 0));
    Expr *const first = ir_select(search->ir, is_first_round, now, kept);
    iteration_set(&search->iteration, kept, first);
    return first;
}

static Expr *dot_product(const Search *search, Expr *const *x, Expr *const *y) {
    Ir *const ir = search->ir;
    Expr *sum = number(search, 0);
    for (size_t k = 0; k < search->count; k++)
        sum = ir_add(ir, sum, ir_scale(ir, search->weights[k] * search->weights[k], ir_mul(ir, x[k], y[k])));
    return sum;
}

// Only the part of the step that runs along the curve is turned and limited. The rest leads back onto it.
static void keep_to_curve(Search *search, Expr *direction, Expr *is_following, Expr *is_first_round) {
    Ir *const ir = search->ir;
    const size_t row_count = search->iteration.equivalent->rows.count;
    Expr **const residuals = NEW_ARRAY(ir->context, Expr *, row_count);
    for (size_t k = 0; k < row_count; k++)
        residuals[k] = first_value(search, search->round.residuals[k], is_first_round);
    Expr **const tangent = round_steps_for(&search->round, residuals);
    Expr *const along =
        ir_mul(ir, dot_product(search, search->moves, tangent),
               safe_reciprocal(search->round.jacobian->gauge, dot_product(search, tangent, tangent)));
    Expr *const onwards =
        ir_select(ir, ir_less(ir, direction, number(search, 0)), ir_neg(ir, magnitude(ir, along)), along);
    Expr **const turned = NEW_ARRAY(ir->context, Expr *, search->count);
    for (size_t k = 0; k < search->count; k++)
        turned[k] = ir_mul(ir, onwards, tangent[k]);
    Expr *const share = limit_closely(&search->round, turned);
    for (size_t k = 0; k < search->count; k++) {
        Expr *const across = ir_sub(ir, search->moves[k], ir_mul(ir, along, tangent[k]));
        search->moves[k] =
            ir_select(ir, is_following, ir_add(ir, across, ir_mul(ir, share, turned[k])), search->moves[k]);
    }
}

static void orient(Search *search, Expr *phase) {
    Ir *const ir = search->ir;
    Expr *const is_first_round = equals(search, search->tick, 0);
    Expr *const now = round_orientation(&search->round);
    Expr *const onwards = ir_mul(ir, now, first_value(search, now, is_first_round));
    Expr *const is_backwards = equals(search, phase, PHASE_BACKWARDS);
    Expr *const is_following = ir_mul(ir, ir_less(ir, number(search, PHASE_PLAIN), phase),
                                      ir_less(ir, phase, number(search, (double)last_phase(search->plan))));
    Expr *const direction = ir_select(ir, is_backwards, ir_neg(ir, onwards), onwards);
    if (search->count > 1)
        keep_to_curve(search, direction, is_following, is_first_round);
    else
        scale_moves(search, ir_select(ir, is_following, direction, number(search, 1)));
}

// Acts in the second half of each phase.
static void damp_swings(Search *search) {
    Ir *const ir = search->ir;
    Expr *const agreement = dot_product(search, search->moves, search->last_moves);
    Expr *const length = length_of(search, search->moves);
    Expr *const is_swing =
        ir_mul(ir, ir_less(ir, agreement, number(search, 0)),
               ir_less(ir, length_of(search, search->last_moves), ir_scale(ir, 2, length)));
    Expr *const reach = iteration_carry(&search->iteration, number(search, VAST));
    Expr *const adapted = ir_select(ir, is_swing, ir_scale(ir, 0.5, ir_binary(ir, OP_MIN, length, reach)),
                                    ir_binary(ir, OP_MIN, ir_scale(ir, 1.5, reach), number(search, VAST)));
    Expr *const is_early = ir_less(ir, search->tick, number(search, (double)search->plan.rounds / 2));
    Expr *const next = ir_select(ir, is_early, number(search, VAST), adapted);
    iteration_set(&search->iteration, reach, next);
    scale_moves(search,
                ir_select(ir, ir_less(ir, next, length), ir_div(ir, next, length), number(search, 1)));
}

// The latest guess at which `holds` held.
static Expr *latest_where(Search *search, Expr *holds) {
    Expr *const earlier = iteration_carry(&search->iteration, number(search, VAST));
    Expr *const latest = ir_select(search->ir, holds, search->round.guess[0], earlier);
    iteration_set(&search->iteration, earlier, latest);
    return latest;
}

// Halves the bracket in place of a step that leaves it or makes slow progress.
static void bracket(Search *search) {
    Ir *const ir = search->ir;
    Expr *const x = search->round.guess[0];
    Expr *const residual = search->round.residuals[0];
    Expr *const below = latest_where(search, ir_less(ir, residual, number(search, 0)));
    Expr *const above = latest_where(search, ir_less(ir, number(search, 0), residual));
    Expr *const low = ir_binary(ir, OP_MIN, below, above);
    Expr *const high = ir_binary(ir, OP_MAX, below, above);
    Expr *const target = ir_add(ir, x, search->moves[0]);
    Expr *const is_inside = ir_mul(ir, ir_less(ir, low, target), ir_less(ir, target, high));
    Expr *const is_brisk =
        ir_less(ir, magnitude(ir, search->moves[0]), ir_scale(ir, 0.6, magnitude(ir, search->last_moves[0])));
    Expr *const to_middle = ir_sub(ir, ir_scale(ir, 0.5, ir_add(ir, low, high)), x);
    search->is_bracketed = ir_less(ir, high, number(search, VAST / 2));
    Expr *const halves = ir_mul(ir, search->is_bracketed, negation(search, ir_mul(ir, is_inside, is_brisk)));
    search->moves[0] = ir_select(ir, halves, to_middle, search->moves[0]);
    Expr *const narrowest =
        ir_scale(ir, ir->is_single_precision ? 0.1 : 1e-3, round_tolerance(&search->round, 0, x));
    search->is_cornered = ir_binary(ir, OP_LESS_EQUAL, ir_sub(ir, high, low), narrowest);
}

static Expr *scattered(const Search *search, size_t variable, Expr *phase) {
    Ir *const ir = search->ir;
    Expr *const turns = ir_scale(ir, arbitrary(variable), phase);
    Expr *const fraction = ir_sub(ir, turns, ir_unary(ir, OP_FLOOR, turns));
    return ir_scale(ir, SCATTER * scale_of(search, variable), ir_offset(ir, fraction, -0.5));
}

// The second and third phases begin at the first guess, and the last one where the first ended.
static void restart_phases(Search *search, Expr *phase) {
    Ir *const ir = search->ir;
    Expr *const is_plain = equals(search, phase, PHASE_PLAIN);
    Expr *const is_over = ir_mul(ir, equals(search, search->tick, (double)search->plan.rounds - 1),
                                 negation(search, search->is_bracketed));
    Expr *const is_early = ir_less(ir, phase, number(search, PHASE_BACKWARDS));
    Expr *const goes_home = equals(search, phase, (double)last_phase(search->plan) - 1);
    for (size_t k = 0; k < search->count; k++) {
        Expr *const x = search->round.guess[k];
        Expr *const home = iteration_carry(&search->iteration, number(search, 0));
        iteration_set(&search->iteration, home, ir_select(ir, is_plain, x, home));
        Expr *const later =
            search->plan.retries ? ir_select(ir, goes_home, home, scattered(search, k, phase)) : home;
        Expr *const next = ir_select(ir, is_early, search->iteration.starts.items[k], later);
        search->moves[k] = ir_select(ir, is_over, ir_sub(ir, next, x), search->moves[k]);
    }
}

// A law with a jump, such as dry friction, has its root in the jump: the term takes what balances the
// equation.
static void balance_in_jump(const Search *search, Expr **terms) {
    Ir *const ir = search->ir;
    const Equivalent *const equivalent = search->iteration.equivalent;
    if (ir_is(search->is_cornered, 0))
        return;
    FOR_EACH (Entry, entry, equivalent->rows.items[0]->entries.list) {
        const Column column = equivalent->columns[entry->unknown];
        if (!column.is_term)
            continue;
        Expr *const inverse = safe_reciprocal(equivalent->problem->system.gauge, entry->factor.expr);
        Expr *const balanced = ir_sub(ir, search->round.terms[column.index].value,
                                      ir_mul(ir, inverse, search->round.residuals[0]));
        terms[column.index] = ir_select(ir, search->is_cornered, balanced, terms[column.index]);
        return;
    }
}

static void advance_terms(Search *search) {
    const size_t count = search->iteration.now.terms ? search->iteration.equivalent->problem->terms.count : 0;
    Expr **const terms = NEW_ARRAY(search->ir->context, Expr *, count);
    for (size_t k = 0; k < count; k++)
        terms[k] = round_term_after(&search->round, k, search->moves);
    if (count)
        balance_in_jump(search, terms);
    for (size_t k = 0; k < count; k++) {
        Expr *const old = search->iteration.now.terms[k];
        iteration_set(&search->iteration, old, ir_select(search->ir, search->is_finite, terms[k], old));
    }
}

// Where the law is not finite, half of the last move is taken back.
static void advance(Search *search) {
    Ir *const ir = search->ir;
    Expr *const is_close = round_is_step_small(&search->round);
    Expr *const stays = either(search, round_is_balanced(&search->round), search->is_cornered);
    for (size_t k = 0; k < search->count; k++) {
        Expr *const x = search->round.guess[k];
        Expr *const half = ir_scale(ir, 0.5, search->last_moves[k]);
        Expr *const move = ir_select(ir, stays, number(search, 0), search->moves[k]);
        search->moves[k] = ir_select(ir, is_close, search->round.steps[k], move);
        Expr *const target =
            ir_add(ir, x, ir_select(ir, search->is_finite, search->moves[k], ir_neg(ir, half)));
        const double furthest = FURTHEST * (scale_of(search, k) > 1 ? scale_of(search, k) : 1);
        iteration_set(&search->iteration, x,
                      ir_clamp(ir, target, number(search, -furthest), number(search, furthest)));
        iteration_set(&search->iteration, search->last_moves[k],
                      ir_select(ir, search->is_finite, search->moves[k], half));
    }
    Expr *const has_converged = ir_mul(ir, search->is_finite, either(search, is_close, stays));
    iteration_set(&search->iteration, search->iteration.now.is_pending, negation(search, has_converged));
    advance_terms(search);
}

static void begin_round(Search *search) {
    Ir *const ir = search->ir;
    search->round = round_at(search->iteration.equivalent, search->iteration.now.variables, true);
    search->moves = NEW_ARRAY(ir->context, Expr *, search->count);
    search->last_moves = NEW_ARRAY(ir->context, Expr *, search->count);
    for (size_t k = 0; k < search->count; k++) {
        search->moves[k] = search->round.steps[k];
        // Taking this back leads off a first guess at which the law is not finite, such as the logarithm of
        // 0.
        search->last_moves[k] =
            iteration_carry(&search->iteration, number(search, -1e-3 * scale_of(search, k)));
    }
    search->is_finite =
        ir_less(ir, length_of(search, search->moves), number(search, ir->is_single_precision ? 1e37 : 1e300));
    search->is_bracketed = search->is_cornered = number(search, 0);
}

Iterate search_root(const Equivalent *equivalent, Iterate start, const char *purpose, SearchPlan plan) {
    Ir *const ir = equivalent->ir;
    const size_t limit = last_phase(plan) * plan.rounds + plan.rounds / 4;
    const bool is_single = equivalent->count == 1 && equivalent->rows.count == 1;
    Search search = {iteration_open(equivalent, start, purpose, limit,
                                    2 * equivalent->count + equivalent->rows.count + MOST_SCALARS),
                     ir, plan, equivalent->count, .weights = equivalent_weights(equivalent)};
    search.iteration.loop->is_root = plan.is_simple;
    begin_round(&search);
    Expr *const phase = plan.is_simple ? NULL : count_rounds(&search);
    if (phase)
        orient(&search, phase);
    Expr *const minds_corners =
        is_single ? number(&search, 0) : ir_less(ir, number(&search, ROUNDS_BEFORE_CORNERS), search.tick);
    scale_moves(&search, limit_carefully(&search.round, search.moves, minds_corners));
    if (is_single)
        bracket(&search);
    else
        damp_swings(&search);
    if (phase)
        restart_phases(&search, phase);
    advance(&search);
    return iteration_close(&search.iteration);
}
