// Measures the frequency and the decay of the partials in a sound.
#ifndef BLOCKC_TESTS_WAVES_PARTIALS_H
#define BLOCKC_TESTS_WAVES_PARTIALS_H

#include "harness/harness.h"

#include <complex.h>

typedef struct Partial {
    double hz;
    double decay; // in nepers a second
} Partial;

// A stretch of sound to measure in. The window hides what is more than `8 rate / window` Hz away.
typedef struct Excerpt {
    const double *samples;
    double rate;
    size_t window;
    size_t hop; // between windows: a partial must be within `rate / (2 hop)` Hz of where it is looked for
} Excerpt;

// The complex amplitude at `hz` in the window that starts at `start`, with its phase counted from frame 0.
double complex amplitude_at(Excerpt excerpt, double hz, size_t start);
// These read `window + hop` and `window + 3 hop` frames. The pair comes lower one first.
Partial partial_near(Excerpt excerpt, double hz);
void pair_near(Excerpt excerpt, double hz, Partial pair[2]);

// Fails unless the two channels agree within `tolerance` of the second's peak, which must not be 0.
void expect_twins(Sound sound, double tolerance);

#endif
