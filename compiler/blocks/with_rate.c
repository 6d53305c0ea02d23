// Regions that run faster or slower than their surroundings. The scheduler adds what crosses their edges.
#include "blocks/families.h"

#include <math.h>

// How much faster or slower than the patch a region may run, all that it is nested in included.
#define MOST_SPEEDUP 1024
#define MOST_SLOWDOWN 1048576

// 0 unless `ratio` is whole; the reciprocal of 1/49 is not quite.
static size_t as_count(double ratio) {
    return ratio >= 0.5 && ratio <= MOST_SLOWDOWN && fabs(ratio - round(ratio)) <= 1e-9 * ratio
               ? (size_t)round(ratio)
               : 0;
}

static void check_nesting(const Interpreter *interpreter, Span span, double ratio) {
    double speedup = fmax(ratio, 1);
    double slowdown = fmax(1 / ratio, 1);
    for (const Clock *clock = interpreter->model->ir->clock; clock; clock = clock->parent) {
        speedup *= (double)clock->factor;
        slowdown *= (double)clock->divisor;
    }
    if (round(speedup) > MOST_SPEEDUP || round(slowdown) > MOST_SLOWDOWN)
        fail_at(interpreter, span,
                "this rate is out of range\n"
                "A region runs at most %d times as fast as the patch, and at least 1/%d as fast.",
                MOST_SPEEDUP, MOST_SLOWDOWN);
}

static const Clock *read_clock(Interpreter *interpreter, const Form *form, const Form *rate, Scope *scope) {
    Ir *const ir = interpreter->model->ir;
    const double ratio = evaluate_number(interpreter, rate, scope);
    if (ratio > 0)
        check_nesting(interpreter, rate->span, ratio);
    const size_t count = ratio > 0 ? as_count(ratio < 1 ? 1 / ratio : ratio) : 0;
    if (!count)
        fail_at(interpreter, rate->span,
                "the rate of with-rate must be a whole number or its reciprocal, not %g\n"
                "It is relative to the surrounding rate: write 4, or 1/64.",
                ratio);
    if (count == 1)
        return ir->clock;
    ir->origin = new_origin(interpreter, "with-rate", locate(interpreter, form->span));
    return ratio > 1 ? ir_clock(ir, count, 1) : ir_clock(ir, 1, count);
}

static Value special_with_rate(Interpreter *interpreter, const Form *form, Scope *scope) {
    Ir *const ir = interpreter->model->ir;
    const Forms forms = special_arguments(interpreter, form, 1, SIZE_MAX);
    const Clock *const outer = ir->clock;
    ir->clock = read_clock(interpreter, form, forms.items[0], scope);
    const Value result =
        execute_body(interpreter, (Forms){.items = forms.items + 1, .count = forms.count - 1}, scope);
    ir->clock = outer;
    return result;
}

static const Primitive primitives[] = {
    {"with-rate", "r body...",
     "Runs the blocks made in `body` at `r` times the surrounding rate, and returns the last value. `r` is a "
     "whole number or its reciprocal. Signals enter and leave a faster region through anti-aliasing filters, "
     "which delay them by 61 frames in all; a slower region samples and holds. Ports cannot cross.",
     .special = special_with_rate},
};

const Family rate_family = {"Rates", primitives, COUNT_OF(primitives)};
