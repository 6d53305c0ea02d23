// What the MIDI messages so far have left standing, so that a reloaded patch can pick it up.
#ifndef BLOCKC_RUNTIME_KEYBOARD_H
#define BLOCKC_RUNTIME_KEYBOARD_H

#include "runtime/event.h"

// Each member is the last message of its kind that still counts; its size is 0 if there is none.
typedef struct Keyboard {
    MidiMessage keys[MIDI_VALUES], controllers[MIDI_VALUES], bend;
} Keyboard;

void keyboard_track(Keyboard *keyboard, MidiMessage message);
// Sends the controllers, the bend and the keys that are down. Controllers that turn a parameter are left out.
void keyboard_replay(const Keyboard *keyboard, const Patch *patch, void *state);

#endif
