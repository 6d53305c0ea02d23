// The audio thread's side of `play`, and all that it shares with the main thread.
#ifndef BLOCKC_RUNTIME_LIVE_H
#define BLOCKC_RUNTIME_LIVE_H

#include "runtime/event_queue.h"
#include "runtime/instance.h"
#include "runtime/midi_input.h"

#include <portaudio.h>

typedef struct Live {
    // Set before the stream starts, and never changed.
    int inputs, outputs;    // channels of the device or the recording; a patch's single output goes to all
    const float *recording; // interleaved, in place of the device's input; or NULL
    int64_t recording_frames;
    MidiInput midi;

    // Set before the stream starts, and then the audio thread's alone.
    Instance *instance;
    Instance *predecessor; // still fading out, or NULL
    int64_t crossfade_end;
    int64_t end; // the frame to stop at
    bool is_fading_out;

    // From the main thread.
    EventQueue controls;
    atomic_bool should_fade_out;

    // To the main thread.
    atomic_size_t controls_done; // how many of them show in the instance's published values
    atomic_llong crossfades_done;
    atomic_llong frames_played;
    atomic_llong failures, last_failure; // how often, and in which frame, a value stopped being finite
    atomic_llong dropouts, midi_floods;
    atomic_bool has_clipped, has_ended;
    _Atomic double peak; // since the main thread last cleared it
} Live;

// For an interleaved float stream, with a Live as its data.
PaStreamCallback live_callback;

// For the main thread: whether all the controls that it has queued have taken effect.
bool live_has_caught_up(Live *live);

#endif
