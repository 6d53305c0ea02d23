// Follows keys, controllers and the pitch wheel, on all channels alike.
#include "runtime/keyboard.h"

#include "runtime/params.h"

#include <string.h>

static void track_controller(Keyboard *keyboard, MidiMessage message) {
    const unsigned number = message.bytes[1];
    if (number < MIDI_ALL_SOUND_OFF) {
        keyboard->controllers[number] = message;
    } else if (number == MIDI_RESET_CONTROLLERS) {
        memset(keyboard->controllers, 0, sizeof keyboard->controllers);
        keyboard->bend.size = 0;
    } else if (number == MIDI_ALL_SOUND_OFF || number >= MIDI_ALL_NOTES_OFF) {
        memset(keyboard->keys, 0, sizeof keyboard->keys);
    }
}

void keyboard_track(Keyboard *keyboard, MidiMessage message) {
    const unsigned kind = message.bytes[0] & 0xF0U;
    if (kind == MIDI_NOTE_ON && message.bytes[2] > 0)
        keyboard->keys[message.bytes[1]] = message;
    else if (kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF)
        keyboard->keys[message.bytes[1]].size = 0;
    else if (kind == MIDI_CONTROLLER)
        track_controller(keyboard, message);
    else if (kind == MIDI_BEND)
        keyboard->bend = message;
}

static bool turns_param(const Patch *patch, int controller) {
    for (int k = 0; k < patch->param_count; k++)
        if (patch_param(patch, k).cc == controller)
            return true;
    return false;
}

static void send(const MidiMessage *message, const Patch *patch, void *state) {
    if (message->size)
        patch->midi(state, message->bytes, message->size);
}

void keyboard_replay(const Keyboard *keyboard, const Patch *patch, void *state) {
    for (int k = 0; k < MIDI_VALUES; k++)
        if (keyboard->controllers[k].size && !turns_param(patch, k))
            send(&keyboard->controllers[k], patch, state);
    send(&keyboard->bend, patch, state);
    for (int k = 0; k < MIDI_VALUES; k++)
        send(&keyboard->keys[k], patch, state);
}
