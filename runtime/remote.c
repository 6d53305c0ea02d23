// Everything goes through one queue, so each control meets the version of the patch that it was meant for.
#include "runtime/remote.h"

#include "runtime/pace.h"
#include "runtime/params.h"
#include "runtime/report.h"

Remote remote_start(Live *live, const PatchSource *source, Instance *spare) {
    instance_publish(live->instance);
    return (Remote){.live = live,
                    .source = source,
                    .patch = live->instance->patch,
                    .instance = live->instance,
                    .spare = spare,
                    .last_set = set_event(-1, 0)};
}

bool remote_send(Remote *remote, Event event) {
    if (event.kind == EVENT_SET)
        remote->last_set = event;
    return event_queue_push(&remote->live->controls, event);
}

double remote_value(const Remote *remote, int param) {
    if (param == remote->last_set.set.param && !live_has_caught_up(remote->live))
        return remote->last_set.set.value;
    return atomic_load(&remote->instance->published[param]);
}

bool remote_update(Remote *remote, double seconds_left) {
    const PatchSource *const source = remote->source;
    if (remote->reloads_done < atomic_load(&remote->live->crossfades_done)) {
        instance_close(remote->spare);
        source->settle(source->data, true);
        remote->reloads_done++;
    }
    if (remote->reloads_done < remote->reloads || event_queue_room(&remote->live->controls) == 0)
        return false;
    const Patch *const faster = source->improve ? source->improve(source->data, seconds_left) : NULL;
    if (faster)
        remote_send(remote, (Event){.kind = EVENT_FASTER_CODE, .faster_code = faster});
    return source->has_changed && live_has_caught_up(remote->live) && source->has_changed(source->data);
}

static bool fits_stream(const Live *live, const Patch *patch) {
    if (patch->output_count == 0)
        return report_error(NO_OUTPUT_MESSAGE);
    return (patch->input_count <= live->inputs && patch->output_count <= live->outputs) ||
           report_error("the patch now has %d input%s and %d output%s, and the stream has %d and %d\n"
                        "start `play` again to open more channels",
                        patch->input_count, plural(patch->input_count), patch->output_count,
                        plural(patch->output_count), live->inputs, live->outputs);
}

// The parameter of `patch` that carries on one of the playing version, or -1.
static int find_heir(const Remote *remote, const Patch *patch, int index) {
    const PatchParam old = patch_param(remote->patch, index);
    const int heir = find_param(patch, old.name);
    return heir >= 0 && patch_param(patch, heir).is_trigger == old.is_trigger ? heir : -1;
}

// A knob that was never moved follows the file, so that editing its value there is heard.
static void carry_values(const Remote *remote, Instance *successor) {
    for (int k = 0; k < remote->patch->param_count; k++) {
        const PatchParam old = patch_param(remote->patch, k);
        const double value = remote_value(remote, k);
        const int heir = old.is_trigger || value == old.initial ? -1 : find_heir(remote, successor->patch, k);
        if (heir >= 0)
            instance_apply(successor, set_event(heir, value));
    }
}

static bool carry_timeline(const Remote *remote, Instance *successor) {
    const Timeline *const timeline = &remote->instance->timeline;
    const int64_t now = atomic_load(&remote->live->frames_played);
    for (size_t k = 0; k < timeline->count; k++) {
        TimedEvent next = timeline->events[k];
        if (next.frame < now)
            continue;
        if (next.event.kind == EVENT_SET)
            next.event.set.param = find_heir(remote, successor->patch, next.event.set.param);
        const bool has_target = next.event.kind != EVENT_SET || next.event.set.param >= 0;
        if (has_target && !timeline_add(&successor->timeline, next.frame, next.event))
            return false;
    }
    return true;
}

static bool prepare(const Remote *remote, Instance *successor, const Patch *patch) {
    if (!fits_stream(remote->live, patch) ||
        !instance_open(successor, patch, remote->instance->rate, remote->instance->block))
        return false;
    ensure_pace(successor, remote->source, true);
    if (!carry_timeline(remote, successor))
        return false;
    carry_values(remote, successor);
    instance_publish(successor);
    return instance_start(successor);
}

void remote_reload(Remote *remote) {
    const PatchSource *const source = remote->source;
    Instance *const successor = remote->spare;
    const Patch *const patch = source->load(source->data, remote->instance->rate);
    if (!patch || !prepare(remote, successor, patch)) {
        instance_close(successor);
        source->settle(source->data, false);
        report_note("still playing the last good version");
        return;
    }
    remote->spare = remote->instance;
    remote->instance = successor;
    remote->patch = patch;
    remote->last_set = set_event(-1, 0);
    remote->reloads++;
    remote_send(remote, (Event){.kind = EVENT_SUCCESSOR, .successor = successor});
    report_note("reloaded %s", patch->name);
}
