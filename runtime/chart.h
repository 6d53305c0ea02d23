// Charts in an SVG picture: axes with ticks and labels, curves, legends and colour bars.
#ifndef BLOCKC_RUNTIME_CHART_H
#define BLOCKC_RUNTIME_CHART_H

#include "runtime/svg.h"

typedef struct Axis {
    double low, high;
    const char *label; // with the unit; NULL for an axis that the chart below explains
    bool is_log;
    double step; // between ticks; 0 chooses one
} Axis;

typedef struct Chart {
    const Svg *svg;
    Box box;
    Axis x, y;
    double indent; // from the box to the label of y; 0 leaves room for ticks of five characters
} Chart;

// A linear axis that takes in both values and ends on ticks.
Axis axis_around(double low, double high, const char *label);

// Draw the grid, then the data, then the frame.
void chart_grid(const Chart *chart);
void chart_frame(const Chart *chart);

// Draws a curve point by point. Of a dense one, only the extremes in each half pixel are kept.
typedef struct Pen {
    const Chart *chart;
    bool is_down;
    double x, least, most, last;
} Pen;

Pen pen_begin(const Chart *chart, size_t series);
void pen_draw(Pen *pen, double x, double y);
void pen_lift(Pen *pen);
void pen_end(Pen *pen);

// A line up from the foot of the chart, with a dot on top.
void chart_stem(const Chart *chart, size_t series, double x, double y);

// To the right of the chart, in the row for that series.
void chart_legend(const Chart *chart, size_t series, const char *label);
// The width that a legend of such a label takes.
double legend_width(const char *label);
// To the right of `box`.
void colour_bar(const Svg *svg, Box box, Axis axis, Palette palette);

#endif
