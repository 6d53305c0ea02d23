// The audio thread's side of `play`, and all that it shares with the main thread.
#ifndef BLOCKC_RUNTIME_LIVE_H
#define BLOCKC_RUNTIME_LIVE_H

#include "runtime/event_queue.h"
#include "runtime/instance.h"

#include <portaudio.h>

typedef struct Live {
    // Set before the stream starts, and then the audio thread's alone.
    Instance *instance;
    int64_t end;            // the frame to stop at
    int64_t fade_frames;    // the length of the fade to the end, once it has begun
    int device_outputs;     // a single output goes to all of them
    const float *recording; // interleaved, in place of the device's input; or NULL
    int64_t recording_frames;

    // From the main thread.
    EventQueue controls;
    _Atomic(const Patch *) patch; // the code to run from the next buffer on
    atomic_bool should_fade_out;

    // To the main thread.
    atomic_llong frames_played;
    atomic_llong failures, last_failure; // how often, and in which frame, a value stopped being finite
    atomic_llong dropouts, clipped;
} Live;

// For an interleaved float stream, with a Live as its data.
PaStreamCallback live_callback;

#endif
