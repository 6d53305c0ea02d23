// The stream's callback. Nothing here allocates, locks, prints or waits.
#include "runtime/live.h"

#include <math.h>
#include <string.h>

#define FADE_SECONDS 0.05

static int64_t fade_frames(const Live *live) {
    return 1 + (int64_t)(FADE_SECONDS * live->instance->rate);
}

// Falls from 1 to 0 over the fade that ends before the frame `end`.
static double fade_gain(const Live *live, int64_t frame, int64_t end) {
    return fmax(0, (double)(end - frame - 1) / (double)fade_frames(live));
}

static void start_crossfade(Live *live, Instance *successor) {
    instance_succeed(successor, live->instance);
    live->predecessor = live->instance;
    live->instance = successor;
    live->crossfade_end = successor->frame + fade_frames(live);
}

// Takes one queue's worth at most, so that a flood cannot keep the thread here.
static void take_events(Live *live, EventQueue *queue) {
    Event event;
    for (int k = 0; k < EVENT_QUEUE_CAPACITY && event_queue_pop(queue, &event); k++)
        if (event.kind == EVENT_SUCCESSOR)
            start_crossfade(live, event.successor);
        else
            instance_apply(live->instance, event);
}

static void take_midi(Live *live, MidiPort *port) {
    const bool has_overflowed = atomic_exchange(&port->has_overflowed, false);
    take_events(live, &port->queue);
    if (!has_overflowed)
        return;
    instance_apply(live->instance, midi_event(MIDI_CONTROLLER, MIDI_SUSTAIN, 0));
    instance_apply(live->instance, midi_event(MIDI_CONTROLLER, MIDI_ALL_NOTES_OFF, 0));
    atomic_fetch_add(&live->midi_floods, 1);
}

static void take_orders(Live *live) {
    take_events(live, &live->controls);
    for (size_t k = 0; k < live->midi.port_count; k++)
        take_midi(live, &live->midi.ports[k]);
    if (atomic_load(&live->should_fade_out) && live->end - live->instance->frame > fade_frames(live)) {
        live->is_fading_out = true;
        live->end = live->instance->frame + fade_frames(live);
    }
}

static void fill_inputs(const Live *live, const Instance *instance, const float *source, size_t frames) {
    const size_t stride = (size_t)live->inputs;
    int64_t available = source ? (int64_t)frames : 0;
    if (live->recording && instance->frame < live->recording_frames) {
        source = live->recording + (size_t)instance->frame * stride;
        available = live->recording_frames - instance->frame;
    }
    for (size_t channel = 0; channel < (size_t)instance->patch->input_count; channel++)
        for (size_t k = 0; k < frames; k++)
            instance->inputs[channel][k] = (int64_t)k < available ? source[k * stride + channel] : 0;
}

static void run(Live *live, Instance *instance, const float *input, size_t frames) {
    fill_inputs(live, instance, input, frames);
    if (instance_run(instance, frames))
        return;
    atomic_store(&live->last_failure, instance->failure.frame);
    atomic_fetch_add(&live->failures, 1);
}

static double output_sample(const Instance *instance, int channel, size_t k) {
    const int count = instance->patch->output_count;
    return count == 1 ? instance->outputs[0][k] : channel < count ? instance->outputs[channel][k] : 0;
}

static double limit(double value) {
    return fmin(fmax(value, -1), 1);
}

static void send_outputs(Live *live, float *output, size_t frames) {
    const int64_t first = live->instance->frame - (int64_t)frames;
    double peak = 0;
    for (size_t k = 0; k < frames; k++) {
        const int64_t frame = first + (int64_t)k;
        const double gain = live->is_fading_out ? fade_gain(live, frame, live->end) : 1;
        const double old_share = live->predecessor ? fade_gain(live, frame, live->crossfade_end) : 0;
        for (int channel = 0; channel < live->outputs; channel++) {
            const double value = output_sample(live->instance, channel, k);
            const double old_value = old_share ? output_sample(live->predecessor, channel, k) : 0;
            peak = fmax(peak, fabs(value));
            *output++ = (float)(gain * (limit(value) + old_share * (limit(old_value) - limit(value))));
        }
    }
    if (peak > atomic_load(&live->peak))
        atomic_store(&live->peak, peak);
    if (peak > 1)
        atomic_store(&live->has_clipped, true);
}

// Returns how many of the frames it has played.
static size_t play_part(Live *live, const float *input, float *output, size_t frames) {
    if (frames > live->instance->capacity)
        frames = live->instance->capacity;
    if ((int64_t)frames > live->end - live->instance->frame)
        frames = (size_t)(live->end - live->instance->frame);
    run(live, live->instance, input, frames);
    if (live->predecessor)
        run(live, live->predecessor, input, frames);
    send_outputs(live, output, frames);
    if (live->predecessor && live->instance->frame >= live->crossfade_end) {
        live->predecessor = NULL;
        atomic_fetch_add(&live->crossfades_done, 1);
    }
    return frames;
}

static void publish(Live *live) {
    instance_publish(live->instance);
    atomic_store(&live->frames_played, live->instance->frame);
    atomic_store(&live->has_ended, live->instance->frame == live->end);
    atomic_store(&live->controls_done, atomic_load(&live->controls.popped));
}

int live_callback(const void *input, void *output, unsigned long frames, const PaStreamCallbackTimeInfo *time,
                  PaStreamCallbackFlags flags, void *data) {
    (void)time;
    Live *const live = data;
    take_orders(live);
    if ((flags & (paInputUnderflow | paInputOverflow | paOutputUnderflow | paOutputOverflow)) &&
        !(flags & paPrimingOutput))
        atomic_fetch_add(&live->dropouts, 1);
    const size_t inputs = (size_t)live->inputs;
    const size_t outputs = (size_t)live->outputs;
    size_t done = 0;
    while (done < frames && live->instance->frame < live->end)
        done += play_part(live, input ? (const float *)input + done * inputs : NULL,
                          (float *)output + done * outputs, frames - done);
    memset((float *)output + done * outputs, 0, (frames - done) * outputs * sizeof(float));
    publish(live);
    // Some drivers drop the buffer that says it is the last, so that one is all silence.
    return done || live->instance->frame < live->end ? paContinue : paComplete;
}

bool live_has_caught_up(Live *live) {
    return atomic_load(&live->controls_done) == atomic_load(&live->controls.pushed);
}
