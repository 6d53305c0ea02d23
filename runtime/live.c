// The stream's callback. Nothing here allocates, locks, prints or waits.
#include "runtime/live.h"

#include <math.h>
#include <string.h>

#define FADE_SECONDS 0.05

static void take_orders(Live *live) {
    Instance *const instance = live->instance;
    instance->patch = atomic_load(&live->patch);
    Event event;
    for (int k = 0; k < EVENT_QUEUE_CAPACITY && event_queue_pop(&live->controls, &event); k++)
        event_apply(&event, instance->patch, instance->state);
    const int64_t fade_frames = 1 + (int64_t)(FADE_SECONDS * instance->rate);
    if (atomic_load(&live->should_fade_out) && live->end - instance->frame > fade_frames) {
        live->fade_frames = fade_frames;
        live->end = instance->frame + fade_frames;
    }
}

static void fill_inputs(const Live *live, const float *source, size_t frames) {
    const Instance *const instance = live->instance;
    const size_t channels = (size_t)instance->patch->input_count;
    int64_t available = source ? (int64_t)frames : 0;
    if (live->recording && instance->frame < live->recording_frames) {
        source = live->recording + (size_t)instance->frame * channels;
        available = live->recording_frames - instance->frame;
    }
    for (size_t channel = 0; channel < channels; channel++)
        for (size_t k = 0; k < frames; k++)
            instance->inputs[channel][k] = (int64_t)k < available ? source[k * channels + channel] : 0;
}

static void send_outputs(Live *live, float *output, size_t frames) {
    const Instance *const instance = live->instance;
    const int64_t first = instance->frame - (int64_t)frames;
    long long clipped = 0;
    for (size_t k = 0; k < frames; k++) {
        const double gain =
            live->fade_frames ? (double)(live->end - first - (int64_t)k - 1) / (double)live->fade_frames : 1;
        for (int channel = 0; channel < live->device_outputs; channel++) {
            const double value = instance->outputs[instance->patch->output_count == 1 ? 0 : channel][k];
            const bool is_clipped = fabs(value) > 1;
            clipped += is_clipped;
            *output++ = (float)(gain * (is_clipped ? copysign(1, value) : value));
        }
    }
    atomic_fetch_add(&live->clipped, clipped);
}

// Returns how many of the frames it has played.
static size_t play_part(Live *live, const float *input, float *output, size_t frames) {
    Instance *const instance = live->instance;
    if (frames > instance->capacity)
        frames = instance->capacity;
    if ((int64_t)frames > live->end - instance->frame)
        frames = (size_t)(live->end - instance->frame);
    fill_inputs(live, input, frames);
    if (!instance_run(instance, frames)) {
        atomic_store(&live->last_failure, instance->failure.frame);
        atomic_fetch_add(&live->failures, 1);
    }
    send_outputs(live, output, frames);
    return frames;
}

int live_callback(const void *input, void *output, unsigned long frames, const PaStreamCallbackTimeInfo *time,
                  PaStreamCallbackFlags flags, void *data) {
    (void)time;
    Live *const live = data;
    take_orders(live);
    if (flags & (paOutputUnderflow | paInputOverflow))
        atomic_fetch_add(&live->dropouts, 1);
    const size_t inputs = (size_t)live->instance->patch->input_count;
    const size_t outputs = (size_t)live->device_outputs;
    size_t done = 0;
    while (done < frames && live->instance->frame < live->end)
        done += play_part(live, input ? (const float *)input + done * inputs : NULL,
                          (float *)output + done * outputs, frames - done);
    memset((float *)output + done * outputs, 0, (frames - done) * outputs * sizeof(float));
    atomic_store(&live->frames_played, live->instance->frame);
    // Some drivers drop the buffer that says it is the last, so that one is all silence.
    return done ? paContinue : paComplete;
}
