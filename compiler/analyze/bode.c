// Chooses the axes of a Bode plot, and draws its curves.
#include "analyze/bode.h"

#include "runtime/chart.h"

#include <math.h>

#define MOST_RANGE_DB 100.0
#define LEAST_RANGE_DB 2.0

enum { LEFT = 72, TOP = 44, WIDTH = 640, RIGHT = 28, BOTTOM = 52, GAP = 18, UPPER = 280, LOWER = 140 };

double gain_decibels(Gain gain) {
    return 20 * log10(cabs(gain.value));
}

double gain_degrees(Gain gain) {
    return carg(gain.value) * 180 / M_PI;
}

static Axis magnitude_axis(const Series *series, size_t count) {
    double least = INFINITY;
    double most = -INFINITY;
    for (const Series *one = series; one < series + count; one++)
        for (size_t k = 0; k < one->curve.count; k++) {
            const double level = gain_decibels(one->curve.items[k]);
            least = isfinite(level) ? fmin(least, level) : least;
            most = isfinite(level) ? fmax(most, level) : most;
        }
    if (least > most)
        least = most = 0;
    const double margin = fmax(LEAST_RANGE_DB - (most - least), 0) / 2;
    return axis_around(fmax(least, most - MOST_RANGE_DB) - margin, most + margin, "Magnitude (dB)");
}

static void draw_magnitude(const Chart *chart, size_t series, Curve curve) {
    Pen pen = pen_begin(chart, series);
    for (size_t k = 0; k < curve.count; k++) {
        const double level = gain_decibels(curve.items[k]);
        pen_draw(&pen, curve.items[k].frequency, level);
        if (level < chart->y.low && k + 1 < curve.count && gain_decibels(curve.items[k + 1]) < chart->y.low)
            pen_lift(&pen);
    }
    pen_end(&pen);
}

static void draw_phase(const Chart *chart, size_t series, Curve curve) {
    Pen pen = pen_begin(chart, series);
    for (size_t k = 0; k < curve.count; k++) {
        const double degrees = gain_degrees(curve.items[k]);
        if (k && fabs(degrees - gain_degrees(curve.items[k - 1])) > 270)
            pen_lift(&pen);
        pen_draw(&pen, curve.items[k].frequency, degrees);
    }
    pen_end(&pen);
}

bool save_bode_plot(const char *path, const char *title, const Series *series, size_t count, bool is_log) {
    double right = RIGHT;
    for (size_t k = 0; k < count; k++)
        right = series[k].label ? fmax(right, legend_width(series[k].label)) : right;
    Svg svg;
    if (!svg_open(&svg, LEFT + WIDTH + right, TOP + UPPER + GAP + LOWER + BOTTOM, title))
        return false;
    const Curve first = series->curve;
    const Axis across = {first.items[0].frequency, first.items[first.count - 1].frequency, .is_log = is_log};
    const Chart upper = {&svg, {LEFT, TOP, WIDTH, UPPER}, across, magnitude_axis(series, count), 0};
    Chart lower = {
        &svg, {LEFT, TOP + UPPER + GAP, WIDTH, LOWER}, across, {-180, 180, "Phase (°)", false, 90}, 0};
    lower.x.label = "Frequency (Hz)";
    chart_grid(&upper);
    chart_grid(&lower);
    for (size_t k = 0; k < count; k++) {
        draw_magnitude(&upper, k, series[k].curve);
        draw_phase(&lower, k, series[k].curve);
        if (series[k].label)
            chart_legend(&upper, k, series[k].label);
    }
    chart_frame(&upper);
    chart_frame(&lower);
    return svg_save(&svg, path);
}
