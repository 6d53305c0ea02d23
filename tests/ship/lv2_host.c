#include "lv2_host.h"

#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <lv2/urid/urid.h>

enum { OTHER_TYPE = 1, MIDI_TYPE, SEQUENCE_BYTES = 1024 };

typedef union Sequence {
    LV2_Atom_Sequence header;
    uint64_t space[SEQUENCE_BYTES / sizeof(uint64_t)];
} Sequence;

static LV2_URID map_uri(LV2_URID_Map_Handle handle, const char *uri) {
    (void)handle;
    return strcmp(uri, LV2_MIDI__MidiEvent) == 0 ? MIDI_TYPE : OTHER_TYPE;
}

void host_open(Host *host, const char *bundle) {
    *host = (Host){.world = lilv_world_new()};
    LilvNode *const uri = lilv_new_file_uri(host->world, NULL, FORMAT("%s/%s/", test_folder(), bundle));
    lilv_world_load_bundle(host->world, uri);
    lilv_node_free(uri);
    const LilvPlugins *const plugins = lilv_world_get_all_plugins(host->world);
    ck_assert_uint_eq(lilv_plugins_size(plugins), 1);
    host->plugin = lilv_plugins_get(plugins, lilv_plugins_begin(plugins));
    ck_assert(lilv_plugin_verify(host->plugin) && lilv_plugin_get_num_ports(host->plugin) <= MOST_PORTS);
    lilv_plugin_get_port_ranges_float(host->plugin, NULL, NULL, host->controls);
}

bool host_instantiate(Host *host, double rate) {
    static const LV2_URID_Map map = {.map = map_uri};
    const LV2_Feature *const features[] = {&(LV2_Feature){LV2_URID__map, (void *)&map}, NULL};
    lilv_instance_free(host->instance);
    host->instance = lilv_plugin_instantiate(host->plugin, rate, features);
    return host->instance;
}

void host_close(Host *host) {
    lilv_instance_free(host->instance);
    lilv_world_free(host->world);
}

const LilvPort *host_port(const Host *host, const char *symbol) {
    LilvNode *const node = lilv_new_string(host->world, symbol);
    const LilvPort *const port = lilv_plugin_get_port_by_symbol(host->plugin, node);
    lilv_node_free(node);
    ck_assert_msg(port, "there is no port %s", symbol);
    return port;
}

float *host_control(Host *host, const char *symbol) {
    return &host->controls[lilv_port_get_index(host->plugin, host_port(host, symbol))];
}

static bool is_a(const Host *host, uint32_t index, const char *class) {
    LilvNode *const node = lilv_new_uri(host->world, class);
    const bool is_one =
        lilv_port_is_a(host->plugin, lilv_plugin_get_port_by_index(host->plugin, index), node);
    lilv_node_free(node);
    return is_one;
}

// Returns the number of audio outputs.
static size_t connect_ports(Host *host, float (*audio)[FRAMES], size_t start, Sequence *sequence) {
    size_t counts[2] = {0};
    for (uint32_t k = 0; k < lilv_plugin_get_num_ports(host->plugin); k++) {
        void *place = &host->controls[k];
        if (is_a(host, k, LV2_CORE__AudioPort))
            place = audio[counts[is_a(host, k, LV2_CORE__OutputPort)]++] + start;
        else if (is_a(host, k, LV2_ATOM__AtomPort))
            place = sequence;
        lilv_instance_connect_port(host->instance, k, place);
    }
    return counts[1];
}

static void add_event(Sequence *sequence, size_t frame, LV2_URID type, const unsigned char *bytes) {
    struct {
        LV2_Atom_Event header;
        unsigned char bytes[3];
    } event = {{.time.frames = (int64_t)frame, .body = {3, type}}, {bytes[0], bytes[1], bytes[2]}};
    ck_assert(lv2_atom_sequence_append_event(&sequence->header, sizeof *sequence - sizeof(LV2_Atom),
                                             &event.header));
}

// It opens with an event that would end all notes, if it were taken for MIDI.
static void prepare_buffer(Host *host, const Setup *setup, size_t start, Sequence *sequence) {
    lv2_atom_sequence_clear(&sequence->header);
    add_event(sequence, 0, OTHER_TYPE, (const unsigned char[]){0xb0, 123, 0});
    for (const Message *message = setup->messages; message && message->bytes[0]; message++)
        if (message->frame >= start && message->frame < start + setup->block)
            add_event(sequence, message->frame - start, MIDI_TYPE, message->bytes);
    for (const Change *change = setup->changes; change && change->name; change++)
        if (change->frame == start)
            *host_control(host, change->name) = (float)change->value;
}

static Sound as_sound(float (*audio)[FRAMES], size_t count) {
    const Sound sound = {count, FRAMES, .channels = NEW_ARRAY(test_context(), double *, count)};
    for (size_t k = 0; k < count; k++) {
        sound.channels[k] = new_zeros(FRAMES);
        for (size_t n = 0; n < FRAMES; n++)
            sound.channels[k][n] = audio[k][n];
    }
    return sound;
}

// Like a host that asks for the latency, it first runs no frames.
Sound host_run(Host *host, Setup setup) {
    float audio[2][FRAMES] = {0};
    for (size_t n = 0; setup.inputs && n < 2 * FRAMES; n++)
        audio[n % 2][n / 2] = (float)setup.inputs[n % 2][n / 2];
    Sequence sequence = {.header.atom = {sizeof(LV2_Atom_Sequence_Body), OTHER_TYPE}};
    lilv_instance_activate(host->instance);
    const size_t output_count = connect_ports(host, audio, 0, &sequence);
    lilv_instance_run(host->instance, 0);
    for (size_t start = 0; start < FRAMES; start += setup.block) {
        prepare_buffer(host, &setup, start, &sequence);
        connect_ports(host, audio, start, &sequence);
        lilv_instance_run(host->instance,
                          (uint32_t)(FRAMES - start < setup.block ? FRAMES - start : setup.block));
    }
    lilv_instance_deactivate(host->instance);
    return as_sound(audio, output_count);
}
