// Rectangular membranes and plates, strings and bars, by their modes: the functional transformation method.
//
// `at` hands out ports while the file runs, so the bank of modes is built only afterwards.
#include "blocks/estimate.h"
#include "blocks/families.h"
#include "blocks/mode_bank.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_DIMENSIONS = 2 };
// Modes whose wave numbers agree this closely are a tie, whatever rounding has made of them.
#define TIE 1e-13

typedef struct Spot {
    Port *port;
    Expr *position[MOST_DIMENSIONS];
} Spot;

typedef struct Body {
    size_t dimensions, mode_count;
    Expr *size[MOST_DIMENSIONS];
    Expr *speed, *stiffness, *loss, *hf_loss, *density;
    LIST(Spot *) spots;
    Estimator *estimator;
    const Clock *clock;
    const Origin *origin;

    size_t *lanes[MOST_DIMENSIONS]; // of each mode, its number of half waves less one
    size_t most_half_waves[MOST_DIMENSIONS];
} Body;

typedef struct Candidate {
    size_t half_waves[MOST_DIMENSIONS];
    double height;
} Candidate;

static int compare_candidates(const void *one, const void *other) {
    const Candidate *const a = one;
    const Candidate *const b = other;
    if (fabs(a->height - b->height) > TIE * a->height)
        return a->height < b->height ? -1 : 1;
    const size_t axis = a->half_waves[0] == b->half_waves[0];
    return (a->half_waves[axis] > b->half_waves[axis]) - (a->half_waves[axis] < b->half_waves[axis]);
}

// A size that varies is taken as it starts: modes cannot come and go.
static double aspect_of(const Body *body) {
    const double width = estimate(body->estimator, body->size[0]).value;
    const double aspect = width / estimate(body->estimator, body->size[body->dimensions - 1]).value;
    return isnormal(aspect) ? aspect : 1;
}

// Mode (p, q) has p q - 1 others below it for certain, which bounds the search.
static void choose_modes(Context *context, Body *body) {
    const double aspect = aspect_of(body);
    LIST(Candidate) candidates = {0};
    for (size_t p = 1; p <= body->mode_count; p++)
        for (size_t q = 1; q <= (body->dimensions == 1 ? 1 : body->mode_count / p); q++)
            LIST_PUSH(context, candidates, ((Candidate){{p, q}, hypot((double)p, aspect * (double)q)}));
    qsort(candidates.items, candidates.count, sizeof(Candidate), compare_candidates);
    for (size_t axis = 0; axis < body->dimensions; axis++) {
        body->lanes[axis] = NEW_ARRAY(context, size_t, body->mode_count);
        for (size_t k = 0; k < body->mode_count; k++) {
            const size_t half_waves = candidates.items[k].half_waves[axis];
            body->lanes[axis][k] = half_waves - 1;
            if (half_waves > body->most_half_waves[axis])
                body->most_half_waves[axis] = half_waves;
        }
    }
}

// π, 2π, ... for the few distinct numbers of half waves along an axis.
static Expr *phases_along(Ir *ir, const Body *body, size_t axis) {
    return ir_scale(ir, M_PI, ir_offset(ir, ir_index(ir, body->most_half_waves[axis]), 1));
}

static Expr *for_each_mode(Ir *ir, const Body *body, size_t axis, Expr *by_half_waves) {
    if (body->most_half_waves[axis] == body->mode_count)
        return by_half_waves;
    return ir_gather(ir, by_half_waves, body->lanes[axis], body->mode_count);
}

static Expr *shape_at(Ir *ir, const Body *body, const Spot *spot) {
    Expr *shape = ir_constant(ir, 1);
    for (size_t axis = 0; axis < body->dimensions; axis++) {
        Expr *const sines =
            ir_unary(ir, OP_SIN, ir_mul(ir, phases_along(ir, body, axis), spot->position[axis]));
        shape = ir_mul(ir, shape, for_each_mode(ir, body, axis, sines));
    }
    return shape;
}

static Expr *square(Ir *ir, Expr *x) {
    return ir_mul(ir, x, x);
}

static Expr *squared_wave_numbers(Ir *ir, const Body *body) {
    Expr *sum = ir_constant(ir, 0);
    for (size_t axis = 0; axis < body->dimensions; axis++) {
        Expr *const along = square(ir, ir_div(ir, phases_along(ir, body, axis), body->size[axis]));
        sum = ir_add(ir, sum, for_each_mode(ir, body, axis, along));
    }
    return sum;
}

// Four times that of one mode.
static Expr *inertia_of(Ir *ir, const Body *body) {
    Expr *const mass = ir_mul(ir, body->density, body->size[0]);
    return body->dimensions == 1 ? ir_scale(ir, 2, mass) : ir_mul(ir, mass, body->size[1]);
}

static Modes modes_of(Ir *ir, const Body *body) {
    Expr *const zero = ir_constant(ir, 0);
    Expr *const gamma2 = squared_wave_numbers(ir, body);
    Expr *const sigma = ir_add(ir, body->loss, ir_mul(ir, body->hf_loss, gamma2));
    Expr *const of_tension = ir_mul(ir, square(ir, body->speed), gamma2);
    Expr *const undamped = ir_add(ir, of_tension, square(ir, ir_mul(ir, body->stiffness, gamma2)));
    Expr *const omega2 = ir_binary(ir, OP_MAX, ir_sub(ir, undamped, square(ir, sigma)), zero);
    Expr *const period = ir_reciprocal(ir, ir_srate(ir));

    Modes modes = {.count = body->mode_count, .angle = ir_mul(ir, ir_unary(ir, OP_SQRT, omega2), period)};
    modes.loss = ir_neg(ir, ir_unary(ir, OP_EXPM1, ir_neg(ir, ir_mul(ir, sigma, period))));
    Expr *const leak = ir_mul(ir, modes.loss, ir_sub(ir, ir_constant(ir, 2), modes.loss));
    Expr *const is_lossy = ir_less(ir, ir_constant(ir, 1e-20), sigma);
    Expr *const lossy_step = ir_div(ir, leak, sigma);
    Expr *const step = ir_select(ir, is_lossy, lossy_step, ir_scale(ir, 2, period));
    modes.gain = ir_div(ir, step, inertia_of(ir, body));
    return modes;
}

static bool is_connected(const Port *port) {
    return port->holder || port->is_wired;
}

// A port that is only probed feels no force, so it stays out of the others' equations.
static void finish_body(Model *model, void *data) {
    Ir *const ir = model->ir;
    Body *const body = data;
    choose_modes(ir->context, body);
    LIST(Port *) ports = {0};
    ExprList weights = {0};
    FOR_EACH (Spot, spot, body->spots)
        if (is_connected(spot->port)) {
            LIST_PUSH(ir->context, ports, spot->port);
            LIST_PUSH(ir->context, weights, shape_at(ir, body, spot));
        }
    if (ports.count > MOST_MODAL_PORTS)
        fail(ir->context, body->origin->span, "%s has %zu connected ports, but the limit is %d",
             origin_describe(ir->context, body->origin), ports.count, MOST_MODAL_PORTS);
    Element *const element = model_couple(model, ports.items, ports.count);
    element->may_be_loose = true;
    Expr *const velocities = mode_bank_build(ir, modes_of(ir, body), element, weights.items);
    FOR_EACH (Spot, spot, body->spots)
        if (!is_connected(spot->port))
            spot->port->owner->equations->c =
                ir_sum(ir, ir_mul(ir, shape_at(ir, body, spot), velocities), body->mode_count);
}

static Expr *read_position(Call *call, Argument given) {
    Ir *const ir = call->ir;
    Expr *const position = as_signal(call, given);
    Expr *const held = ir_clamp(ir, position, ir_constant(ir, 0), ir_constant(ir, 1));
    require_argument(call, given, ir_binary(ir, OP_EQUAL, position, held),
                     "a fraction of the size, from 0 to 1");
    // Both edges are at rest, but only sin(0) is exactly 0.
    return ir_select(ir, ir_less(ir, held, ir_constant(ir, 1)), held, ir_constant(ir, 0));
}

static Value build_spot(Call *call) {
    Ir *const ir = call->ir;
    Body *const body = as_block(call, argument(call, "body"))->data;
    this_block(call);
    if (ir->clock != body->clock)
        fail(call->context, call->span,
             "%s runs at another rate than this port\n"
             "Ports cannot cross the edge of with-rate: make the whole network inside it, or outside.",
             origin_describe(call->context, body->origin));
    spend(call->interpreter, body->mode_count);
    Spot *const spot = NEW(call->context, Spot);
    for (size_t axis = 0; axis < body->dimensions; axis++)
        spot->position[axis] = read_position(call, argument(call, axis ? "y" : "x"));
    Expr *const zero = ir_constant(ir, 0);
    spot->port = model_one_port(call->model, DOMAIN_MECHANICAL, zero, ir_constant(ir, 1), zero);
    spot->port->owner->may_be_loose = true;
    LIST_PUSH(call->context, body->spots, spot);
    return add_port(call, spot->port);
}

static const Primitive spots[MOST_DIMENSIONS] = {
    {"at", "body x", "A port on a `.modal-string`.", .build = build_spot},
    {"at", "body x y", "A port on a `.membrane`.", .build = build_spot},
};

// A value that varies is held above 0 instead.
static Expr *read_positive(Call *call, Argument given) {
    Ir *const ir = call->ir;
    Expr *const value = as_signal(call, given);
    require_argument(call, given, ir_less(ir, ir_constant(ir, 0), value), "above 0");
    return ir_binary(ir, OP_MAX, value, ir_constant(ir, 1e-12));
}

static Expr *read_amount(Call *call, const char *name) {
    Ir *const ir = call->ir;
    Expr *const value = signal_argument(call, name);
    require_argument(call, argument(call, name), ir_binary(ir, OP_LESS_EQUAL, ir_constant(ir, 0), value),
                     "0 or more");
    return ir_binary(ir, OP_MAX, value, ir_constant(ir, 0));
}

static void read_size(Call *call, Body *body) {
    const Arguments sides = as_one_or_more(call, argument(call, "size"));
    if (sides.count != body->dimensions)
        fail_type(call, argument(call, "size"),
                  body->dimensions == 1 ? "a length in metres" : "two lengths in metres, such as '(0.3 0.2)");
    for (size_t axis = 0; axis < body->dimensions; axis++)
        body->size[axis] = read_positive(call, sides.items[axis]);
}

static Value build_body(Call *call) {
    Block *const block = this_block(call);
    Body *const body = NEW(call->context, Body);
    *body = (Body){.dimensions = (size_t)call->variant, .clock = call->ir->clock, .origin = block->origin};
    read_size(call, body);
    body->mode_count = as_whole(call, argument(call, "modes"), 1, MOST_MODES);
    spend(call->interpreter, 100 * body->mode_count);
    body->speed = read_amount(call, "speed");
    body->stiffness = read_amount(call, "stiffness");
    body->loss = read_amount(call, "loss");
    body->hf_loss = read_amount(call, "hf-loss");
    body->density = read_positive(call, argument(call, "density"));
    if (ir_is(body->speed, 0) && ir_is(body->stiffness, 0))
        fail(call->context, call->span,
             "%s has neither :speed nor :stiffness, so nothing would make it swing\n"
             "Give :speed for tension, :stiffness for a plate or bar, or both.",
             call_name(call));
    body->estimator = shared_estimator(call);
    block->at = &spots[body->dimensions - 1];
    block->data = body;
    defer(call, finish_body, body);
    return block_value(block);
}

#define BODY_KEYS "&key size (speed 0) (stiffness 0) (loss 0) (hf-loss 0) (density 1) (modes 32)"

static const Primitive primitives[] = {
    {".membrane", BODY_KEYS,
     "The lowest `modes` modes of a simply supported rectangle of `size` `(lx ly)` m, with wave `speed` in "
     "m/s, `stiffness` in m²/s, `loss` in 1/s, `hf-loss` in m²/s and `density` in kg/m². A plate has no "
     "`speed`. `(at membrane x y)`, in fractions of the size, makes a mechanical port, which may move.",
     .build = build_body, .variant = 2},
    {".modal-string", BODY_KEYS,
     "A `.membrane` in one dimension: a string or bar of `size` m and `density` kg/m. "
     "`(at string x)` makes a port.",
     .build = build_body, .variant = 1},
};

const Family membrane_family = {"Modal bodies", primitives, COUNT_OF(primitives)};
