// What each key does.
#include "runtime/key_controls.h"

#include "runtime/params.h"
#include "runtime/terminal.h"

#include <ctype.h>
#include <string.h>

// Laid out as on a piano, from C.
static const char note_keys[] = "awsedftgyhujkolp";
enum { LOWEST_OCTAVE = -4, HIGHEST_OCTAVE = 4, DELETE = 127 };

#define COARSE_TURN 0.02
#define FINE_TURN 0.002

// A terminal does not tell when a key comes up. A note lasts a while, and a key that repeats keeps it going.
#define NOTE_SECONDS 0.6
#define REPEAT_SECONDS 0.08

static int held_between(int value, int low, int high) {
    return value > high ? (high > low ? high : low) : value < low ? low : value;
}

// A note's length is counted in frames, so that a device which stands still does not swallow it.
static void press_note(KeyControls *controls, Remote *remote, int semitones, double now) {
    const int number = MIDDLE_C + 12 * controls->octave + semitones;
    KeyNote *const note = &controls->notes[number];
    const bool is_repeat = note->end && now - note->pressed_at < REPEAT_SECONDS;
    if (!is_repeat && !remote_send(remote, midi_event(MIDI_NOTE_ON, (unsigned)number, USUAL_VELOCITY)))
        return;
    note->pressed_at = now;
    note->end =
        atomic_load(&remote->live->frames_played) + 1 + (int64_t)(NOTE_SECONDS * remote->instance->rate);
}

static void end_notes(KeyControls *controls, Remote *remote) {
    const int64_t frame = atomic_load(&remote->live->frames_played);
    for (unsigned number = 0; number < MIDI_VALUES; number++) {
        KeyNote *const note = &controls->notes[number];
        if (note->end && frame >= note->end && remote_send(remote, midi_event(MIDI_NOTE_OFF, number, 0)))
            note->end = 0;
    }
}

// Fires the trigger of that number, counted from 1, or for 0 all of them.
static void fire_triggers(Remote *remote, int wanted) {
    for (int k = 0, number = 0; k < remote->patch->param_count; k++) {
        const PatchParam param = patch_param(remote->patch, k);
        if (param.is_trigger && (++number == wanted || !wanted))
            remote_send(remote, set_event(k, param.initial));
    }
}

static double turn_of(int key) {
    switch (key) {
    case KEY_RIGHT: return COARSE_TURN;
    case KEY_LEFT: return -COARSE_TURN;
    case '.': return FINE_TURN;
    case ',': return -FINE_TURN;
    default: return 0;
    }
}

static void work_param(Remote *remote, int index, int key) {
    const PatchParam param = patch_param(remote->patch, index);
    const bool fires = key == ' ' || key == '\n';
    if (param.is_trigger ? fires : key == DELETE || key == '\b')
        remote_send(remote, set_event(index, param.initial));
    else if (fires)
        fire_triggers(remote, 0);
    else if (!param.is_trigger && turn_of(key))
        remote_send(remote, set_event(index, param_turn(&param, remote_value(remote, index), turn_of(key))));
}

void key_controls_take(KeyControls *controls, Remote *remote, int key, double now) {
    const int letter = key > 0 && key < DELETE ? tolower(key) : 0;
    const char *const note_key = letter ? strchr(note_keys, letter) : NULL;
    const int moved = controls->selected + (key == KEY_DOWN) - (key == KEY_UP);
    controls->selected = held_between(moved, 0, remote->patch->param_count - 1);
    controls->octave =
        held_between(controls->octave + (letter == 'x') - (letter == 'z'), LOWEST_OCTAVE, HIGHEST_OCTAVE);
    controls->wants_to_quit = controls->wants_to_quit || letter == 'q';
    if (note_key)
        press_note(controls, remote, (int)(note_key - note_keys), now);
    else if (key >= '1' && key <= '9')
        fire_triggers(remote, key - '0');
    else if (remote->patch->param_count)
        work_param(remote, controls->selected, key);
    end_notes(controls, remote);
}
