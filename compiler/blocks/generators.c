// Impulses, oscillators, noise and envelopes.
#include "blocks/families.h"

#include <math.h>

static Value add_generated(Call *call, Expr *signal) {
    return add_output(call, model_generator(call->model, signal));
}

// `value`, made at no cost to count as depending on `cause` within the frame: only a delay may close a loop.
static Expr *undelayed(Ir *ir, Expr *value, Expr *cause) {
    return ir_select(ir, ir_constant(ir, 1), value, cause);
}

// From -1/2 to 1/2.
static Expr *wrapped(Ir *ir, Expr *turns) {
    return ir_sub(ir, turns, ir_unary(ir, OP_FLOOR, ir_offset(ir, turns, 0.5)));
}

static Value build_impulse(Call *call) {
    State *const is_first = ir_state(call->ir, "is_first", 1);
    is_first->initial = ir_constant(call->ir, 1);
    is_first->next = ir_constant(call->ir, 0);
    return add_generated(call, ir_mul(call->ir, signal_argument(call, "height"), is_first->value));
}

// ---- Oscillators

static Expr *phase_step(Call *call) {
    return ir_div(call->ir, signal_argument(call, "freq"), ir_srate(call->ir));
}

static Expr *phase_of(Ir *ir, Expr *step) {
    State *const phase = ir_state(ir, "phase", 1);
    phase->next = wrapped(ir, ir_add(ir, phase->value, step));
    return undelayed(ir, phase->value, step);
}

static Value add_scaled_output(Call *call, Expr *signal) {
    return add_generated(call, ir_mul(call->ir, signal_argument(call, "ampl"), signal));
}

static Value build_sine(Call *call) {
    Ir *const ir = call->ir;
    return add_scaled_output(call,
                             ir_unary(ir, OP_SIN, ir_scale(ir, 2 * M_PI, phase_of(ir, phase_step(call)))));
}

// A ramp smoothed by a cubic B-spline four frames wide (Välimäki, Pekonen and Nam's polyBLEP). At `d` frames
// from the jump, the spline's integral lacks ((2 - d)₊⁴ - 4 (1 - d)₊⁴) / 24 of the way.
static Expr *smoothed_ramp(Ir *ir, Expr *phase, Expr *step) {
    Expr *const zero = ir_constant(ir, 0);
    Expr *const width =
        ir_clamp(ir, ir_unary(ir, OP_ABS, step), ir_constant(ir, 1e-9), ir_constant(ir, 0.25));
    Expr *const nearness =
        ir_mul(ir, ir_reciprocal(ir, width), ir_offset(ir, ir_unary(ir, OP_ABS, phase), -0.5));
    Expr *powers[2];
    for (size_t k = 0; k < 2; k++) {
        Expr *const reach = ir_binary(ir, OP_MAX, ir_offset(ir, nearness, (double)k + 1), zero);
        Expr *const square = ir_mul(ir, reach, reach);
        powers[k] = ir_mul(ir, square, square);
    }
    Expr *const lack = ir_scale(ir, 1.0 / 12, ir_sub(ir, powers[1], ir_scale(ir, 4, powers[0])));
    return ir_sub(ir, ir_scale(ir, 2, phase),
                  ir_select(ir, ir_less(ir, phase, zero), ir_neg(ir, lack), lack));
}

static Value build_saw(Call *call) {
    Expr *const step = phase_step(call);
    return add_scaled_output(call, smoothed_ramp(call->ir, phase_of(call->ir, step), step));
}

// ---- Noise

static uint64_t scrambled(uint64_t x) {
    for (int round = 0; round < 3; round++) {
        x = (x + 1) * 0x9E3779B97F4A7C15U;
        x ^= x >> 32;
    }
    return x;
}

// Wichmann and Hill's generator, of period 7e12. Every product is a whole number below 2²³ and no quotient
// comes within 3e-5 of a whole one, so its states are the same in any precision and under any optimisation.
static Value build_noise(Call *call) {
    static const unsigned multipliers[] = {171, 172, 170};
    static const unsigned moduli[] = {30269, 30307, 30323};
    Ir *const ir = call->ir;
    size_t *const made = shared_state(call, "noises", sizeof *made);
    const uint64_t seed =
        has_argument(call, "seed") ? as_whole(call, argument(call, "seed"), 0, SIZE_MAX) : ~(*made)++;
    Expr *shares[COUNT_OF(moduli)];
    for (size_t k = 0; k < COUNT_OF(moduli); k++) {
        State *const state = ir_state(ir, "random", 1);
        state->initial = ir_constant(ir, (double)(1 + scrambled(scrambled(seed) + k) % (moduli[k] - 1)));
        Expr *const turns =
            ir_unary(ir, OP_FLOOR, ir_scale(ir, (double)multipliers[k] / moduli[k], state->value));
        state->next = ir_sub(ir, ir_scale(ir, multipliers[k], state->value), ir_scale(ir, moduli[k], turns));
        shares[k] = ir_scale(ir, 1.0 / moduli[k], state->value);
    }
    return add_scaled_output(call, ir_scale(ir, 2, wrapped(ir, ir_total(ir, shares, COUNT_OF(shares)))));
}

// ---- The envelope

// The reciprocal of a time in frames.
static Expr *pace_argument(Call *call, const char *name) {
    Ir *const ir = call->ir;
    Expr *const time = signal_argument(call, name);
    require_argument(call, argument(call, name), ir_binary(ir, OP_LESS_EQUAL, ir_constant(ir, 0), time),
                     "a time from 0 up");
    return ir_reciprocal(ir, ir_binary(ir, OP_MAX, ir_mul(ir, time, ir_srate(ir)), ir_constant(ir, 1e-3)));
}

// It comes 60 dB nearer to `goal` in the time that the argument gives.
static Expr *approach(Call *call, Expr *level, Expr *goal, const char *time) {
    Ir *const ir = call->ir;
    Expr *const kept = ir_unary(ir, OP_EXP, ir_scale(ir, -log(1000), pace_argument(call, time)));
    return ir_add(ir, goal, ir_mul(ir, kept, ir_sub(ir, level, goal)));
}

static Value build_envelope(Call *call) {
    Ir *const ir = call->ir;
    Expr *const zero = ir_constant(ir, 0);
    Expr *const one = ir_constant(ir, 1);
    Expr *const is_down = ir_less(ir, zero, argument_or_input(call, "gate"));
    State *const level = ir_state(ir, "level", 1);
    State *const has_peaked = ir_state(ir, "has_peaked", 1);
    Expr *const risen = ir_binary(ir, OP_MIN, ir_add(ir, level->value, pace_argument(call, "attack")), one);
    Expr *const decayed = approach(call, level->value, signal_argument(call, "sustain"), "decay");
    Expr *const released = approach(call, level->value, zero, "release");
    level->next = ir_select(ir, is_down, ir_select(ir, has_peaked->value, decayed, risen), released);
    Expr *const peaks = ir_binary(ir, OP_MAX, has_peaked->value, ir_binary(ir, OP_LESS_EQUAL, one, risen));
    has_peaked->next = ir_mul(ir, is_down, peaks);
    return add_generated(call, undelayed(ir, level->value, level->next));
}

static const Primitive primitives[] = {
    {".imp1", "&optional (height 1)", "`height` at frame 0, then 0.", .build = build_impulse},
    {".sin-osc", "&key (freq 440Hz) (ampl 1)",
     "A sine oscillator or LFO: `ampl sin(2πφ)`, where `φ` starts at 0 "
     "and grows by `freq / srate` each frame.",
     .build = build_sine},
    {".saw-osc", "&key (freq 440Hz) (ampl 1)",
     "A sawtooth oscillator that starts at 0 and rises from `-ampl` to `ampl`. "
     "Its jump is spread over four frames by a cubic B-spline, against aliasing.",
     .build = build_saw},
    {".noise", "&key (ampl 1) seed",
     "White noise, even between `-ampl` and `ampl`, and the same in every run. "
     "Each block has a sequence of its own, unless they are given the same whole number as `seed`.",
     .build = build_noise},
    {".adsr", "&optional gate &key (attack 5ms) (decay 200ms) (sustain 0.7) (release 300ms)",
     "An envelope. While `gate` (else its input) is above 0, it rises from where it is to 1, "
     "in a straight line that takes `attack` seconds from 0, and then falls to the level `sustain`. "
     "Otherwise it falls to 0. Both falls are exponential, by 60 dB in `decay` and `release` seconds.",
     .build = build_envelope},
};

const Family generator_family = {"Sources", primitives, COUNT_OF(primitives)};
