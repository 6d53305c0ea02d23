// Windowed Fourier transforms, of which each cell of the picture keeps the highest level.
#include "runtime/spectrogram.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#define RANGE_DB 100.0

enum { COLUMNS = 720, ROWS = 280, SHORTEST_WINDOW = 64, LONGEST_WINDOW = 8192, PADDING = 2 };

struct Spectrogram {
    int64_t frames, taken;
    int64_t transforms, done; // spread evenly, and as many for each column
    size_t length;            // of the window
    double rate;
    Axis frequency;
    double window[LONGEST_WINDOW], recent[LONGEST_WINDOW];
    double complex bins[PADDING * LONGEST_WINDOW], turns[PADDING * LONGEST_WINDOW / 2];
    double power[ROWS][COLUMNS]; // the lowest frequency first
    uint8_t shades[ROWS][COLUMNS];
};

// Blackman's window, scaled so that a sine gives its amplitude.
static void fill_tables(Spectrogram *self) {
    for (size_t k = 0; k < self->length; k++) {
        const double angle = 2 * M_PI * (double)k / (double)self->length;
        self->window[k] = (0.42 - 0.5 * cos(angle) + 0.08 * cos(2 * angle)) / (0.21 * (double)self->length);
    }
    for (size_t k = 0; k < PADDING * self->length / 2; k++)
        self->turns[k] = cexp(-2 * M_PI * (double)k / (double)(PADDING * self->length) * I);
}

Spectrogram *spectrogram_new(int64_t frames, double rate) {
    Spectrogram *const self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->frames = frames;
    self->rate = rate;
    self->length = SHORTEST_WINDOW;
    while (self->length < LONGEST_WINDOW && (double)self->length < fmin(rate / 16, (double)frames / 24))
        self->length *= 2;
    self->transforms = COLUMNS * (1 + 2 * frames / (int64_t)(COLUMNS * self->length));
    self->frequency =
        (Axis){fmax(rate / 2400, 2 * rate / (double)self->length), rate / 2, "Frequency (Hz)", true, 0};
    fill_tables(self);
    return self;
}

// In place, from natural to bit-reversed order and back.
static void transform(double complex *bins, const double complex *turns, size_t size) {
    for (size_t half = size / 2; half; half /= 2)
        for (size_t first = 0; first < size; first += 2 * half)
            for (size_t k = 0; k < half; k++) {
                const double complex difference = bins[first + k] - bins[first + k + half];
                bins[first + k] += bins[first + k + half];
                bins[first + k + half] = difference * turns[k * (size / 2 / half)];
            }
    for (size_t k = 1, reversed = 0; k < size; k++) {
        for (size_t bit = size / 2; !((reversed ^= bit) & bit);)
            bit /= 2;
        if (k < reversed) {
            const double complex kept = bins[k];
            bins[k] = bins[reversed];
            bins[reversed] = kept;
        }
    }
}

static double power_of(double complex bin) {
    return creal(bin) * creal(bin) + cimag(bin) * cimag(bin);
}

// The highest power between two fractional bins.
static double highest_power(const double complex *bins, double low, double high) {
    const size_t below = (size_t)((low + high) / 2);
    const double share = (low + high) / 2 - (double)below;
    double power = pow(power_of(bins[below]), 1 - share) * pow(power_of(bins[below + 1]), share);
    for (size_t k = (size_t)ceil(low); (double)k <= high; k++)
        power = fmax(power, power_of(bins[k]));
    return power;
}

static void analyse(Spectrogram *self) {
    const size_t size = PADDING * self->length;
    for (size_t k = 0; k < size; k++)
        self->bins[k] =
            k < self->length ? self->window[k] * self->recent[((size_t)self->taken + k) % self->length] : 0;
    transform(self->bins, self->turns, size);
    const int64_t column = self->done++ / (self->transforms / COLUMNS);
    const double ratio = pow(self->frequency.high / self->frequency.low, 1.0 / ROWS);
    double bin = self->frequency.low / self->rate * (double)size;
    for (size_t row = 0; row < ROWS; row++) {
        self->power[row][column] =
            fmax(self->power[row][column], highest_power(self->bins, bin, bin * ratio));
        bin *= ratio;
    }
}

// The last windows stop at the end of the sound: reaching past it, they would show the cut as a click.
static bool is_due(const Spectrogram *self) {
    const double centre = ((double)self->done + 0.5) * (double)self->frames / (double)self->transforms;
    const double end =
        fmin(centre + (double)self->length / 2, fmax((double)self->frames, (double)self->length));
    return self->done < self->transforms && (double)self->taken >= end;
}

void spectrogram_add(Spectrogram *spectrogram, double sample) {
    spectrogram->recent[(size_t)spectrogram->taken++ & (spectrogram->length - 1)] = sample;
    while (is_due(spectrogram))
        analyse(spectrogram);
}

// In steps of 10 dB.
static double top_level(const Spectrogram *self) {
    double peak = 0;
    for (size_t row = 0; row < ROWS; row++)
        for (size_t column = 0; column < COLUMNS; column++)
            peak = fmax(peak, self->power[row][column]);
    return peak > 0 ? 10 * ceil(fmin(log10(peak), 300) - 0.01) : 0;
}

void spectrogram_draw(Spectrogram *spectrogram, const Svg *svg, Box box, Axis time) {
    while (spectrogram->done < spectrogram->transforms)
        spectrogram_add(spectrogram, 0);
    const double top = top_level(spectrogram);
    for (size_t row = 0; row < ROWS; row++)
        for (size_t column = 0; column < COLUMNS; column++)
            spectrogram->shades[ROWS - 1 - row][column] =
                shade_of(1 + (10 * log10(spectrogram->power[row][column]) - top) / RANGE_DB);
    svg_image(svg, box, (const uint8_t *)spectrogram->shades, COLUMNS, ROWS, PALETTE_HEAT);
    chart_frame(&(Chart){svg, box, time, spectrogram->frequency, box.x - 20});
    colour_bar(svg, box, (Axis){top - RANGE_DB, top, "Level (dBFS)", false, 20}, PALETTE_HEAT);
}
