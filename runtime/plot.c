// Keeps the extremes of each channel for each column of the picture, so any length takes the same memory.
#include "runtime/plot.h"

#include "runtime/report.h"
#include "runtime/spectrogram.h"

#include <math.h>
#include <stdlib.h>

enum { COLUMNS = 1440, MOST_TRACES = 12 };
enum {
    LEFT = 90,
    TOP = 44,
    WIDTH = 720,
    RIGHT = 100,
    BOTTOM = 52,
    GAP = 18,
    TRACE_HEIGHT = 120,
    SPECTRUM_HEIGHT = 280
};

typedef struct Trace {
    double least[COLUMNS], most[COLUMNS];
} Trace;

struct Plot {
    const char *title;
    int output_count;
    const char *const *probe_names;
    int64_t frames, taken;
    double rate;
    size_t columns, trace_count;
    Trace traces[MOST_TRACES];
    Spectrogram *spectrogram; // of the first channel
};

Plot *plot_open(const Patch *patch, int64_t frames, double rate) {
    const int channels = patch->output_count + patch->probe_count;
    Plot *const plot = calloc(1, sizeof *plot);
    if (plot)
        plot->spectrogram = spectrogram_new(frames, rate);
    if (!plot || !plot->spectrogram) {
        free(plot);
        report_no_memory();
        return NULL;
    }
    if (channels > MOST_TRACES)
        report_note("the plot shows the first %d of the %d outputs and probes", MOST_TRACES, channels);
    plot->title = patch->name;
    plot->output_count = patch->output_count;
    plot->probe_names = patch->probe_names;
    plot->frames = frames;
    plot->rate = rate;
    plot->columns = frames < COLUMNS ? (size_t)frames : COLUMNS;
    plot->trace_count = channels < MOST_TRACES ? (size_t)channels : MOST_TRACES;
    return plot;
}

static int64_t column_at(const Plot *plot, int64_t frame) {
    return frame < 0 ? -1 : frame * (int64_t)plot->columns / plot->frames;
}

void plot_add(Plot *plot, double *const *channels, size_t frames) {
    for (size_t frame = 0; frame < frames; frame++, plot->taken++) {
        const int64_t column = column_at(plot, plot->taken);
        const bool is_first = column != column_at(plot, plot->taken - 1);
        for (size_t k = 0; k < plot->trace_count; k++) {
            Trace *const trace = &plot->traces[k];
            const double value = channels[k][frame];
            trace->least[column] = is_first ? value : fmin(trace->least[column], value);
            trace->most[column] = is_first ? value : fmax(trace->most[column], value);
        }
        spectrogram_add(plot->spectrogram, channels[0][frame]);
    }
}

static Axis value_axis(const Plot *plot, const Trace *trace, const char *label) {
    double least = trace->least[0];
    double most = trace->most[0];
    for (size_t column = 1; column < plot->columns; column++) {
        least = fmin(least, trace->least[column]);
        most = fmax(most, trace->most[column]);
    }
    return axis_around(least, most, label);
}

static void draw_trace(const Plot *plot, size_t channel, Chart chart) {
    const Trace *const trace = &plot->traces[channel];
    const int probe = (int)channel - plot->output_count;
    char output_name[32];
    snprintf(output_name, sizeof output_name, "out%zu (full scale 1)", channel);
    chart.y = value_axis(plot, trace, probe < 0 ? output_name : plot->probe_names[probe]);
    chart_grid(&chart);
    Pen pen = pen_begin(&chart, probe < 0 ? 0 : 1);
    for (size_t column = 0; column < plot->columns; column++) {
        const double time = chart.x.high * (double)column / (double)plot->columns;
        pen_draw(&pen, time, trace->least[column]);
        pen_draw(&pen, time, trace->most[column]);
    }
    pen_end(&pen);
    chart_frame(&chart);
}

bool plot_write(Plot *plot, OutputFile *file) {
    const double seconds = fmax((double)plot->frames, 1) / plot->rate;
    const double spectrum_top = TOP + (double)plot->trace_count * (TRACE_HEIGHT + GAP);
    Axis time = {.high = seconds < 0.5 ? 1000 * seconds : seconds};
    Svg svg;
    if (!svg_open(&svg, LEFT + WIDTH + RIGHT, spectrum_top + SPECTRUM_HEIGHT + BOTTOM, plot->title))
        return false;
    for (size_t k = 0; k < plot->trace_count; k++) {
        const Box box = {LEFT, TOP + (double)k * (TRACE_HEIGHT + GAP), WIDTH, TRACE_HEIGHT};
        draw_trace(plot, k, (Chart){&svg, box, .x = time, .indent = box.x - 20});
    }
    time.label = seconds < 0.5 ? "Time (ms)" : "Time (s)";
    spectrogram_draw(plot->spectrogram, &svg, (Box){LEFT, spectrum_top, WIDTH, SPECTRUM_HEIGHT}, time);
    return svg_close(&svg, file);
}

void plot_close(Plot *plot) {
    if (plot)
        free(plot->spectrogram);
    free(plot);
}
