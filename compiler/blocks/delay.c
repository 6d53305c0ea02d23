// Whether a length varies is only known once the patch is wired, so both cases are built, and one folds away.
#include "blocks/delay.h"

#include "blocks/families.h"

enum { HIGHEST_ORDER = 5 };

// ---- Arguments

typedef struct Frames {
    Expr *count; // NULL if it is not given
    Argument argument;
} Frames;

static Expr *rounded(Ir *ir, Expr *x) {
    return ir_unary(ir, OP_FLOOR, ir_offset(ir, x, 0.5));
}

static Expr *at_most(Ir *ir, Expr *x, Expr *y) {
    return ir_binary(ir, OP_LESS_EQUAL, x, y);
}

static Expr *if_fixed(Ir *ir, Expr *x, Expr *fixed, double otherwise) {
    return ir_select(ir, ir_varies(ir, x), ir_constant(ir, otherwise), fixed);
}

// A time that is a whole number of frames may miss it by a rounding.
static Expr *snapped(Ir *ir, Expr *frames) {
    Expr *const miss = ir_unary(ir, OP_ABS, ir_sub(ir, frames, rounded(ir, frames)));
    Expr *const is_whole = if_fixed(ir, frames, at_most(ir, miss, ir_scale(ir, 1e-15, frames)), 0);
    return ir_select(ir, is_whole, rounded(ir, frames), frames);
}

static Frames frames_argument(Call *call, const char *length, const char *time) {
    Ir *const ir = call->ir;
    if (has_argument(call, length) && has_argument(call, time))
        fail_argument(call, argument(call, time), "cannot be given together with `%s`", length);
    if (has_argument(call, time))
        return (Frames){snapped(ir, ir_mul(ir, signal_argument(call, time), ir_srate(ir))),
                        argument(call, time)};
    return (Frames){has_argument(call, length) ? snapped(ir, signal_argument(call, length)) : NULL,
                    argument(call, length)};
}

static void read_order(Call *call, Delay *delay) {
    const Argument order = argument(call, "order");
    if (order.value.kind == VALUE_SYMBOL) {
        delay->is_allpass = as_choice(call, order, CHOICES("allpass")) == 0;
        return;
    }
    const double number = as_number(call, order);
    if (number != 0 && number != 1 && number != 3 && number != HIGHEST_ORDER)
        fail_type(call, order, "0, 1, 3, 5 or 'allpass");
    delay->order = (size_t)number;
}

static double shortest_length(Delay delay) {
    return delay.is_allpass ? 1.5 : ((double)delay.order + 1) / 2;
}

static void require_long_enough(Call *call, Expr *length, double shortest) {
    Ir *const ir = call->ir;
    Expr *const is_long = at_most(ir, ir_constant(ir, shortest), length);
    Expr *const is_whole = ir_binary(ir, OP_EQUAL, length, ir_unary(ir, OP_FLOOR, length));
    Expr *const holds = ir_select(ir, is_whole, at_most(ir, ir_constant(ir, 1), length), is_long);
    ir_require(
        ir, if_fixed(ir, length, holds, 1), if_fixed(ir, length, length, 0),
        format_string(call->context,
                      "a delay of {} frames is too short for the interpolator of %s\n"
                      "It needs a whole number from 1 up, or at least %g frames. A lower :order needs fewer.",
                      call_name(call), shortest));
}

static void require_fixed(Call *call, Expr *value, const char *message) {
    Ir *const ir = call->ir;
    ir_require(ir, if_fixed(ir, value, ir_constant(ir, 1), 0), NULL,
               format_string(call->context, message, call_name(call)));
}

static Expr *checked_maximum(Call *call, Expr *length, double shortest) {
    Ir *const ir = call->ir;
    const Frames given = frames_argument(call, "max-length", "max-time");
    if (!given.count) {
        require_fixed(
            call, length,
            "the length of this %s varies, so it needs a maximum\nGive it :max-length or :max-time.");
        return ir_constant(ir, shortest);
    }
    require_fixed(call, given.count,
                  "the maximum of this %s must not vary, since it sets the size of its memory");
    Expr *const maximum = if_fixed(ir, given.count, given.count, shortest);
    Expr *const needed = if_fixed(ir, length, length, shortest);
    ir_require(ir, at_most(ir, needed, maximum), needed,
               format_string(call->context, "the `%s` of this %s is too small: it needs at least {} frames",
                             given.argument.name, call_name(call)));
    return maximum;
}

Delay delay_arguments(Call *call) {
    Ir *const ir = call->ir;
    Delay delay = {0};
    read_order(call, &delay);
    const Frames given = frames_argument(call, "length", "time");
    Expr *const length = given.count ? given.count : ir_constant(ir, 1);
    const double shortest = shortest_length(delay);
    require_long_enough(call, length, shortest);
    Expr *const maximum = checked_maximum(call, length, shortest);
    Expr *const varies = ir_varies(ir, length);
    delay.length = ir_select(ir, varies, ir_clamp(ir, length, ir_constant(ir, shortest), maximum), length);
    delay.longest = ir_select(ir, varies, maximum, length);
    if (ir_is_constant(length))
        delay.length = delay.longest = length;
    return delay;
}

// ---- Reading between frames

Expr *lagrange_weight(Ir *ir, size_t order, size_t k, Expr *fraction) {
    const double middle = ((double)order - 1) / 2;
    Expr *product = ir_constant(ir, 1);
    double divisor = 1;
    for (size_t other = 0; other <= order; other++)
        if (other != k) {
            product = ir_mul(ir, product, ir_offset(ir, fraction, middle - (double)other));
            divisor *= (double)k - (double)other;
        }
    return ir_scale(ir, 1 / divisor, product);
}

// A short whole length has taps of weight 0 that would lie in the future.
static Expr *past_tap(Ir *ir, Buffer *buffer, Expr *age) {
    return ir_tap(ir, buffer, ir_binary(ir, OP_MAX, age, ir_constant(ir, 1)));
}

static Expr *read_lagrange(Ir *ir, Buffer *buffer, Delay delay) {
    Expr *const whole = ir_unary(ir, OP_FLOOR, delay.length);
    Expr *const fraction = ir_sub(ir, delay.length, whole);
    Expr *terms[HIGHEST_ORDER + 1];
    for (size_t k = 0; k <= delay.order; k++) {
        Expr *const age = ir_offset(ir, whole, (double)k - ((double)delay.order - 1) / 2);
        terms[k] = ir_mul(ir, lagrange_weight(ir, delay.order, k, fraction), past_tap(ir, buffer, age));
    }
    return ir_total(ir, terms, delay.order + 1);
}

Expr *allpass_tap(Ir *ir, Buffer *buffer, Expr *age, Expr *pole) {
    State *const last = ir_state(ir, "allpass", buffer->width);
    Expr *const change = ir_mul(ir, pole, ir_sub(ir, last->value, past_tap(ir, buffer, age)));
    return last->next = ir_add(ir, ir_tap(ir, buffer, ir_offset(ir, age, 1)), change);
}

// Thiran's first-order allpass makes up a rest of 1/2 to 3/2 frames, where its pole stays within 1/3 of 0.
static Expr *read_allpass(Ir *ir, Buffer *buffer, Delay delay) {
    Expr *const whole = ir_unary(ir, OP_FLOOR, ir_offset(ir, delay.length, -0.5));
    Expr *const rest = ir_sub(ir, delay.length, whole);
    Expr *const pole = ir_div(ir, ir_offset(ir, rest, -1), ir_offset(ir, rest, 1));
    return allpass_tap(ir, buffer, whole, pole);
}

// By a whole number of frames from 1 up, which is at most RATE_START.
static Expr *delay_by_frames(Ir *ir, Expr *frames, Expr *input) {
    if (ir_is(frames, 1))
        return ir_previous(ir, "last", input);
    Buffer *const buffer = ir_buffer(ir, frames, input->width);
    buffer->input = input;
    return ir_tap(ir, buffer, frames);
}

Expr *delay_signal(Ir *ir, Delay delay, Expr *input) {
    if (ir_is_constant(delay.length) && delay.length == rounded(ir, delay.length))
        return delay_by_frames(ir, delay.length, input);
    const double reach = delay.order ? ((double)delay.order + 1) / 2 : 1;
    Buffer *const buffer =
        ir_buffer(ir, ir_offset(ir, ir_unary(ir, OP_FLOOR, delay.longest), reach), input->width);
    buffer->input = input;
    if (delay.is_allpass)
        return read_allpass(ir, buffer, delay);
    return delay.order ? read_lagrange(ir, buffer, delay) : ir_tap(ir, buffer, rounded(ir, delay.length));
}

// ---- The blocks

static Value build_unit_delay(Call *call) {
    return add_output(call, ir_previous(call->ir, "last", add_input(call)));
}

static Value build_whole_delay(Call *call) {
    Ir *const ir = call->ir;
    Expr *const frames = snapped(ir, signal_argument(call, "n"));
    if (ir_is(frames, 0))
        return add_output(call, add_input(call));
    require_fixed(call, frames,
                  "the length of this %s must not vary\nUse .delay, with :length and :max-length.");
    Expr *const whole = ir_binary(ir, OP_MAX, rounded(ir, frames), ir_constant(ir, 1));
    require_argument(call, argument(call, "n"), ir_binary(ir, OP_EQUAL, frames, whole),
                     "a whole number of frames");
    return add_output(call, delay_by_frames(ir, if_fixed(ir, frames, whole, 1), add_input(call)));
}

static Value build_delay(Call *call) {
    if (!has_argument(call, "length") && !has_argument(call, "time"))
        fail(call->context, call->span, "%s needs a length\nGive it :length in frames or :time in seconds.",
             call_name(call));
    return add_output(call, delay_signal(call->ir, delay_arguments(call), add_input(call)));
}

static const Primitive primitives[] = {
    {".d", "", "Delays its input by one frame.", .build = build_unit_delay},
    {".dn", "n", "Delays its input by `n` frames: a whole number, which may depend on the sample rate.",
     .build = build_whole_delay},
    {".delay", "&key " DELAY_KEYS,
     "Delays its input by `length` frames or `time` seconds. `order` 1, 3 or 5 is Lagrange interpolation, "
     "0 the nearest frame, and `'allpass` a first-order Thiran filter, which loses no treble but is best "
     "kept still. A fixed whole length from 1 up is exact; any other must be at least `(order + 1) / 2`, or "
     "1.5 for the allpass. A varying one needs `max-length` or `max-time`, and is held within those bounds.",
     .build = build_delay},
};

const Family delay_family = {"Delays", primitives, COUNT_OF(primitives)};
