// Keeps a lattice within k²c²Λ + k²κ²Λ² + 4kσ1Λ < 4. Each of the three terms, over 4, is called a load.
#include "blocks/scheme.h"

#include <math.h>

// Where live values are held. The highest mode's displacement grows without limit towards a load of 1.
#define HELD_LOAD 0.9999
// A live coefficient is cut off here first, since an infinite one could not be scaled down.
#define MOST_LIVE 1e20

enum { TERM_COUNT = 3 };

typedef struct Term {
    const char *name, *unit;
    Expr *value;
    Expr *reference; // the value for a coefficient of 1
    bool is_squared;
    Expr **coefficient;
    double load_per_coefficient;
    Expr *fixed_load; // 0 if it is live
    Expr *is_live;
} Term;

// To the six digits that a message shows, so that the value shown is itself stable.
static Expr *rounded_down(Ir *ir, Expr *x) {
    Expr *const decade = ir_unary(ir, OP_FLOOR, ir_scale(ir, 1 / log(10), ir_unary(ir, OP_LOG, x)));
    Expr *const step = ir_binary(ir, OP_POW, ir_constant(ir, 10), ir_offset(ir, decade, -5));
    return ir_mul(ir, step, ir_unary(ir, OP_FLOOR, ir_div(ir, ir_scale(ir, 1 - 1e-12, x), step)));
}

static Expr *is_below_one(Ir *ir, Expr *load) {
    return ir_less(ir, load, ir_constant(ir, 1));
}

static Expr *room_above(Ir *ir, double limit, Expr *load) {
    return ir_sub(ir, ir_constant(ir, limit), load);
}

static Expr *load_without(Ir *ir, const Term *terms, const Term *left_out) {
    Expr *load = ir_constant(ir, 0);
    for (const Term *term = terms; term < terms + TERM_COUNT; term++)
        if (term != left_out)
            load = ir_add(ir, load, term->fixed_load);
    return load;
}

// The blame falls on the largest term, if lowering that one is enough.
static void require_term(Call *call, const Term *terms, const Term *term) {
    Ir *const ir = call->ir;
    Expr *const others = load_without(ir, terms, term);
    Expr *is_blamed = is_below_one(ir, others);
    for (const Term *other = terms; other < terms + TERM_COUNT; other++)
        is_blamed = ir_mul(ir, is_blamed, ir_binary(ir, OP_LESS_EQUAL, other->fixed_load, term->fixed_load));
    Expr *const share = ir_scale(ir, 1 / term->load_per_coefficient, room_above(ir, 1, others));
    Expr *const largest =
        ir_mul(ir, term->reference, term->is_squared ? ir_unary(ir, OP_SQRT, share) : share);
    Expr *const zero = ir_constant(ir, 0);
    ir_require(
        ir, ir_select(ir, is_blamed, is_below_one(ir, load_without(ir, terms, NULL)), ir_constant(ir, 1)),
        ir_select(ir, term->is_live, zero, rounded_down(ir, largest)),
        format_string(call->context,
                      "this %s would be unstable: the largest stable :%s at this sample rate is {} %s\n"
                      "Lower it, use fewer points further apart, or run the block faster with with-rate.",
                      this_block(call)->origin->kind, term->name, term->unit));
}

static void require_stable(Call *call, const Term *terms, Expr *load) {
    Ir *const ir = call->ir;
    for (const Term *term = terms; term < terms + TERM_COUNT; term++)
        if (!ir_is(term->value, 0))
            require_term(call, terms, term);
    ir_require(
        ir, is_below_one(ir, load), rounded_down(ir, ir_reciprocal(ir, load)),
        format_string(call->context,
                      "this %s would be unstable: the largest stable values at this sample rate are {} "
                      "times its :hf-loss and the squares of its :speed and :stiffness\n"
                      "Lower them, use fewer points further apart, or run the block faster with with-rate.",
                      this_block(call)->origin->kind));
}

// The factor for the live coefficients: 1 as long as they are stable.
static Expr *live_scale(Ir *ir, Expr *fixed, Expr *live) {
    Expr *const held = ir_div(ir, ir_scale(ir, HELD_LOAD, room_above(ir, 1, fixed)), live);
    return ir_select(ir, ir_less(ir, live, room_above(ir, 1, fixed)), ir_constant(ir, 1), held);
}

static Expr *plain_coefficient(Ir *ir, const Term *term) {
    Expr *const ratio = ir_div(ir, term->value, term->reference);
    return term->is_squared ? ir_mul(ir, ratio, ratio) : ratio;
}

Courant stable_coefficients(Call *call, const Material *material, double eigenvalue) {
    Ir *const ir = call->ir;
    Expr *const per_length = ir_mul(ir, ir_srate(ir), material->spacing);
    Expr *const per_area = ir_mul(ir, per_length, material->spacing);
    Courant courant = {0};
    Term terms[TERM_COUNT] = {
        {"speed", "m/s", material->speed, per_length, true, &courant.tension,
         .load_per_coefficient = eigenvalue / 4},
        {"stiffness", "m²/s", material->stiffness, per_area, true, &courant.bending,
         .load_per_coefficient = eigenvalue * eigenvalue / 4},
        {"hf-loss", "m²/s", material->hf_loss, ir_scale(ir, 0.5, per_area), false, &courant.damping,
         .load_per_coefficient = eigenvalue / 2},
    };
    Expr *const zero = ir_constant(ir, 0);
    Expr *live = zero;
    for (Term *term = terms; term < terms + TERM_COUNT; term++) {
        Expr *const plain = plain_coefficient(ir, term);
        term->is_live = ir_varies(ir, plain);
        *term->coefficient =
            ir_select(ir, term->is_live, ir_binary(ir, OP_MIN, plain, ir_constant(ir, MOST_LIVE)), plain);
        Expr *const load = ir_scale(ir, term->load_per_coefficient, *term->coefficient);
        term->fixed_load = ir_select(ir, term->is_live, zero, load);
        live = ir_add(ir, live, ir_select(ir, term->is_live, load, zero));
    }
    Expr *const fixed = load_without(ir, terms, NULL);
    require_stable(call, terms, fixed);
    Expr *const scale = live_scale(ir, fixed, live);
    for (const Term *term = terms; term < terms + TERM_COUNT; term++)
        *term->coefficient =
            ir_select(ir, term->is_live, ir_mul(ir, scale, *term->coefficient), *term->coefficient);
    return courant;
}
