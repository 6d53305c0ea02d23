// Measures a sound: its level, its spectrum and its pitch. Levels are in dB, and 0 is full scale.
#ifndef BLOCKC_TESTS_INSTRUMENTS_MEASURE_H
#define BLOCKC_TESTS_INSTRUMENTS_MEASURE_H

#include "harness/harness.h"

typedef struct Clip {
    const double *samples;
    size_t count;
    double rate;
} Clip;

// The part between two times, in seconds.
Clip clip_between(Clip clip, double from, double to);

double peak_level(Clip clip);
double rms_level(Clip clip);
// The level of the mean, under a window that keeps tones out of it.
double offset_level(Clip clip);

typedef struct Spectrum {
    const double *amplitudes; // a sine of amplitude 1 peaks at 1
    size_t count;
    double spacing, noise_bandwidth; // of a bin, in Hz
} Spectrum;

typedef struct Peak {
    double hz, level;
} Peak;

// The window hides, by 92 dB, what is further away than 4 Hz divided by the clip's length in seconds.
Spectrum spectrum_of(Clip clip);
// The highest point between two frequencies, or within so many cents of one.
Peak peak_between(Spectrum spectrum, double low, double high);
Peak peak_near(Spectrum spectrum, double hz, double cents);
// The RMS level of what lies between two frequencies.
double band_level(Spectrum spectrum, double low, double high);
// The mean frequency up to 20 kHz, weighted by amplitude: a measure of brightness.
double centroid_of(Spectrum spectrum);

double key_hz(int key);

#endif
