// Runs a patch in blocks that end where events fall.
#include "runtime/instance.h"

#include "runtime/report.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_BLOCK = 256,
    LEAST_CAPACITY = 1024, // so that a short block does not mean short reads and writes
    CACHE_LINE = 64,
};

static size_t buffer_count(const Patch *patch) {
    return (size_t)patch->input_count + (size_t)patch->output_count + (size_t)patch->probe_count;
}

// Writing the zeros also maps the pages, which the audio thread must not have to do.
void *allocate_aligned(size_t bytes) {
    const size_t rounded = (bytes / CACHE_LINE + 1) * CACHE_LINE;
    void *const memory = aligned_alloc(CACHE_LINE, rounded);
    return memory ? memset(memory, 0, rounded) : NULL;
}

static bool allocate_memory(Instance *instance) {
    const size_t count = buffer_count(instance->patch);
    instance->state = allocate_aligned(instance->patch->state_bytes);
    instance->samples = allocate_aligned(count * instance->capacity * sizeof(double));
    instance->inputs = allocate_aligned(count * sizeof(double *));
    instance->window = allocate_aligned(count * sizeof(double *));
    instance->published =
        allocate_aligned((size_t)instance->patch->param_count * sizeof *instance->published);
    if (!instance->state || !instance->samples || !instance->inputs || !instance->window ||
        !instance->published)
        return report_no_memory();
    for (size_t k = 0; k < count; k++)
        instance->inputs[k] = instance->samples + k * instance->capacity;
    instance->outputs = instance->inputs + instance->patch->input_count;
    return true;
}

static bool report_rate(const Patch *patch, double rate) {
    if (patch->fixed_rate && rate != patch->fixed_rate)
        return report_error("the patch was built for %.10g Hz and cannot run at %.10g Hz", patch->fixed_rate,
                            rate);
    if (rate > patch->max_rate)
        return report_error("the patch was built for rates up to %.10g Hz; build it with --max-rate %.10g",
                            patch->max_rate, rate);
    return report_error("the patch cannot start at %.10g Hz; `blockc check -r %.10g` may show why", rate,
                        rate);
}

bool instance_open(Instance *instance, const Patch *patch, double rate, size_t block) {
    *instance = (Instance){.patch = patch, .rate = rate, .block = block ? block : DEFAULT_BLOCK};
    instance->capacity = (LEAST_CAPACITY + instance->block - 1) / instance->block * instance->block;
    return allocate_memory(instance) && (patch->init(instance->state, rate) == 0 || report_rate(patch, rate));
}

bool instance_start(Instance *instance) {
    timeline_sort(&instance->timeline);
    return instance->patch->reset(instance->state) == 0 ||
           report_error("the patch has no state to start from with its parameters as they are set");
}

void instance_apply(Instance *instance, Event event) {
    if (event.kind == EVENT_SET) {
        instance->patch->set(instance->state, event.set.param, event.set.value);
    } else if (event.kind == EVENT_MIDI) {
        keyboard_track(&instance->keyboard, event.midi);
        instance->patch->midi(instance->state, event.midi.bytes, event.midi.size);
    } else if (event.kind == EVENT_FASTER_CODE) {
        instance->patch = event.faster_code;
    }
}

void instance_publish(Instance *instance) {
    for (int k = 0; k < instance->patch->param_count; k++)
        atomic_store_explicit(&instance->published[k], instance->patch->get(instance->state, k),
                              memory_order_relaxed);
}

void instance_succeed(Instance *instance, const Instance *predecessor) {
    instance->frame = predecessor->frame;
    instance->keyboard = predecessor->keyboard;
    keyboard_replay(&instance->keyboard, instance->patch, instance->state);
}

// Applies what is due, and returns how many of `frames` can pass before the next event.
static size_t apply_events(Instance *instance, size_t frames) {
    for (; instance->next_event < instance->timeline.count; instance->next_event++) {
        const TimedEvent *const next = &instance->timeline.events[instance->next_event];
        const int64_t wait = next->frame - instance->frame;
        if (wait > 0)
            return wait < (int64_t)frames ? (size_t)wait : frames;
        instance_apply(instance, next->event);
    }
    return frames;
}

static bool process(const Instance *instance, size_t offset, size_t frames) {
    const Patch *const patch = instance->patch;
    for (size_t k = 0; k < buffer_count(patch); k++)
        instance->window[k] = instance->inputs[k] + offset;
    return patch->process(instance->state, (const double *const *)instance->window,
                          instance->window + patch->input_count, (int)frames) == 0;
}

bool instance_run(Instance *instance, size_t frames) {
    bool is_finite = true;
    for (size_t done = 0; done < frames;) {
        const size_t left = frames - done;
        const size_t length = apply_events(instance, left < instance->block ? left : instance->block);
        if (!process(instance, done, length) && is_finite) {
            is_finite = false;
            instance->failure.frame = instance->frame;
            instance->failure.length = length;
        }
        instance->frame += (int64_t)length;
        done += length;
    }
    return is_finite;
}

void instance_close(Instance *instance) {
    free(instance->state);
    free(instance->samples);
    free(instance->inputs);
    free(instance->window);
    free(instance->published);
    timeline_free(&instance->timeline);
    *instance = (Instance){0};
}
