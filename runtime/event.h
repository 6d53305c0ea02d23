// What happens to a running patch from outside, and a list of such things in order of time.
#ifndef BLOCKC_RUNTIME_EVENT_H
#define BLOCKC_RUNTIME_EVENT_H

#include "runtime/patch.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Status bytes, on the first channel.
enum {
    MIDI_NOTE_OFF = 0x80,
    MIDI_NOTE_ON = 0x90,
    MIDI_CONTROLLER = 0xB0,
    MIDI_PROGRAM = 0xC0,
    MIDI_PRESSURE = 0xD0,
    MIDI_BEND = 0xE0,
    MIDI_SYSTEM = 0xF0,
};
// Controllers.
enum { MIDI_SUSTAIN = 64, MIDI_ALL_SOUND_OFF = 120, MIDI_RESET_CONTROLLERS = 121, MIDI_ALL_NOTES_OFF = 123 };
enum { MIDI_VALUES = 128, MIDDLE_C = 60, USUAL_VELOCITY = 100 };
enum { MIDI_CHANNELS = 16, DRUM_CHANNEL = 10 };

// Channel n, counted from 1, is bit n - 1.
typedef uint16_t ChannelSet;
// The set of a status byte's one channel.
ChannelSet midi_channel(unsigned status);

// A channel message. Its data bytes are below MIDI_VALUES.
typedef struct MidiMessage {
    unsigned char bytes[3], size;
} MidiMessage;

typedef struct Event {
    enum { EVENT_SET, EVENT_MIDI, EVENT_FASTER_CODE, EVENT_SUCCESSOR } kind;
    union {
        struct {
            int param;
            double value;
        } set;
        MidiMessage midi;
        const Patch *faster_code;   // the same patch from another engine
        struct Instance *successor; // to crossfade to; only `play` knows what to do with it
    };
} Event;

Event set_event(int param, double value);
// Takes as many of the bytes as the status byte of a channel message calls for.
Event midi_event(unsigned status, unsigned first, unsigned second);
// The length of a channel message, with its status byte.
int midi_message_size(unsigned status);

typedef struct TimedEvent {
    int64_t frame; // it happens just before this frame
    size_t serial; // keeps the events of one frame in the order they were added
    Event event;
} TimedEvent;

// A zeroed timeline is empty.
typedef struct Timeline {
    TimedEvent *events;
    size_t count, capacity;
} Timeline;

// In any order; sort once afterwards. Reports a lack of memory and returns false.
bool timeline_add(Timeline *timeline, int64_t frame, Event event);
void timeline_sort(Timeline *timeline);
void timeline_free(Timeline *timeline);

#endif
