// The recursion of a bank of modes.
//
// A mode's velocity is `x + gain u` under the force `u`. Its two states follow
//     x⁺ = xx x + xy y + ux u,   y⁺ = yx x + yy y + uy u.
// Since `x` is the output itself and `u` is weighted on the way in, no change of value alters a ringing
// mode's level, provided that the matrix is a rotation. Where the pole cannot change, `y` is instead the step
// from one `x` to the next, which saves two multiplications of six and is as accurate at low frequencies.
#include "blocks/mode_bank.h"

#include "ir/build.h"

#include <math.h>

// A mode at just half the sample rate is silent, whichever way its angle has been rounded.
#define HIGHEST_ANGLE (M_PI * (1 - 1e-14))

typedef struct Pole {
    Expr *radius, *loss; // they add up to 1
    Expr *real, *imaginary;
    Expr *distance; // from 1, squared
} Pole;

typedef struct Recursion {
    Expr *xx, *xy, *ux;
    Expr *yx, *yy, *uy;
} Recursion;

static Expr *square(Ir *ir, Expr *x) {
    return ir_mul(ir, x, x);
}

// A silent mode gets no input, forgets what it held, and has values that are harmless to compute with.
static Modes silence_the_inaudible(Ir *ir, Modes modes) {
    Expr *const zero = ir_constant(ir, 0);
    Expr *const one = ir_constant(ir, 1);
    Expr *const is_in_band =
        ir_mul(ir, ir_less(ir, zero, modes.angle), ir_less(ir, modes.angle, ir_constant(ir, HIGHEST_ANGLE)));
    Expr *const rings =
        ir_mul(ir, ir_binary(ir, OP_LESS_EQUAL, zero, modes.loss), ir_less(ir, modes.loss, one));
    Expr *const sounds = ir_mul(ir, is_in_band, rings);
    modes.angle = ir_select(ir, sounds, modes.angle, one);
    modes.loss = ir_select(ir, sounds, modes.loss, one);
    modes.gain = ir_select(ir, sounds, modes.gain, zero);
    return modes;
}

// r² (1 - cos 2Ω) + 1 - r², over r sin Ω: written so that nothing cancels, and nothing divides by r = 0.
static Expr *quadrature_gain(Ir *ir, Pole pole) {
    Expr *const leak = ir_mul(ir, pole.loss, ir_offset(ir, pole.radius, 1));
    Expr *const divisor = ir_binary(ir, OP_MAX, pole.imaginary, ir_constant(ir, 1e-30));
    return ir_add(ir, ir_scale(ir, 2, pole.imaginary), ir_div(ir, leak, divisor));
}

static Pole pole_of(Ir *ir, Modes modes) {
    Pole pole = {.loss = modes.loss, .radius = ir_sub(ir, ir_constant(ir, 1), modes.loss)};
    pole.real = ir_mul(ir, pole.radius, ir_unary(ir, OP_COS, modes.angle));
    pole.imaginary = ir_mul(ir, pole.radius, ir_unary(ir, OP_SIN, modes.angle));
    Expr *const chord = ir_scale(ir, 2, ir_unary(ir, OP_SIN, ir_scale(ir, 0.5, modes.angle)));
    pole.distance = ir_add(ir, square(ir, pole.loss), ir_mul(ir, pole.radius, square(ir, chord)));
    return pole;
}

static Recursion rotating(Ir *ir, Pole pole, Expr *gain) {
    Recursion recursion = {.xx = pole.real, .yx = pole.imaginary, .yy = pole.real};
    recursion.xy = ir_neg(ir, pole.imaginary);
    recursion.ux = ir_mul(ir, gain, ir_scale(ir, 2, pole.real));
    recursion.uy = ir_mul(ir, gain, quadrature_gain(ir, pole));
    return recursion;
}

// `uy` is the impulse response's step from frame 1 to frame 2.
static Recursion stepping(Ir *ir, Pole pole, Expr *gain) {
    Recursion recursion = {.xx = ir_constant(ir, 1), .xy = ir_constant(ir, 1)};
    Expr *const twice_real = ir_scale(ir, 2, pole.real);
    recursion.ux = ir_mul(ir, gain, twice_real);
    recursion.yx = ir_neg(ir, pole.distance);
    recursion.yy = ir_offset(ir, twice_real, -1);
    Expr *const shortfall = ir_mul(ir, twice_real, ir_sub(ir, ir_constant(ir, 2), twice_real));
    recursion.uy = ir_mul(ir, gain, ir_sub(ir, recursion.yx, shortfall));
    return recursion;
}

static Recursion recursion_of(Ir *ir, Modes modes) {
    const Pole pole = pole_of(ir, modes);
    const Recursion live = rotating(ir, pole, modes.gain);
    const Recursion fixed = stepping(ir, pole, modes.gain);
    Expr *const is_live = ir_varies(ir, pole.real);
    Recursion chosen;
    chosen.xx = ir_select(ir, is_live, live.xx, fixed.xx);
    chosen.xy = ir_select(ir, is_live, live.xy, fixed.xy);
    chosen.ux = ir_select(ir, is_live, live.ux, fixed.ux);
    chosen.yx = ir_select(ir, is_live, live.yx, fixed.yx);
    chosen.yy = ir_select(ir, is_live, live.yy, fixed.yy);
    chosen.uy = ir_select(ir, is_live, live.uy, fixed.uy);
    return chosen;
}

// `a x + b y + c u`. The force is known last, so it is added last.
// y is the last to be ready from the frame before, so it is added last.
static Expr *row(Ir *ir, Expr *a, Expr *x, Expr *b, Expr *y, Expr *c, Expr *u) {
    Expr *const of_x = ir_mul(ir, a, x);
    Expr *const early = ir_add(ir, of_x, ir_mul(ir, c, u));
    return ir_add(ir, early, ir_mul(ir, b, y));
}

static Expr *force_on_modes(Ir *ir, const Element *element, Expr *const *weights) {
    Expr **const terms = NEW_ARRAY(ir->context, Expr *, element->port_count);
    for (size_t k = 0; k < element->port_count; k++)
        terms[k] = ir_mul(ir, weights[k], element->ports[k]->fed_back.v);
    return ir_total(ir, terms, element->port_count);
}

static void write_equations(Ir *ir, Modes modes, Expr *x, Element *element, Expr *const *weights) {
    for (size_t k = 0; k < element->port_count; k++) {
        Equation *const equation = &element->equations[k];
        Expr *const weighted_gain = ir_mul(ir, modes.gain, weights[k]);
        for (size_t other = 0; other <= k; other++) {
            Expr *const direct = ir_sum(ir, ir_mul(ir, weighted_gain, weights[other]), modes.count);
            equation->a[other] = element->equations[other].a[k] = ir_neg(ir, direct);
        }
        equation->b[k] = ir_constant(ir, 1);
        equation->c = ir_sum(ir, ir_mul(ir, weights[k], x), modes.count);
    }
}

Expr *mode_bank_build(Ir *ir, Modes modes, Element *element, Expr *const *weights) {
    modes = silence_the_inaudible(ir, modes);
    const Recursion step = recursion_of(ir, modes);
    State *const x = ir_state(ir, "mode", modes.count);
    State *const y = ir_state(ir, "swing", modes.count);
    Expr *const force = force_on_modes(ir, element, weights);
    x->next = row(ir, step.xx, x->value, step.xy, y->value, step.ux, force);
    y->next = row(ir, step.yx, x->value, step.yy, y->value, step.uy, force);
    write_equations(ir, modes, x->value, element, weights);
    return ir_add(ir, x->value, ir_mul(ir, modes.gain, force));
}
