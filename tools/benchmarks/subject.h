// What is measured: a shared library of blockc's C, exported as `patch`, or of Faust's.
#ifndef BLOCKC_BENCHMARKS_SUBJECT_H
#define BLOCKC_BENCHMARKS_SUBJECT_H

enum { RATE = 48000, MOST_CHANNELS = 8, MOST_FRAMES = 256 };

// As in the exported header.
typedef struct Knob {
    const char *name, *unit;
    double min, max, initial;
    int is_trigger, is_log, cc;
} Knob;

typedef struct Subject {
    void *state;
    // blockc's
    int (*process)(void *state, float *const *in, float *const *out, int frames);
    void (*set)(void *state, int param, double value);
    void (*midi)(void *state, const unsigned char *message, int size);
    long (*unconverged)(const void *state);
    const Knob *knobs;
    // Faust's
    void (*compute)(void *state, int frames, float *const *in, float *const *out);
    float *slider;
} Subject;

// Exits with a message if it cannot.
Subject subject_load(const char *path);
// Every input gets `in`, and `out` takes the first output.
void subject_run(const Subject *subject, float *in, float *out, int frames);
// The processor time of this thread, in seconds.
double now(void);
// Sets the first knob.
void subject_turn(const Subject *subject, double value);

#endif
