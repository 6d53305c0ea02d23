// The frequency response of a linearised patch.
#ifndef BLOCKC_ANALYZE_RESPONSE_H
#define BLOCKC_ANALYZE_RESPONSE_H

#include "analyze/linearize.h"
#include "analyze/transfer.h"

typedef struct Response {
    Transfer *transfer;
    size_t input, output;
    double sample_rate;
    double complex *amplitudes;
    size_t affordable; // how many frequencies are worth waiting for
    bool is_silent;    // nothing leads from the input to the output
} Response;

typedef struct Gain {
    double frequency;
    double complex value;
} Gain;
typedef LIST(Gain) Curve;

// From the patch's drive to one of its channels.
Response response_new(const Linearized *patch, size_t channel);
Curve response_curve(const Response *response, const double *frequencies, size_t count);
// With further points where the phase turns fast, so that no narrow peak is cut off.
Curve refine_curve(const Response *response, Curve curve);

#endif
