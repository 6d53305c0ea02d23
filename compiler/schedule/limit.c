// Shortens a step so that no bend of a law is overshot. The limits come from the form of the law, so a user's
// own diode is as safe as the library's.
#include "ir/build.h"
#include "schedule/round.h"

// How far the argument of an exponential may climb freely, once it is past its knee.
#define FREE_CLIMB 2.0
// For following a curve: the longest step, how far below its knee an exponential counts as flat, and from
// where a tanh does.
#define CLOSE_STEP 1.0
#define ONSET 2.0
#define SATURATED 7.0

// `room / distance`, but at most 1.
static Expr *share(Ir *ir, Expr *room, Expr *distance) {
    return ir_select(ir, ir_less(ir, room, distance), ir_div(ir, room, distance), ir_constant(ir, 1));
}

static Expr *at_least(Ir *ir, Expr *x, double least) {
    return ir_binary(ir, OP_MAX, x, ir_constant(ir, least));
}

static Expr *free_climb(Ir *ir, const Bend *bend, Expr *u) {
    return at_least(ir, ir_sub(ir, ir_constant(ir, bend->knee + FREE_CLIMB), u), FREE_CLIMB);
}

// Turns a bend that is the same both ways so that the change is upwards.
static void mirror(Ir *ir, Expr **u, Expr **change) {
    *u = ir_select(ir, ir_less(ir, *change, ir_constant(ir, 0)), ir_neg(ir, *u), *u);
    *change = magnitude(ir, *change);
}

Expr *limit_quickly(const Round *round, Expr *const *steps) {
    Ir *const ir = round->equivalent->ir;
    Expr *excess = ir_constant(ir, 1);
    for (size_t k = 0; k < round->equivalent->bends.count; k++) {
        const Bend *const bend = &round->equivalent->bends.items[k];
        if (bend->kind != BEND_RISING && bend->kind != BEND_RISING_BOTH_WAYS)
            continue;
        const Curve argument = round_curve(round, &bend->argument);
        Expr *const change = curve_change(ir, &argument, steps);
        Expr *const upwards = ir_reciprocal(ir, free_climb(ir, bend, argument.value));
        excess = ir_binary(ir, OP_MAX, ir_mul(ir, change, upwards), excess);
        if (bend->kind == BEND_RISING_BOTH_WAYS) {
            Expr *const downwards =
                ir_div(ir, ir_constant(ir, -1), free_climb(ir, bend, ir_neg(ir, argument.value)));
            excess = ir_binary(ir, OP_MAX, ir_mul(ir, change, downwards), excess);
        }
    }
    return ir_reciprocal(ir, excess);
}

// Beyond the free climb, the exponential grows about as much as its tangent asks for.
static Expr *rising_room(Ir *ir, const Bend *bend, Expr *u, Expr *change) {
    Expr *const free = free_climb(ir, bend, u);
    Expr *const beyond = ir_clamp(ir, ir_sub(ir, change, free), ir_constant(ir, 0), ir_constant(ir, 1000));
    Expr *const is_spent = ir_less(ir, ir_constant(ir, 200), u); // it is capped, or in a denominator
    Expr *const needs_no_logarithm =
        ir_binary(ir, OP_MAX, is_spent, ir_binary(ir, OP_LESS_EQUAL, change, free));
    return ir_select(ir, needs_no_logarithm, change,
                     ir_binary(ir, OP_MAX, free, ir_offset(ir, ir_unary(ir, OP_LOG1P, beyond), FREE_CLIMB)));
}

// The steep middle is crossed in small steps.
static Expr *saturating_room(Ir *ir, Expr *u, Expr *change) {
    Expr *const room = ir_offset(ir, at_least(ir, ir_offset(ir, ir_neg(ir, u), -2), 0), 1);
    return ir_select(ir, ir_less(ir, ir_constant(ir, 3), u), change, room);
}

// Up to just past the corner (Katzenelson's method).
static Expr *corner_room(Ir *ir, Expr *u, Expr *change, Expr *is_minded) {
    const double margin = ir->is_single_precision ? 1e-4 : 1e-9;
    Expr *const is_ahead = ir_mul(ir, is_minded, ir_binary(ir, OP_LESS_EQUAL, u, ir_constant(ir, 0)));
    return ir_select(ir, is_ahead, ir_sub(ir, ir_scale(ir, margin, change), u), change);
}

static Expr *bend_share(const Round *round, const Bend *bend, Expr *const *steps, Expr *minds_corners) {
    Ir *const ir = round->equivalent->ir;
    const Curve argument = round_curve(round, &bend->argument);
    Expr *u = argument.value;
    Expr *change = curve_change(ir, &argument, steps);
    if (bend->kind != BEND_RISING)
        mirror(ir, &u, &change);
    switch (bend->kind) {
    case BEND_SATURATING: return share(ir, saturating_room(ir, u, change), change);
    case BEND_CORNER: // a curved argument may near 0 for ever
        return bend->is_linear ? share(ir, corner_room(ir, u, change, minds_corners), change)
                               : ir_constant(ir, 1);
    default: return share(ir, rising_room(ir, bend, u, change), change);
    }
}

// A step may cross a flat stretch at once, and goes a short way on what is curved.
static Expr *close_share(const Round *round, const Bend *bend, Expr *const *steps) {
    Ir *const ir = round->equivalent->ir;
    const Curve argument = round_curve(round, &bend->argument);
    Expr *u = argument.value;
    Expr *change = curve_change(ir, &argument, steps);
    Expr *const is_falling = ir_less(ir, change, ir_constant(ir, 0));
    mirror(ir, &u, &change);
    // In the direction of the step, the curved stretch begins at `entry` and ends at `exit`.
    Expr *entry = ir_constant(ir, -SATURATED);
    Expr *exit = ir_constant(ir, SATURATED);
    if (bend->kind != BEND_SATURATING) {
        Expr *const onset = ir_constant(ir, bend->knee - ONSET);
        const bool is_one_way = bend->kind == BEND_RISING;
        entry = is_one_way ? ir_select(ir, is_falling, u, onset) : u;
        exit = ir_select(ir, is_one_way ? is_falling : ir_constant(ir, 0), ir_neg(ir, onset),
                         ir_offset(ir, u, 1));
    }
    Expr *const room = ir_offset(ir, at_least(ir, ir_sub(ir, entry, u), 0), CLOSE_STEP);
    return share(ir, ir_select(ir, ir_less(ir, exit, u), change, room), change);
}

Expr *limit_closely(const Round *round, Expr *const *steps) {
    const Equivalent *const equivalent = round->equivalent;
    Ir *const ir = equivalent->ir;
    Expr *least = limit_carefully(round, steps, ir_constant(ir, 1));
    for (size_t k = 0; k < equivalent->bends.count; k++)
        if (equivalent->bends.items[k].kind != BEND_CORNER)
            least = ir_binary(ir, OP_MIN, least, close_share(round, &equivalent->bends.items[k], steps));
    return least;
}

Expr *limit_carefully(const Round *round, Expr *const *steps, Expr *minds_corners) {
    const Equivalent *const equivalent = round->equivalent;
    Ir *const ir = equivalent->ir;
    Expr *least = ir_constant(ir, 1);
    for (size_t k = 0; k < equivalent->count; k++) { // a flat tangent points to infinity
        Expr *const room = ir_offset(ir, ir_scale(ir, 10, magnitude(ir, round->guess[k])),
                                     1e3 * equivalent_scale(equivalent, k));
        least = ir_binary(ir, OP_MIN, least, share(ir, room, magnitude(ir, steps[k])));
    }
    for (size_t k = 0; k < equivalent->bends.count; k++)
        least = ir_binary(ir, OP_MIN, least,
                          bend_share(round, &equivalent->bends.items[k], steps, minds_corners));
    return least;
}
