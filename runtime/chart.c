// Chooses ticks, and draws the parts of a chart.
#include "runtime/chart.h"

#include <math.h>
#include <string.h>

#define INK "#222"

enum { MOST_TICKS = 160, LABEL_SIZE = 32, COLOUR_COUNT = 7 };

// 1, 2 or 5 times a power of ten, for at most `most` steps.
static double round_step(double span, double most) {
    const double decade = pow(10, floor(log10(span / most)));
    const double least = span / most / decade * (1 - 1e-9);
    return decade * (least <= 1 ? 1 : least <= 2 ? 2 : least <= 5 ? 5 : 10);
}

Axis axis_around(double low, double high, const char *label) {
    const double size = fmax(fabs(low), fabs(high));
    if (high - low <= 1e-5 * size || size < 1e-300) {
        const double margin = size < 1e-300 ? 1 : size / 10;
        low -= margin;
        high += margin;
    }
    low = fmax(low, -1e300);
    high = fmin(high, 1e300);
    const double step = round_step(high - low, 6);
    return (Axis){step * floor(low / step), step * ceil(high / step), label, false, step};
}

static double share_of(const Axis *axis, double value) {
    const double share = axis->is_log ? log(value / axis->low) / log(axis->high / axis->low)
                                      : (value - axis->low) / (axis->high - axis->low);
    return fmin(fmax(share, 0), 1);
}

// Where a value lies in the picture. One beyond the axis is held at its end.
static double chart_x(const Chart *chart, double x) {
    return chart->box.x + chart->box.width * share_of(&chart->x, x);
}

static double chart_y(const Chart *chart, double y) {
    return chart->box.y + chart->box.height * (1 - share_of(&chart->y, y));
}

typedef struct Ticks {
    double values[MOST_TICKS];
    char labels[MOST_TICKS][LABEL_SIZE]; // empty for a minor tick
    size_t count;
} Ticks;

static void add_tick(Ticks *ticks, const Axis *axis, double value, bool is_labelled) {
    const double slack = 1e-9 * (axis->is_log ? value : axis->high - axis->low);
    if (ticks->count == MOST_TICKS || value < axis->low - slack || value > axis->high + slack)
        return;
    const bool is_thousands = axis->is_log && value >= 1000 && value < 1e6;
    if (is_labelled)
        snprintf(ticks->labels[ticks->count], LABEL_SIZE, "%s%.7g%s", value < 0 ? "−" : "",
                 fabs(value) / (is_thousands ? 1000 : 1), is_thousands ? "k" : "");
    ticks->values[ticks->count++] = value;
}

static Ticks ticks_of(const Axis *axis) {
    Ticks ticks = {0};
    const double decades = axis->is_log ? log10(axis->high / axis->low) : 0;
    if (decades < 0.9) {
        const double step = axis->step ? axis->step : round_step(axis->high - axis->low, 10);
        for (int k = 0; k < MOST_TICKS; k++)
            add_tick(&ticks, axis, step * (floor(axis->low / step) + k), true);
        return ticks;
    }
    for (int decade = (int)floor(log10(axis->low)); decade <= log10(axis->high) + 1e-9; decade++)
        for (int digit = 1; digit <= (decades < 8 ? 9 : 1); digit++)
            add_tick(&ticks, axis, digit * pow(10, decade),
                     digit == 1 || (decades < 4 && (digit == 2 || digit == 5)));
    return ticks;
}

void chart_grid(const Chart *chart) {
    const Box box = chart->box;
    const Ticks across = ticks_of(&chart->x);
    const Ticks up = ticks_of(&chart->y);
    for (size_t k = 0; k < across.count; k++) {
        const double x = chart_x(chart, across.values[k]);
        svg_line(chart->svg, x, box.y, x, box.y + box.height, *across.labels[k] ? "#ddd" : "#f0f0f0");
    }
    for (size_t k = 0; k < up.count; k++) {
        const double y = chart_y(chart, up.values[k]);
        svg_line(chart->svg, box.x, y, box.x + box.width, y, *up.labels[k] ? "#ddd" : "#f0f0f0");
    }
}

// `side` is -1 for the left of the chart, 1 for its right.
static void label_vertically(const Chart *chart, double side, double label_distance) {
    const double x = chart->box.x + (side > 0 ? chart->box.width : 0);
    const Ticks ticks = ticks_of(&chart->y);
    for (size_t k = 0; k < ticks.count; k++) {
        const double y = chart_y(chart, ticks.values[k]);
        svg_line(chart->svg, x, y, x + side * (*ticks.labels[k] ? 5 : 2.5), y, INK);
        if (*ticks.labels[k])
            svg_text(chart->svg, x + side * 8, y + 4.5, side > 0 ? TEXT_LEFT : TEXT_RIGHT, ticks.labels[k]);
    }
    svg_text(chart->svg, x + side * label_distance, chart->box.y + chart->box.height / 2, TEXT_UPWARDS,
             chart->y.label);
}

static void outline(const Chart *chart) {
    fprintf(chart->svg->stream,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"none\" stroke=\"" INK "\"/>\n",
            chart->box.x, chart->box.y, chart->box.width, chart->box.height);
}

void chart_frame(const Chart *chart) {
    const double bottom = chart->box.y + chart->box.height;
    const Ticks ticks = ticks_of(&chart->x);
    for (size_t k = 0; k < ticks.count; k++) {
        const double x = chart_x(chart, ticks.values[k]);
        svg_line(chart->svg, x, bottom, x, bottom + (*ticks.labels[k] ? 5 : 2.5), INK);
        if (chart->x.label && *ticks.labels[k])
            svg_text(chart->svg, x, bottom + 19, TEXT_CENTRED, ticks.labels[k]);
    }
    if (chart->x.label)
        svg_text(chart->svg, chart->box.x + chart->box.width / 2, bottom + 39, TEXT_CENTRED, chart->x.label);
    label_vertically(chart, -1, chart->indent ? chart->indent : 52);
    outline(chart);
}

// Okabe and Ito's colours, which stay apart for the colour-blind.
static const char *series_colour(size_t series) {
    static const char *const colours[COLOUR_COUNT] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                      "#e69f00", "#56b4e9", "#000"};
    return colours[series % COLOUR_COUNT];
}

static void begin_stroke(const Svg *svg, size_t series) {
    const bool is_repeat = series / COLOUR_COUNT % 2;
    fprintf(svg->stream,
            "<path fill=\"none\" stroke=\"%s\" stroke-width=\"1.4\" stroke-linejoin=\"round\"%s d=\"",
            series_colour(series), is_repeat ? " stroke-dasharray=\"6 3\"" : "");
}

Pen pen_begin(const Chart *chart, size_t series) {
    begin_stroke(chart->svg, series);
    return (Pen){.chart = chart};
}

static void flush(const Pen *pen) {
    FILE *const stream = pen->chart->svg->stream;
    if (pen->is_down && pen->most > pen->least)
        fprintf(stream, "V%.1fV%.1fV%.1f", pen->least, pen->most, pen->last);
}

void pen_draw(Pen *pen, double x, double y) {
    x = chart_x(pen->chart, x);
    y = chart_y(pen->chart, y);
    if (!pen->is_down || fabs(x - pen->x) >= 0.5) {
        flush(pen);
        fprintf(pen->chart->svg->stream, "%c%.2f %.2f", pen->is_down ? 'L' : 'M', x, y);
        *pen = (Pen){pen->chart, true, x, y, y, y};
    }
    pen->least = fmin(pen->least, y);
    pen->most = fmax(pen->most, y);
    pen->last = y;
}

void pen_lift(Pen *pen) {
    flush(pen);
    pen->is_down = false;
}

void pen_end(Pen *pen) {
    pen_lift(pen);
    fputs("\"/>\n", pen->chart->svg->stream);
}

void chart_stem(const Chart *chart, size_t series, double x, double y) {
    x = chart_x(chart, x);
    y = chart_y(chart, y);
    svg_line(chart->svg, x, chart->box.y + chart->box.height, x, y, series_colour(series));
    fprintf(chart->svg->stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"%s\"/>\n", x, y,
            series_colour(series));
}

void chart_legend(const Chart *chart, size_t series, const char *label) {
    const double x = chart->box.x + chart->box.width + 14;
    const double y = chart->box.y + 10 + 20 * (double)series;
    begin_stroke(chart->svg, series);
    fprintf(chart->svg->stream, "M%.1f %.1fh22\"/>\n", x, y);
    svg_text(chart->svg, x + 28, y + 4.5, TEXT_LEFT, label);
}

double legend_width(const char *label) {
    return 52 + 7.5 * (double)strlen(label);
}

void colour_bar(const Svg *svg, Box box, Axis axis, Palette palette) {
    const Chart bar = {svg, {box.x + box.width + 14, box.y, 12, box.height}, .y = axis};
    uint8_t shades[SHADES];
    for (int k = 0; k < SHADES; k++)
        shades[k] = (uint8_t)(SHADES - 1 - k);
    svg_image(svg, bar.box, shades, 1, SHADES, palette);
    label_vertically(&bar, 1, 56);
    outline(&bar);
}
