// Sizes each buffer for the highest sample rate, and has `init` refuse a rate that would need more.
#include "ir/build.h"
#include "ir/evaluate.h"
#include "optimize/passes.h"

#include <math.h>

// A length may also fall as the rate rises, so the lowest usual rate is tried too.
enum { LOWEST_USUAL_RATE = 8000 };
#define MOST_FRAMES 134217728.0 // 1 GiB of doubles

static size_t power_of_two_from(size_t least) {
    size_t size = 1;
    while (size < least)
        size *= 2;
    return size;
}

typedef struct Extremes {
    Evaluation high, low;
} Extremes;

// The frames that each lane of `longest` comes to at most.
static double *reach_of(const Plan *plan, Extremes *rates, const Buffer *buffer) {
    const double *const high = evaluate_lanes(&rates->high, buffer->longest);
    const double *const low = evaluate_lanes(&rates->low, buffer->longest);
    double *const frames = NEW_ARRAY(plan->ir->context, double, buffer->width);
    double total = 0;
    for (size_t k = 0; k < buffer->width; k++) {
        const size_t lane = k % buffer->longest->width;
        frames[k] = ceil(fmax(fmax(high[lane], low[lane]), 1));
        total += frames[k];
    }
    if (!(total <= MOST_FRAMES))
        fail(plan->ir->context, buffer->origin ? buffer->origin->span : (Span){0},
             "%s would need more than the limit of 1 GiB of state\nShorten it, or lower the sample rate.",
             origin_describe(plan->ir->context, buffer->origin));
    return frames;
}

static void reserve(Plan *plan, Extremes *rates, const Buffer *buffer) {
    Ir *const ir = plan->ir;
    const double *const frames = reach_of(plan, rates, buffer);
    Ring *const ring = &plan->rings[buffer->index];
    ring->size = (size_t)frames[0];
    ring->lane_sizes = NEW_ARRAY(ir->context, size_t, buffer->width);
    for (size_t k = 0; k < buffer->width; k++)
        ring->lane_sizes[k] = power_of_two_from((size_t)frames[k]);
    if (buffer->longest->rate == RATE_START)
        LIST_PUSH(ir->context, plan->init_checks,
                  in_all_lanes(ir, ir_binary(ir, OP_LESS_EQUAL, buffer->longest,
                                             ir_table(ir, frames, buffer->width))));
}

void reserve_history(Plan *plan, const Live *live) {
    Ir *const ir = plan->ir;
    const double highest = ir->fixed_rate > 0 ? ir->fixed_rate : ir->max_rate;
    Extremes rates = {{.ir = ir, .sample_rate = highest},
                      {.ir = ir, .sample_rate = fmin(LOWEST_USUAL_RATE, highest)}};
    plan->rings = NEW_ARRAY(ir->context, Ring, ir->buffers.count);
    FOR_EACH (Buffer, buffer, live->buffers)
        reserve(plan, &rates, buffer);
}

void size_rings(Plan *plan, const Live *live) {
    size_t *const slack = NEW_ARRAY(plan->ir->context, size_t, plan->ir->buffers.count);
    FOR_EACH (Expr, expr, live->exprs) {
        const bool is_early = value_of(plan, expr)->is_early_tap;
        if (!is_early && expr->op != OP_WINDOW)
            continue;
        // Vectors may run up to MAX_LANES - 1 frames past the end of a chunk, reading and writing, and a tap
        // may lie as far past the index that it shares.
        const size_t reach = is_early ? plan->chunk_frames + 2 * (size_t)MAX_LANES : padded(expr->width);
        Ring *const ring = &plan->rings[expr->as.buffer->index];
        ring->mirror = reach > ring->mirror ? reach : ring->mirror;
        if (is_early)
            slack[expr->as.buffer->index] = plan->chunk_frames + MAX_LANES;
    }
    FOR_EACH (Buffer, buffer, live->buffers) {
        Ring *const ring = &plan->rings[buffer->index];
        const size_t least = ring->size + slack[buffer->index];
        ring->size = power_of_two_from(least > ring->mirror ? least : ring->mirror);
    }
}
