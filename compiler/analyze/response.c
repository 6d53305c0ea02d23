// Solves the variables between an input and an output at each frequency.
#include "analyze/response.h"

#include <math.h>
#include <string.h>

#define MOST_WORK 2e10  // multiplications for one curve
#define SMOOTH_TURN 0.2 // radians between neighbouring points

enum { MOST_WORK_AT_ONCE = 2000000000, REFINEMENTS = 12, MOST_REFINED = 30000, WORK_PER_TERM = 30 };

Response response_new(const Linearized *patch, size_t channel) {
    Context *const context = patch->flow.context;
    const Flow between = flow_between(&patch->flow, DRIVE_VARIABLE, patch->first_channel + channel);
    const Clock *const slower = flow_slower_clock(&between);
    if (slower)
        fail(context, slower->origin->span,
             "the signal passes through this slower region, where it aliases, "
             "so it has no frequency response\n"
             "Take the with-rate away, or choose a probe before it with --to.");
    const Flow lifted = flow_lift(&between);
    Response response = {.transfer = transfer_new(&lifted, MOST_WORK_AT_ONCE),
                         .input = flow_place_of(&lifted, DRIVE_VARIABLE),
                         .output = flow_place_of(&lifted, patch->first_channel + channel),
                         .sample_rate = patch->sample_rate,
                         .amplitudes = NEW_ARRAY(context, double complex, lifted.variables.count)};
    if (!response.transfer)
        fail(context, (Span){0},
             "the patch is too large for a frequency response: the signal passes through %zu variables\n"
             "Render its impulse response instead.",
             lifted.variables.count);
    const size_t terms = response.transfer->pattern.starts[lifted.variables.count];
    response.affordable =
        (size_t)(MOST_WORK / (double)(response.transfer->factors->work + WORK_PER_TERM * terms));
    response.is_silent = lifted.variables.items[response.output].form.count == 0;
    return response;
}

static Gain gain_at(const Response *response, double frequency) {
    memset(response->amplitudes, 0, response->transfer->pattern.size * sizeof *response->amplitudes);
    response->amplitudes[response->input] = 1;
    transfer_tune(response->transfer, 2 * M_PI * frequency / response->sample_rate * I);
    transfer_solve(response->transfer, response->amplitudes);
    return (Gain){frequency, response->amplitudes[response->output]};
}

Curve response_curve(const Response *response, const double *frequencies, size_t count) {
    Context *const context = response->transfer->flow.context;
    if (count > response->affordable)
        fail(context, (Span){0},
             "the patch is too large for a response at %zu frequencies\nAsk for at most %zu with --points.",
             count, response->affordable);
    Curve curve = {0};
    for (size_t k = 0; k < count; k++)
        LIST_PUSH(context, curve, gain_at(response, frequencies[k]));
    return curve;
}

static bool turns_fast(const Gain *from) {
    return fabs(carg(from[1].value * conj(from[0].value))) > SMOOTH_TURN;
}

Curve refine_curve(const Response *response, Curve curve) {
    Context *const context = response->transfer->flow.context;
    for (int round = 0; round < REFINEMENTS; round++) {
        size_t count = curve.count;
        for (size_t k = 0; k + 1 < curve.count; k++)
            count += turns_fast(&curve.items[k]);
        if (count == curve.count || count > MOST_REFINED || count > response->affordable / 4)
            break;
        Curve finer = {0};
        for (const Gain *gain = curve.items; gain < curve.items + curve.count; gain++) {
            LIST_PUSH(context, finer, *gain);
            if (gain + 1 < curve.items + curve.count && turns_fast(gain))
                LIST_PUSH(context, finer, gain_at(response, (gain[0].frequency + gain[1].frequency) / 2));
        }
        curve = finer;
    }
    return curve;
}
