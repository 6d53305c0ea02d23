// A second-order correction to Newton's step (Chebyshev's method), which mostly makes one round enough.
//
// It serves laws that are sums of plain bends, such as diodes, transistors and straight pieces. For those,
// the change in each bend's argument shows how far the correction can be trusted, without a further look at
// the law.
#include "ir/build.h"
#include "ir/derivative.h"
#include "schedule/formula.h"
#include "schedule/round.h"

// Beyond this, an exponential has vanished and a tanh is flat, to nine digits.
#define FLAT 20.0
// Of a last round, along any bend. It leaves an error of a sixth of its cube.
#define LONGEST_TRAVEL 1e-3

// Half the second derivative of a term along the step: what its tangent leaves out.
static Expr *remainder_of(const Round *round, const Curve *term) {
    Ir *const ir = round->equivalent->ir;
    Expr *sum = ir_constant(ir, 0);
    for (size_t k = 0; k < term->slopes.count; k++) {
        const Slope slope = term->slopes.items[k];
        const Curve of_slope = curve_of(round->equivalent, ir_scale(ir, 0.5, slope.expr));
        const Curve second = round_curve(round, &of_slope);
        sum = ir_add(ir, sum,
                     ir_mul(ir, curve_change(ir, &second, round->steps), round->steps[slope.variable]));
    }
    return sum;
}

// How far a step goes along a bend: 0 while it stays on a straight or flat stretch, and 1 or more if it
// leaps.
static Expr *travel_along(const Round *round, const Bend *bend) {
    Ir *const ir = round->equivalent->ir;
    const Curve argument = round_curve(round, &bend->argument);
    Expr *const zero = ir_constant(ir, 0);
    Expr *const change = curve_change(ir, &argument, round->steps);
    Expr *const end = ir_add(ir, argument.value, change);
    Expr *const highest = ir_binary(ir, OP_MAX, argument.value, end);
    Expr *const clearance =
        ir_binary(ir, OP_MAX, ir_binary(ir, OP_MIN, argument.value, end), ir_neg(ir, highest));
    switch (bend->kind) {
    case BEND_CORNER: return ir_binary(ir, OP_LESS_EQUAL, clearance, zero);
    case BEND_RISING:
        return ir_select(ir, ir_less(ir, highest, ir_constant(ir, -FLAT)), zero, magnitude(ir, change));
    case BEND_SATURATING:
        return ir_select(ir, ir_less(ir, ir_constant(ir, FLAT), clearance), zero, magnitude(ir, change));
    default: return magnitude(ir, change);
    }
}

static Expr *longest_travel(const Round *round) {
    const Equivalent *const equivalent = round->equivalent;
    Expr *longest = ir_constant(equivalent->ir, 0);
    for (size_t k = 0; k < equivalent->bends.count; k++)
        longest =
            ir_binary(equivalent->ir, OP_MAX, longest, travel_along(round, &equivalent->bends.items[k]));
    return longest;
}

// A small correction alone proves nothing: at an inflection it is 0, however long the step.
static Expr *is_accurate(const Round *round, Expr *const *corrections, Expr *travel) {
    Ir *const ir = round->equivalent->ir;
    Expr *all = ir_less(ir, travel, ir_constant(ir, LONGEST_TRAVEL));
    for (size_t k = 0; k < round->equivalent->count; k++) {
        Expr *const tolerance = round_tolerance(round, k, ir_add(ir, round->guess[k], round->steps[k]));
        all = ir_mul(ir, all, ir_binary(ir, OP_LESS_EQUAL, magnitude(ir, corrections[k]), tolerance));
    }
    return all;
}

Stride curved_stride(const Round *round, Stride plain) {
    const Equivalent *const equivalent = round->equivalent;
    Ir *const ir = equivalent->ir;
    const size_t term_count = equivalent->problem->terms.count;
    for (size_t k = 0; k < term_count; k++)
        plain.terms[k] = ir_add(ir, plain.terms[k], remainder_of(round, &equivalent->terms[k]));
    Expr **const corrections = round_correct(round, plain.terms);
    for (size_t k = 0; k < term_count; k++)
        plain.terms[k] = ir_add(ir, plain.terms[k], curve_change(ir, &round->terms[k], corrections));

    Expr *const travel = longest_travel(round);
    Expr *const is_trusted = ir_less(ir, travel, ir_constant(ir, 1));
    for (size_t k = 0; k < equivalent->count; k++)
        plain.moves[k] =
            ir_select(ir, is_trusted, ir_add(ir, round->steps[k], corrections[k]), plain.moves[k]);
    // A root on a corner is reached only by steps that cross it.
    Expr *const is_last = is_accurate(round, corrections, travel);
    plain.is_last = equivalent->has_corners ? ir_binary(ir, OP_MAX, is_last, plain.is_last) : is_last;
    return plain;
}
