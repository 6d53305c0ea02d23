// Finds the poles of each resonator by the method that its size allows, and puts them in physical terms.
#include "analyze/modes.h"

#include "support/random.h"

#include <math.h>
#include <stdlib.h>

// A pole this small falls by 60 dB within one step. Pure delays have theirs at 0, and rounding spreads them.
#define INSTANT 1e-3
// Rounding splits the double pole of a free body by about the root of the machine's precision.
#define AT_REST 2e-7
#define LOSSLESS 1e-11

enum {
    SMALL = 300,        // states, for which a dense solver takes no time
    QUICK = 1000,       // a few seconds
    MOST_DENSE = 3000,  // a minute or two
    DEFAULT_COUNT = 40, // for what is larger than QUICK
};

static Poles find_poles(const StateSpace *space, size_t count) {
    const bool is_dense = count ? space->size <= SMALL || space->size <= 8 * count : space->size <= QUICK;
    if (is_dense && space->size <= MOST_DENSE)
        return all_poles(space);
    const Poles poles = lowest_poles(space, count ? count : DEFAULT_COUNT);
    if (poles.values.count)
        return poles;
    if (space->size > MOST_DENSE)
        fail(space->flow.context, (Span){0},
             "the patch is too large to find its modes: %zu states feed back into each other\n"
             "Try fewer points, shorter delays or a lower sample rate.",
             space->size);
    return all_poles(space);
}

static Mode mode_of(double complex pole, double step_rate, Resonator *resonator) {
    if (cabs(pole - 1) < AT_REST)
        pole = 1;
    const double loss = -log(cabs(pole));
    return (Mode){fabs(carg(pole)) * step_rate / (2 * M_PI), fabs(loss) < LOSSLESS ? 0 : loss * step_rate,
                  pole, resonator};
}

// Returns the frequency up to which it has added all the lightly damped ones.
static double add_modes(Modes *modes, const Flow *loop, double sample_rate, size_t count) {
    const Flow lifted = flow_lift(loop);
    const double step_rate = sample_rate * (double)lifted.steps_per_frame;
    Resonator *const resonator = NEW(loop->context, Resonator);
    resonator->space = state_space(&lifted);
    const Poles poles = find_poles(&resonator->space, count);
    double highest = 0;
    for (size_t k = 0; k < poles.values.count; k++) {
        if (cabs(poles.values.items[k]) < INSTANT)
            continue;
        const Mode mode = mode_of(poles.values.items[k], step_rate, resonator);
        LIST_PUSH(loop->context, modes->list, mode);
        highest = fmax(highest, mode.frequency);
    }
    return isinf(poles.reach) ? INFINITY : highest;
}

static int compare_modes(const void *one, const void *other) {
    const Mode *const a = one;
    const Mode *const b = other;
    if (a->frequency != b->frequency)
        return a->frequency < b->frequency ? -1 : 1;
    return (a->decay_rate > b->decay_rate) - (a->decay_rate < b->decay_rate);
}

static void keep_lowest(Modes *modes, size_t count, double known_up_to) {
    const size_t most = count ? count : isinf(known_up_to) ? SIZE_MAX : DEFAULT_COUNT;
    size_t kept = 0;
    size_t oscillating = 0;
    if (modes->list.count)
        qsort(modes->list.items, modes->list.count, sizeof(Mode), compare_modes);
    while (kept < modes->list.count && oscillating < most && modes->list.items[kept].frequency <= known_up_to)
        oscillating += modes->list.items[kept++].frequency > 0;
    modes->list.count = kept;
    modes->is_partial = !isinf(known_up_to) && (!count || oscillating < count);
}

Modes find_modes(const Linearized *patch, FlowList loops, size_t count) {
    Modes modes = {0};
    double known_up_to = INFINITY;
    const Clock *left_out = NULL;
    for (const Flow *loop = loops.items; loop < loops.items + loops.count; loop++) {
        const Clock *const slower = flow_slower_clock(loop);
        if (slower)
            left_out = slower;
        else
            known_up_to = fmin(known_up_to, add_modes(&modes, loop, patch->sample_rate, count));
    }
    if (left_out)
        warn(patch->flow.context, left_out->origin->span,
             "the modes of feedback that runs in or through this slower region are left out\n"
             "Take the with-rate away to see them.");
    keep_lowest(&modes, count, known_up_to);
    return modes;
}

double mode_decay_time(const Mode *mode) {
    return mode->decay_rate == 0 ? INFINITY : log(1000) / mode->decay_rate;
}

double mode_quality(const Mode *mode) {
    if (mode->frequency == 0)
        return 0;
    return mode->decay_rate == 0 ? INFINITY : M_PI * mode->frequency / mode->decay_rate;
}

// Inverse iteration: right beside a pole, any drive brings out that mode alone.
double complex *mode_shape(const Mode *mode, uint64_t seed) {
    Resonator *const resonator = mode->resonator;
    const Flow *const flow = &resonator->space.flow;
    if (!resonator->transfer)
        resonator->transfer = transfer_new(flow, SIZE_MAX);
    double complex *const shape = NEW_ARRAY(flow->context, double complex, flow->variables.count);
    for (size_t k = 0; k < flow->variables.count; k++)
        shape[k] = next_random(&seed);
    transfer_tune(resonator->transfer, clog(mode->pole) + 1e-8);
    for (int round = 0; round < 2; round++)
        sparse_solve(resonator->transfer->factors, shape);
    return shape;
}
