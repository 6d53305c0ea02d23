// Wraps an expression in a patch, and measures what comes out.
#include "blocks/signal.h"

const double *signal_frames(const char *expression, size_t frames, const double *first,
                            const double *second) {
    const Setup setup = {.frames = frames, .inputs = (const double *const[]){first, second}};
    return render_text(FORMAT("(patch () (-> %s (.da)))", expression), setup).channels[0];
}

const double *impulse_response(const char *block, size_t frames) {
    return signal_frames(FORMAT("(.imp1) %s", block), frames, NULL, NULL);
}

double complex spectrum_at(const double *signal, size_t frames, double hz) {
    double complex sum = 0;
    for (size_t n = 0; n < frames; n++)
        sum += signal[n] * cexp(-2 * M_PI * I * hz * (double)n / RATE);
    return sum;
}
