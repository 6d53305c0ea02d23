// Short ways to run one expression of the language.
#ifndef BLOCKC_TESTS_BLOCKS_SIGNAL_H
#define BLOCKC_TESTS_BLOCKS_SIGNAL_H

#include "harness/harness.h"

#include <complex.h>
#include <math.h>

enum { RATE = 48000 };

// `inputs` are for (.ad 0) and (.ad 1); they may be NULL.
const double *signal_frames(const char *expression, size_t frames, const double *first, const double *second);
const double *impulse_response(const char *block, size_t frames);
double complex spectrum_at(const double *signal, size_t frames, double hz);

#endif
