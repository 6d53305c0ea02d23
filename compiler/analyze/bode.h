// Draws frequency responses: magnitude above, phase below.
#ifndef BLOCKC_ANALYZE_BODE_H
#define BLOCKC_ANALYZE_BODE_H

#include "analyze/response.h"

typedef struct Series {
    const char *label; // or NULL if it is the only one
    Curve curve;       // by rising frequency, with at least two points
} Series;

double gain_decibels(Gain gain);
double gain_degrees(Gain gain);

// Reports a failure and returns false.
bool save_bode_plot(const char *path, const char *title, const Series *series, size_t count, bool is_log);

#endif
