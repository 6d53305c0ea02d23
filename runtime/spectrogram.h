// The short-time spectrum of a stream, gathered into a fixed number of columns.
#ifndef BLOCKC_RUNTIME_SPECTROGRAM_H
#define BLOCKC_RUNTIME_SPECTROGRAM_H

#include "runtime/chart.h"

typedef struct Spectrogram Spectrogram;

// For a stream of `frames`. NULL if there is no memory; free it with `free`.
Spectrogram *spectrogram_new(int64_t frames, double rate);
void spectrogram_add(Spectrogram *spectrogram, double sample);
// Ends the stream. Levels are in dB relative to a sine of amplitude 1.
void spectrogram_draw(Spectrogram *spectrogram, const Svg *svg, Box box, Axis time);

#endif
