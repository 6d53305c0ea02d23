// Levels, and spectra by the fast Fourier transform.
#include "instruments/measure.h"

#include <complex.h>
#include <math.h>

#define SILENCE 1e-30
#define HIGHEST_HEARD 20000.0
// The window's noise bandwidth, in bins of a transform without padding.
#define NOISE_BINS 2.0044

static double level_of(double amplitude) {
    return 20 * log10(fmax(fabs(amplitude), SILENCE));
}

Clip clip_between(Clip clip, double from, double to) {
    const size_t first = (size_t)lround(from * clip.rate);
    const size_t end = (size_t)lround(to * clip.rate);
    ck_assert_msg(first < end && end <= clip.count, "the clip has no part from %g s to %g s", from, to);
    return (Clip){clip.samples + first, end - first, clip.rate};
}

double peak_level(Clip clip) {
    return level_of(peak_of(clip.samples, clip.count));
}

double rms_level(Clip clip) {
    double energy = 0;
    for (size_t n = 0; n < clip.count; n++)
        energy += clip.samples[n] * clip.samples[n];
    return level_of(sqrt(energy / (double)clip.count));
}

// Blackman-Harris, scaled so that the weights add up to 1.
static double window_weight(size_t n, size_t count) {
    const double c = cos(2 * M_PI * ((double)n + 0.5) / (double)count);
    const double weight = 0.35875 - 0.48829 * c + 0.14128 * (2 * c * c - 1) - 0.01168 * c * (4 * c * c - 3);
    return weight / (0.35875 * (double)count);
}

double offset_level(Clip clip) {
    double mean = 0;
    for (size_t n = 0; n < clip.count; n++)
        mean += window_weight(n, clip.count) * clip.samples[n];
    return level_of(mean);
}

// Transforms `count` values, a power of 2, into `out`. They lie `stride` apart, as do their roots of unity.
static void transform(double complex *out, const double *in, const double complex *roots, size_t count,
                      size_t stride) {
    if (count == 1) {
        *out = *in;
        return;
    }
    const size_t half = count / 2;
    transform(out, in, roots, half, 2 * stride);
    transform(out + half, in + stride, roots, half, 2 * stride);
    for (size_t k = 0; k < half; k++) {
        const double complex odd = roots[k * stride] * out[half + k];
        out[half + k] = out[k] - odd;
        out[k] += odd;
    }
}

static const double complex *padded_transform(Context *scratch, Clip clip, size_t size) {
    double *const windowed = NEW_ARRAY(scratch, double, size);
    double complex *const roots = NEW_ARRAY(scratch, double complex, size / 2);
    double complex *const bins = NEW_ARRAY(scratch, double complex, size);
    for (size_t n = 0; n < clip.count; n++)
        windowed[n] = window_weight(n, clip.count) * clip.samples[n];
    for (size_t k = 0; k < size / 2; k++)
        roots[k] = cexp(-2 * M_PI * I * (double)k / (double)size);
    transform(bins, windowed, roots, size, 1);
    return bins;
}

Spectrum spectrum_of(Clip clip) {
    size_t size = 8;
    while (size < clip.count)
        size *= 2;
    Context scratch = {0};
    const double complex *const bins = padded_transform(&scratch, clip, size);
    double *const amplitudes = new_zeros(size / 2);
    for (size_t k = 0; k < size / 2; k++)
        amplitudes[k] = 2 * cabs(bins[k]);
    context_free(&scratch);
    return (Spectrum){amplitudes, size / 2, clip.rate / (double)size,
                      NOISE_BINS * clip.rate / (double)clip.count};
}

// The nearest bin that has two neighbours.
static size_t bin_at(Spectrum spectrum, double hz) {
    return (size_t)fmin(fmax(round(hz / spectrum.spacing), 1), (double)spectrum.count - 2);
}

// In dB, the window's main lobe is close to a parabola.
Peak peak_between(Spectrum spectrum, double low, double high) {
    size_t top = bin_at(spectrum, low);
    for (size_t k = top, last = bin_at(spectrum, high); k <= last; k++)
        if (spectrum.amplitudes[k] > spectrum.amplitudes[top])
            top = k;
    const double below = level_of(spectrum.amplitudes[top - 1]);
    const double level = level_of(spectrum.amplitudes[top]);
    const double above = level_of(spectrum.amplitudes[top + 1]);
    const double shift =
        level > below && level > above ? (below - above) / (2 * (below - 2 * level + above)) : 0;
    return (Peak){((double)top + shift) * spectrum.spacing, level - (below - above) * shift / 4};
}

Peak peak_near(Spectrum spectrum, double hz, double cents) {
    return peak_between(spectrum, hz * exp2(-cents / 1200), hz * exp2(cents / 1200));
}

double band_level(Spectrum spectrum, double low, double high) {
    double power = 0;
    for (size_t k = bin_at(spectrum, low), last = bin_at(spectrum, high); k <= last; k++)
        power += spectrum.amplitudes[k] * spectrum.amplitudes[k] / 2;
    return level_of(sqrt(power * spectrum.spacing / spectrum.noise_bandwidth));
}

double centroid_of(Spectrum spectrum) {
    double moment = 0;
    double total = SILENCE;
    for (size_t k = 1, last = bin_at(spectrum, HIGHEST_HEARD); k <= last; k++) {
        moment += spectrum.amplitudes[k] * (double)k * spectrum.spacing;
        total += spectrum.amplitudes[k];
    }
    return moment / total;
}

double key_hz(int key) {
    return 440 * exp2((key - 69) / 12.0);
}
