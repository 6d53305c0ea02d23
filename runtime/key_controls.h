// Turns knobs, fires triggers and plays notes from a computer's keyboard.
#ifndef BLOCKC_RUNTIME_KEY_CONTROLS_H
#define BLOCKC_RUNTIME_KEY_CONTROLS_H

#include "runtime/remote.h"

typedef struct KeyNote {
    double pressed_at; // in seconds
    int64_t end;       // the frame at which it is let go, or 0 if it is not sounding
} KeyNote;

// Zeroed at the start.
typedef struct KeyControls {
    int selected; // a parameter
    int octave;   // above that of middle C
    bool wants_to_quit;
    KeyNote notes[MIDI_VALUES];
} KeyControls;

// `key` is from terminal_key. Call it regularly, with KEY_NONE too: it also ends notes.
void key_controls_take(KeyControls *controls, Remote *remote, int key, double now);

#endif
