// Runs a patch as an LV2 plug-in. The ports come in this order: audio inputs, audio outputs, parameters, and
// then MIDI and latency where the patch has them.
#include "blockc-wrapped.h"

#include <lv2/atom/util.h>
#include <lv2/core/lv2.h>
#include <lv2/core/lv2_util.h>
#include <lv2/midi/midi.h>
#include <lv2/urid/urid.h>

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

static const BlockcWrappedPatch *const patch = &blockc_wrapped_patch;

typedef struct Control {
    BlockcWrappedParam param;
    const float *port;
    float seen; // only a change of the port sets the parameter, which a MIDI controller may also turn
} Control;

typedef struct Plugin {
    void *state;
    double rate;
    bool has_run;  // since it was activated
    float **audio; // the inputs, then the outputs
    float **parts; // the same, from the frame that is reached
    Control *controls;
    const LV2_Atom_Sequence *events;
    LV2_URID midi_type; // 0 in a host that maps no URIs, and so can send no MIDI
    float *latency;
} Plugin;

static uint32_t audio_count(void) {
    return (uint32_t)(patch->input_count + patch->output_count);
}

static void cleanup(LV2_Handle handle) {
    Plugin *const plugin = handle;
    free(plugin->state);
    free(plugin->audio);
    free(plugin->parts);
    free(plugin->controls);
    free(plugin);
}

// Each array has a spare place, since calloc may answer a size of 0 with NULL.
static bool allocate(Plugin *plugin) {
    plugin->state = malloc(patch->state_bytes);
    plugin->audio = calloc(audio_count() + 1, sizeof *plugin->audio);
    plugin->parts = calloc(audio_count() + 1, sizeof *plugin->parts);
    plugin->controls = calloc((size_t)patch->param_count + 1, sizeof *plugin->controls);
    return plugin->state && plugin->audio && plugin->parts && plugin->controls;
}

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double rate, const char *bundle_path,
                              const LV2_Feature *const *features) {
    (void)descriptor, (void)bundle_path;
    Plugin *const plugin = calloc(1, sizeof *plugin);
    if (!plugin)
        return NULL;
    if (!allocate(plugin) || patch->init(plugin->state, rate) != 0) {
        cleanup(plugin);
        return NULL;
    }
    const LV2_URID_Map *const map = lv2_features_data(features, LV2_URID__map);
    plugin->midi_type = map ? map->map(map->handle, LV2_MIDI__MidiEvent) : 0;
    plugin->rate = rate;
    for (int k = 0; k < patch->param_count; k++)
        plugin->controls[k].param = patch->param(k);
    return plugin;
}

static void connect_port(LV2_Handle handle, uint32_t port, void *data) {
    Plugin *const plugin = handle;
    const uint32_t controls_end = audio_count() + (uint32_t)patch->param_count;
    if (port < audio_count())
        plugin->audio[port] = data;
    else if (port < controls_end)
        plugin->controls[port - audio_count()].port = data;
    else if (patch->takes_midi && port == controls_end)
        plugin->events = data;
    else
        plugin->latency = data;
}

// It must forget all history, and `reset` would keep the controllers and the pitch bend.
static void activate(LV2_Handle handle) {
    Plugin *const plugin = handle;
    patch->init(plugin->state, plugin->rate);
    plugin->has_run = false;
    for (int k = 0; k < patch->param_count; k++) {
        Control *const control = &plugin->controls[k];
        control->seen = control->param.is_trigger ? 0 : (float)control->param.initial;
    }
}

// A trigger fires as its port rises, because some hosts never put the port back to 0.
static bool read_control(Plugin *plugin, int index) {
    Control *const control = &plugin->controls[index];
    const float before = control->seen;
    if (!control->port || *control->port == before)
        return false;
    control->seen = *control->port;
    if (!control->param.is_trigger)
        patch->set(plugin->state, index, blockc_wrapped_value(&control->param, control->seen));
    else if (control->seen > 0 && !(before > 0))
        patch->set(plugin->state, index, control->param.initial);
    return !control->param.is_trigger;
}

// The ports need hold nothing until the first run. Starting again from them then spares a restored session
// the glide from the defaults.
static void read_controls(Plugin *plugin) {
    bool has_moved = false;
    for (int k = 0; k < patch->param_count; k++)
        has_moved |= read_control(plugin, k);
    if (has_moved && !plugin->has_run)
        patch->reset(plugin->state);
}

static void run_between(Plugin *plugin, uint32_t start, uint32_t end) {
    while (start < end) {
        const int frames = end - start < INT_MAX ? (int)(end - start) : INT_MAX;
        for (uint32_t k = 0; k < audio_count(); k++)
            plugin->parts[k] = plugin->audio[k] ? plugin->audio[k] + start : NULL;
        patch->process(plugin->state, (const float *const *)plugin->parts, plugin->parts + patch->input_count,
                       frames);
        start += (uint32_t)frames;
    }
}

// Runs up to each message in turn, and returns the frame of the last.
static uint32_t run_events(Plugin *plugin, uint32_t frames) {
    uint32_t done = 0;
    LV2_ATOM_SEQUENCE_FOREACH(plugin->events, event) {
        if (event->body.type != plugin->midi_type)
            continue;
        const int64_t time = event->time.frames;
        const uint32_t frame = time < done ? done : time > frames ? frames : (uint32_t)time;
        run_between(plugin, done, frame);
        done = frame;
        patch->midi(plugin->state, LV2_ATOM_BODY_CONST(&event->body), (int)event->body.size);
        plugin->has_run = true;
    }
    return done;
}

// A host may run 0 frames just to read the latency.
static void run(LV2_Handle handle, uint32_t frames) {
    Plugin *const plugin = handle;
    read_controls(plugin);
    run_between(plugin, plugin->events && plugin->midi_type ? run_events(plugin, frames) : 0, frames);
    plugin->has_run |= frames > 0;
    if (plugin->latency)
        *plugin->latency = (float)patch->latency(plugin->state);
}

static const void *extension_data(const char *uri) {
    (void)uri;
    return NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index) {
    static const LV2_Descriptor descriptor = {.URI = blockc_wrapped_id,
                                              .instantiate = instantiate,
                                              .connect_port = connect_port,
                                              .activate = activate,
                                              .run = run,
                                              .cleanup = cleanup,
                                              .extension_data = extension_data};
    return index == 0 ? &descriptor : NULL;
}
