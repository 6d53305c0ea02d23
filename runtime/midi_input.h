// Live MIDI input through RtMidi, from JACK or the ALSA sequencer.
#ifndef BLOCKC_RUNTIME_MIDI_INPUT_H
#define BLOCKC_RUNTIME_MIDI_INPUT_H

#include "runtime/event_queue.h"

enum { MAX_MIDI_PORTS = 8 };

// RtMidi gives each port a thread, so each has its own queue.
typedef struct MidiPort {
    struct RtMidiWrapper *client;
    ChannelSet muted;
    EventQueue queue;
    atomic_bool has_overflowed; // a message was lost, and perhaps the end of a note
} MidiPort;

// It must stay where it is. A zeroed one is closed.
typedef struct MidiInput {
    MidiPort ports[MAX_MIDI_PORTS];
    size_t port_count;
} MidiInput;

// Listens to the sources whose names hold `wanted`, or to all if it is NULL; others can connect later. Having
// none is a fault only if one is wanted. Call it, and the listing, while the sound devices are open.
bool midi_input_open(MidiInput *input, const char *wanted, ChannelSet muted);
void midi_input_close(MidiInput *input);

void list_midi_sources(void);

#endif
