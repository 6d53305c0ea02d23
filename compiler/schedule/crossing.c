// The edges of `with-rate`: polyphase filters into and out of a faster region, and holds for a slower one.
#include "schedule/crossing.h"

#include "ir/build.h"

#include <math.h>

// A sinc under a Kaiser window, cut off at half the slower rate. This length and shape keep it within 0.001
// dB up to 0.45 of that rate and 91 dB down from 0.55.
enum { HALF_SPAN = 30, SPAN = 2 * HALF_SPAN }; // in frames of the slower clock
#define KAISER_BETA 9.3
enum { MOST_TAPS = 30000000 };

static double bessel_i0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-17 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

// The weights of SPAN slow frames, oldest first, for the moment `phase / factor` frames after the one at
// HALF_SPAN - 1. They add up to 1, so a steady signal crosses unchanged.
static void fill_phase(double *weights, size_t phase, size_t factor) {
    double sum = 0;
    for (size_t k = 0; k < SPAN; k++) {
        const double time = (double)k - (HALF_SPAN - 1) - (double)phase / (double)factor;
        const double window = bessel_i0(KAISER_BETA * sqrt(1 - time * time / (HALF_SPAN * HALF_SPAN)));
        weights[k] = phase ? window * sin(M_PI * time) / time : time == 0;
        sum += weights[k];
    }
    for (size_t k = 0; k < SPAN; k++)
        weights[k] /= sum;
}

// Those of every phase, one after the other. They are worked out once for each factor.
static const double *weights_for(Crossings *crossings, size_t factor) {
    Context *const context = crossings->ir->context;
    while (crossings->weights.count <= factor)
        LIST_PUSH(context, crossings->weights, NULL);
    double **const weights = &crossings->weights.items[factor];
    if (!*weights) {
        *weights = NEW_ARRAY(context, double, SPAN *factor);
        for (size_t phase = 0; phase < factor; phase++)
            fill_phase(*weights + SPAN * phase, phase, factor);
    }
    return *weights;
}

static double in_patch_frames(const Clock *clock, double frames) {
    for (; clock; clock = clock->parent)
        frames *= (double)clock->divisor / (double)clock->factor;
    return frames;
}

static Buffer *record(Crossings *crossings, Expr *signal, size_t length, double delay) {
    Ir *const ir = crossings->ir;
    ir->clock = signal->clock;
    Buffer *const history = ir_buffer(ir, ir_constant(ir, (double)length), 1);
    history->input = signal;
    LIST_PUSH(ir->context, crossings->resamplers, ((Resampler){history, delay}));
    return history;
}

// All the phases are computed once in a slow frame, and each fast frame picks its own. The first is a pure
// delay.
static Expr *upsample(Crossings *crossings, Expr *signal, const Clock *fast) {
    Ir *const ir = crossings->ir;
    Buffer *const history = record(crossings, signal, SPAN, in_patch_frames(fast->parent, HALF_SPAN + 1));
    Expr *const window = ir_window(ir, history, ir_constant(ir, 1), SPAN);
    Expr **const phases = NEW_ARRAY(ir->context, Expr *, fast->factor);
    phases[0] = ir_tap(ir, history, ir_constant(ir, HALF_SPAN + 1));
    const double *const weights = weights_for(crossings, fast->factor);
    for (size_t phase = 1; phase < fast->factor; phase++)
        phases[phase] = ir_sum(ir, ir_mul(ir, ir_table(ir, weights + SPAN * phase, SPAN), window), SPAN);
    Expr *const all = ir_pack(ir, phases, fast->factor);
    ir->clock = fast;
    Expr *const held = ir_hold(ir, all);
    return ir_lane(ir, held, ir_phase(ir));
}

// The window starts at the kernel's first zero, so that its centre falls on a slow frame.
static Expr *downsample(Crossings *crossings, Expr *signal) {
    Ir *const ir = crossings->ir;
    const Clock *const fast = signal->clock;
    const size_t length = SPAN * fast->factor;
    double *const kernel = NEW_ARRAY(ir->context, double, length);
    const double *const weights = weights_for(crossings, fast->factor);
    for (size_t k = 0; k < length; k++)
        kernel[(SPAN - 1 - k % SPAN) * fast->factor + k / SPAN] = weights[k] / (double)fast->factor;
    Buffer *const history = record(crossings, signal, length, in_patch_frames(fast->parent, HALF_SPAN));
    ir->clock = fast->parent;
    Expr *const window = ir_window(ir, history, ir_constant(ir, 1), length);
    return ir_sum(ir, ir_mul(ir, ir_table(ir, kernel, length), window), length);
}

static void count_taps(Crossings *crossings, const Clock *region) {
    crossings->taps += SPAN * region->factor;
    if (crossings->taps > MOST_TAPS)
        fail(crossings->ir->context, region->origin->span,
             "the filters of with-rate need more than the limit of 30 million taps\n"
             "Each signal that crosses an edge takes %d for each step of the rate. Mix before the edge.",
             SPAN);
}

// `to` is the parent or a child of the signal's clock.
static Expr *cross_edge(Crossings *crossings, Expr *signal, const Clock *to) {
    Ir *const ir = crossings->ir;
    ExprMap *const arrived = &crossings->arrived[to->index];
    Expr *result = expr_map_get(arrived, signal);
    if (result)
        return result;
    const Clock *const region = to->parent == signal->clock ? to : signal->clock;
    ir->origin = region->origin;
    ir->clock = to;
    if (region->factor > 1)
        count_taps(crossings, region);
    if (region->factor == 1)
        result = ir_hold(ir, signal);
    else
        result = region == to ? upsample(crossings, signal, to) : downsample(crossings, signal);
    expr_map_put(ir->context, arrived, signal, result);
    return result;
}

// The next clock on the way through the tree of regions.
static const Clock *step_towards(const Clock *from, const Clock *goal) {
    for (; goal; goal = goal->parent)
        if (goal->parent == from)
            return goal;
    return from->parent;
}

static bool is_within(const Clock *inner, const Clock *region) {
    while (inner && inner != region)
        inner = inner->parent;
    return inner != NULL;
}

// What a slower region makes of the parameters leaves it only in that region's frames. Adding its phase,
// which is always 0, ties the value to that clock.
static Expr *sampled_on_leaving(Ir *ir, Expr *value, const Clock *from, const Clock *to) {
    while (!is_within(to, from) && from->divisor == 1)
        from = from->parent;
    if (is_within(to, from))
        return value;
    const Clock *const outer = ir->clock;
    ir->clock = from;
    Expr *const sampled = ir_add(ir, value, ir_phase(ir));
    ir->clock = outer;
    return sampled;
}

Expr *cross_to(Crossings *crossings, const Expr *draft, Expr *signal, const Clock *clock) {
    Ir *const ir = crossings->ir;
    if (signal && signal->rate == RATE_CHANGE && draft->is_draft && draft->clock != clock)
        signal = sampled_on_leaving(ir, signal, draft->clock, clock);
    if (!signal || !signal->clock || signal->clock == clock)
        return signal;
    if (!crossings->arrived)
        crossings->arrived = NEW_ARRAY(ir->context, ExprMap, ir->clocks.count);
    const Clock *const outer_clock = ir->clock;
    const Origin *const outer_origin = ir->origin;
    while (signal->clock != clock)
        signal = cross_edge(crossings, signal, step_towards(signal->clock, clock));
    ir->clock = outer_clock;
    ir->origin = outer_origin;
    return signal;
}
