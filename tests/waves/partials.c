// A decaying partial, seen through any window, turns and shrinks by the same factor from hop to hop. One
// factor follows from two windows and two from four (Prony's method).
#include "waves/partials.h"

#include <math.h>

double complex amplitude_at(Excerpt excerpt, double hz, size_t start) {
    const double complex turn = cexp(-2 * M_PI * I * hz / excerpt.rate);
    double complex phasor = cexp(-2 * M_PI * I * hz * (double)start / excerpt.rate);
    double complex sum = 0;
    double weights = 0;
    for (size_t k = 0; k < excerpt.window; k++) {
        const double weight = pow(sin(M_PI * (double)k / (double)excerpt.window), 12);
        sum += weight * excerpt.samples[start + k] * phasor;
        weights += weight;
        phasor *= turn;
    }
    return 2 * sum / weights;
}

static Partial from_factor(Excerpt excerpt, double hz, double complex factor) {
    const double complex exponent = clog(factor) * excerpt.rate / (double)excerpt.hop;
    return (Partial){hz + cimag(exponent) / (2 * M_PI), -creal(exponent)};
}

Partial partial_near(Excerpt excerpt, double hz) {
    return from_factor(excerpt, hz, amplitude_at(excerpt, hz, excerpt.hop) / amplitude_at(excerpt, hz, 0));
}

void pair_near(Excerpt excerpt, double hz, Partial pair[2]) {
    double complex x[4];
    for (size_t k = 0; k < COUNT_OF(x); k++)
        x[k] = amplitude_at(excerpt, hz, k * excerpt.hop);
    const double complex determinant = x[1] * x[1] - x[0] * x[2];
    const double complex sum = (x[1] * x[2] - x[0] * x[3]) / determinant;
    const double complex product = (x[2] * x[2] - x[1] * x[3]) / determinant;
    const double complex spread = csqrt(sum * sum - 4 * product);
    const Partial one = from_factor(excerpt, hz, (sum - spread) / 2);
    const Partial other = from_factor(excerpt, hz, (sum + spread) / 2);
    pair[0] = one.hz < other.hz ? one : other;
    pair[1] = one.hz < other.hz ? other : one;
}

void expect_twins(Sound sound, double tolerance) {
    ck_assert_double_gt(peak_of(sound.channels[1], sound.frames), 0);
    expect_close(sound.channels[0], sound.channels[1], sound.frames, tolerance);
}
