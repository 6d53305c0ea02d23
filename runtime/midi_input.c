// Finds MIDI sources, connects to them, and queues what they send.
#define _GNU_SOURCE // strcasestr
#include "runtime/midi_input.h"

#include "runtime/report.h"
#include "runtime/signals.h"

#include <fcntl.h>
#include <portaudio.h>
#include <rtmidi_c.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { NAME_BYTES = 256, UNUSED_QUEUE_LENGTH = 16 };

static const enum RtMidiApi systems[] = {RTMIDI_API_UNIX_JACK, RTMIDI_API_LINUX_ALSA};
enum { SYSTEM_COUNT = sizeof systems / sizeof systems[0] };

// RtMidi prints its failures, and claims success without a JACK server, so it is asked only what will work.
static bool is_available(enum RtMidiApi system) {
    enum RtMidiApi compiled[RTMIDI_API_NUM];
    bool is_compiled = false;
    for (int k = rtmidi_get_compiled_api(compiled, RTMIDI_API_NUM); k-- > 0;)
        is_compiled = is_compiled || compiled[k] == system;
    if (system == RTMIDI_API_UNIX_JACK)
        return is_compiled && Pa_HostApiTypeIdToHostApiIndex(paJACK) >= 0;
    const int sequencer = open("/dev/snd/seq", O_RDWR | O_NONBLOCK | O_CLOEXEC);
    return sequencer >= 0 && close(sequencer) == 0 && is_compiled;
}

static RtMidiInPtr create_client(enum RtMidiApi system) {
    RtMidiInPtr client = rtmidi_in_create(system, program_name(), UNUSED_QUEUE_LENGTH);
    if (client->ok)
        return client;
    rtmidi_in_free(client);
    return NULL;
}

static const char *source_name(RtMidiInPtr client, unsigned index, char name[NAME_BYTES]) {
    int size = NAME_BYTES;
    return rtmidi_get_port_name(client, index, name, &size) > 0 ? name : "";
}

static void receive(double time, const unsigned char *bytes, size_t size, void *data) {
    (void)time;
    MidiPort *const port = data;
    if (size < 2 || bytes[0] < MIDI_NOTE_OFF || bytes[0] >= MIDI_SYSTEM ||
        size != (size_t)midi_message_size(bytes[0]) || bytes[1] >= MIDI_VALUES ||
        bytes[size - 1] >= MIDI_VALUES || (midi_channel(bytes[0]) & port->muted))
        return;
    if (!event_queue_push(&port->queue, midi_event(bytes[0], bytes[1], size > 2 ? bytes[2] : 0)))
        atomic_store(&port->has_overflowed, true);
}

static RtMidiInPtr add_port(MidiInput *input, enum RtMidiApi system) {
    RtMidiInPtr client = input->port_count < MAX_MIDI_PORTS ? create_client(system) : NULL;
    if (!client)
        return NULL;
    MidiPort *const port = &input->ports[input->port_count++];
    port->client = client;
    rtmidi_in_set_callback(client, receive, port);
    return client;
}

// An RtMidi client connects to one source, so each source gets its own.
static void connect_sources(MidiInput *input, enum RtMidiApi system, const char *wanted) {
    RtMidiInPtr finder = create_client(system);
    if (!finder)
        return;
    unsigned chosen[MAX_MIDI_PORTS];
    size_t count = 0;
    char name[NAME_BYTES];
    for (unsigned k = 0; k < rtmidi_get_port_count(finder) && count < MAX_MIDI_PORTS; k++)
        if (!wanted || strcasestr(source_name(finder, k, name), wanted))
            chosen[count++] = k;
    rtmidi_in_free(finder); // first, so that the client that stays gets the plain name
    for (size_t k = 0; k < count; k++) {
        RtMidiInPtr client = add_port(input, system);
        if (client)
            rtmidi_open_port(client, chosen[k], "midi_in");
    }
}

// One system only: PipeWire shows the same keyboard through both.
static void open_ports(MidiInput *input, const char *wanted) {
    for (size_t k = 0; k < SYSTEM_COUNT && !input->port_count; k++)
        if (is_available(systems[k]))
            connect_sources(input, systems[k], wanted);
    for (size_t k = 0; k < SYSTEM_COUNT && !input->port_count && !wanted; k++) {
        RtMidiInPtr client = is_available(systems[k]) ? add_port(input, systems[k]) : NULL;
        if (client)
            rtmidi_open_virtual_port(client, "midi_in");
    }
}

bool midi_input_open(MidiInput *input, const char *wanted, ChannelSet muted) {
    for (size_t k = 0; k < MAX_MIDI_PORTS; k++) // before any thread is there to read it
        input->ports[k].muted = muted;
    signals_hold(); // RtMidi starts threads
    open_ports(input, wanted);
    signals_release();
    return input->port_count || !wanted ||
           report_error("there is no MIDI source `%s`; `blockc devices` lists them", wanted);
}

// rtmidi_in_free frees the callback's record before it stops the thread that calls through it. So the record
// is handed to a client without a port, which is freed afterwards.
static void free_client(RtMidiInPtr client) {
    RtMidiInPtr heir = create_client(rtmidi_in_get_current_api(client));
    if (heir) {
        heir->data = client->data;
        client->data = NULL;
    }
    rtmidi_in_free(client);
    if (heir)
        rtmidi_in_free(heir);
}

void midi_input_close(MidiInput *input) {
    while (input->port_count)
        free_client(input->ports[--input->port_count].client);
}

void list_midi_sources(void) {
    const char *heading = "\nMIDI sources\n";
    for (size_t k = 0; k < SYSTEM_COUNT; k++) {
        RtMidiInPtr finder = is_available(systems[k]) ? create_client(systems[k]) : NULL;
        if (!finder)
            continue;
        char name[NAME_BYTES];
        for (unsigned index = 0; index < rtmidi_get_port_count(finder); index++, heading = "")
            printf("%s  %s (%s)\n", heading, source_name(finder, index, name),
                   rtmidi_api_display_name(systems[k]));
        rtmidi_in_free(finder);
    }
}
