// Digital waveguides, and the lines of one frame that join K-nodes.
//
// The wave `v - z i` that arrives at an end is known before the frame starts, so each end is a one-port.
#include "blocks/lines.h"

#include "blocks/delay.h"
#include "blocks/families.h"
#include "blocks/k_nodes.h"

#include "support/text.h"

#include <math.h>

typedef enum PipeKind { PIPE_K_TO_K, PIPE_K_TO_W } PipeKind;

// `of_v v - of_i i = of_v wave`. One of the two is 1, so that the other may reach 0.
typedef struct Medium {
    Expr *of_v, *of_i;
} Medium;

LineList *all_lines(Call *call) {
    return shared_state(call, "lines", sizeof(LineList));
}

static Medium read_medium(Call *call) {
    Ir *const ir = call->ir;
    Expr *const one = ir_constant(ir, 1);
    const bool is_admittance = has_argument(call, "admittance");
    if (is_admittance && has_argument(call, "impedance"))
        fail_argument(call, argument(call, "impedance"), "cannot be given together with `admittance`");
    const Argument given = argument(call, is_admittance ? "admittance" : "impedance");
    if (is_nil(given.value))
        return (Medium){one, one};
    Expr *const value = as_signal(call, given);
    require_argument(call, given, ir_binary(ir, OP_LESS_EQUAL, ir_constant(ir, 0), value), "0 or more");
    return is_admittance ? (Medium){value, one} : (Medium){one, value};
}

// What leaves an end, `v + z i`, is twice its potential less what arrives.
static Element *make_line(Call *call, Medium medium, Delay delay) {
    Ir *const ir = call->ir;
    Element *const line = model_linear(call->model, DOMAIN_ANY, 2);
    Expr *const arriving[] = {ir_wire(ir), ir_wire(ir)};
    for (size_t end = 0; end < 2; end++) {
        Expr *const leaving = ir_sub(ir, ir_scale(ir, 2, line->ports[end]->fed_back.v), arriving[end]);
        ir_connect(ir, delay_signal(ir, delay, leaving), arriving[1 - end]);
        line->equations[end].a[end] = medium.of_v;
        line->equations[end].b[end] = ir_neg(ir, medium.of_i);
        line->equations[end].c = ir_mul(ir, medium.of_v, arriving[end]);
        add_port(call, line->ports[end]);
    }
    LineList *const lines = all_lines(call);
    LIST_PUSH(call->context, *lines, line);
    return line;
}

static Value build_line(Call *call) {
    const Medium medium = read_medium(call);
    make_line(call, medium, delay_arguments(call));
    return block_value(this_block(call));
}

static Value build_pipe(Call *call) {
    Ir *const ir = call->ir;
    const Medium medium = read_medium(call);
    Expr *const one = ir_constant(ir, 1);
    Expr *const admittance = ir_div(ir, medium.of_v, medium.of_i);
    Port *const *const ends = make_line(call, medium, (Delay){.length = one, .longest = one})->ports;
    add_k_port(call, ends[0], admittance, ends[1]);
    if (call->variant == PIPE_K_TO_K)
        add_k_port(call, ends[1], admittance, ends[0]);
    return block_value(this_block(call));
}

// ---- A delay for tuned loops

// The allpass takes from this much to one frame more. When a moving length passes from one tap to the next,
// the allpass jumps between those two, and the lower they are, the less their phases differ.
#define LEAST_REST 0.3
#define HIGHEST_TUNED_ANGLE 1.0

static Expr *read_maximum(Call *call, Expr *length) {
    Ir *const ir = call->ir;
    const Argument given = argument(call, has_argument(call, "max-length") ? "max-length" : "length");
    Expr *const maximum = as_signal(call, given);
    Expr *const varies = ir_varies(ir, maximum);
    ir_require(
        ir, ir_sub(ir, ir_constant(ir, 1), varies), NULL,
        format_string(call->context, "this %s needs a :max-length that does not vary", call_name(call)));
    Expr *const least = ir_constant(ir, 1 + LEAST_REST);
    require_argument(call, argument(call, "length"), ir_binary(ir, OP_LESS_EQUAL, least, length),
                     "at least 1.3 frames");
    require_argument(call, given, ir_binary(ir, OP_LESS_EQUAL, length, maximum), "at least the length");
    Expr *const held = ir_binary(ir, OP_MAX, ir_select(ir, varies, least, maximum), least);
    return ir_select(ir, ir_varies(ir, length), held, length);
}

// With this pole, a first-order allpass delays the frequency `hz` by `rest` frames.
static Expr *tuned_pole(Ir *ir, Expr *rest, Expr *hz) {
    Expr *const half_angle = ir_clamp(ir, ir_div(ir, ir_scale(ir, M_PI, hz), ir_srate(ir)),
                                      ir_constant(ir, 1e-6), ir_constant(ir, HIGHEST_TUNED_ANGLE / 2));
    Expr *const top = ir_unary(ir, OP_SIN, ir_mul(ir, half_angle, ir_offset(ir, rest, -1)));
    return ir_div(ir, top, ir_unary(ir, OP_SIN, ir_mul(ir, half_angle, ir_offset(ir, rest, 1))));
}

static Value build_tuned_delay(Call *call) {
    Ir *const ir = call->ir;
    Expr *const wanted = signal_argument(call, "length");
    Expr *const longest = read_maximum(call, wanted);
    Expr *const length = ir_clamp(ir, wanted, ir_constant(ir, 1 + LEAST_REST), longest);
    Expr *const whole =
        ir_binary(ir, OP_MAX, ir_unary(ir, OP_FLOOR, ir_offset(ir, length, -LEAST_REST)), ir_constant(ir, 1));
    Buffer *const buffer = ir_buffer(ir, ir_offset(ir, ir_unary(ir, OP_FLOOR, longest), 1), 1);
    buffer->input = add_input(call);
    Expr *const pole = tuned_pole(ir, ir_sub(ir, length, whole), signal_argument(call, "hz"));
    return add_output(call, allpass_tap(ir, buffer, whole, pole));
}

static const Primitive primitives[] = {
    {".w-line", "&key admittance impedance " DELAY_KEYS,
     "A waveguide of characteristic `impedance` z (by default 1) or `admittance`: "
     "`v0 - z i0` is `v1 + z i1` delayed, and the other way round. The delay is one way, "
     "is given as for `.delay`, and defaults to 1 frame.",
     .build = build_line},
    {".k-pipe", "&key admittance impedance",
     "A line of one frame with a K port at each end. A `.par` of K ports alone is computed as a K-node where "
     "that is safe; `blockc info` shows where.",
     .build = build_pipe, .variant = PIPE_K_TO_K},
    {".kw-converter", "&key admittance impedance",
     "A line of one frame from a K port (0) to a wave port (1).", .build = build_pipe,
     .variant = PIPE_K_TO_W},
    {".tuned-delay", "length hz &key max-length",
     "Delays its input without loss, and the frequency `hz`, up to a sixth of the sample rate, "
     "by exactly `length` frames, from 1.3 up. For tuned loops. A length that varies needs a `max-length`.",
     .build = build_tuned_delay},
};

const Family line_family = {"Waveguides", primitives, COUNT_OF(primitives)};
