// A sound device made of ALSA's file plug-in and a pipe. The program plays only as fast as the test listens,
// so a test does not depend on how busy the machine is.
#ifndef BLOCKC_TESTS_SPEAKER_H
#define BLOCKC_TESTS_SPEAKER_H

#include "harness/harness.h"
#include "support/list.h"

typedef struct Frame {
    float left, right;
} Frame;

typedef struct Speaker {
    Child child;
    int sound;    // the pipe that the device writes
    int controls; // the program's standard input: a pipe, or the other side of its terminal
    Text screen;  // all that it has printed on a terminal
    LIST(Frame) heard;
    Outcome outcome; // after speaker_finish
} Speaker;

// Makes the device the default. It records from the file `microphone.raw`, of floats, if there is one.
Speaker speaker_plug_in(void);
// Plugs the device in and starts a program.
Speaker speaker_start(const char *const *words);
void speaker_type(const Speaker *speaker, const char *text);
// What the program has printed so far: on its terminal, or else on standard error.
const char *speaker_messages(Speaker *speaker);

// Takes a little more sound, and returns the left channel's last sample. Fails if the sound has ended.
float speaker_listen(Speaker *speaker);
// Listens until the left channel stands at `level`.
void speaker_await_level(Speaker *speaker, float level);
// Listens until the program has printed `words`.
void speaker_await_message(Speaker *speaker, const char *words);
// Listens until the device is closed.
void speaker_drain(Speaker *speaker);
// Also waits for the program.
void speaker_finish(Speaker *speaker);

// The greatest change from one sample of the left channel to the next, from the frame `first` on.
double speaker_largest_step(const Speaker *speaker, size_t first);

#endif
