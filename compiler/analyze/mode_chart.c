// Draws each mode as a stem, at its frequency and as high as its decay time.
#include "analyze/shapes.h"

#include "runtime/chart.h"

#include <math.h>

enum { LEFT = 84, TOP = 44, WIDTH = 640, HEIGHT = 320, RIGHT = 28, BOTTOM = 52 };

static Axis decades_around(double low, double high, const char *label) {
    if (low > high)
        low = high = 1;
    return (Axis){pow(10, floor(log10(low) - 0.02)), pow(10, ceil(log10(high) + 0.02)), label, true, 0};
}

static bool dies_away(const Mode *mode) {
    return mode->decay_rate > 0;
}

static void fit_axes(Chart *chart, const Modes *modes) {
    double lowest = INFINITY, highest = 0, shortest = INFINITY, longest = 0;
    for (const Mode *mode = modes->list.items; mode < modes->list.items + modes->list.count; mode++) {
        if (mode->frequency == 0)
            continue;
        lowest = fmin(lowest, mode->frequency);
        highest = fmax(highest, mode->frequency);
        shortest = dies_away(mode) ? fmin(shortest, mode_decay_time(mode)) : shortest;
        longest = dies_away(mode) ? fmax(longest, mode_decay_time(mode)) : longest;
    }
    chart->x = (Axis){lowest / 1.5, highest * 1.5, "Frequency (Hz)", true, 0};
    chart->y = decades_around(shortest, longest, "Decay time, T60 (s)");
}

bool save_mode_chart(const char *path, const char *title, const Modes *modes) {
    static const char *const kinds[] = {"decaying", "growing", "lossless"};
    Svg svg;
    Chart chart = {&svg, .box = {LEFT, TOP, WIDTH, HEIGHT}, .indent = LEFT - 20};
    fit_axes(&chart, modes);
    bool has_legend = false;
    for (const Mode *mode = modes->list.items; mode < modes->list.items + modes->list.count; mode++)
        has_legend |= mode->frequency > 0 && !dies_away(mode);
    if (!svg_open(&svg, LEFT + WIDTH + (has_legend ? legend_width(kinds[0]) : RIGHT), TOP + HEIGHT + BOTTOM,
                  title))
        return false;
    chart_grid(&chart);
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        bool is_present = false;
        for (const Mode *mode = modes->list.items; mode < modes->list.items + modes->list.count; mode++) {
            if (mode->frequency == 0 || kind != (dies_away(mode) ? 0 : mode->decay_rate < 0 ? 1 : 2))
                continue;
            chart_stem(&chart, kind, mode->frequency, dies_away(mode) ? mode_decay_time(mode) : INFINITY);
            is_present = true;
        }
        if (is_present && has_legend)
            chart_legend(&chart, kind, kinds[kind]);
    }
    chart_frame(&chart);
    return svg_save(&svg, path);
}
