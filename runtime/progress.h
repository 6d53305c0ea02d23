// A progress bar on standard error, shown only on a terminal and only for work that takes a while.
#ifndef BLOCKC_RUNTIME_PROGRESS_H
#define BLOCKC_RUNTIME_PROGRESS_H

#include <stdbool.h>

typedef struct Progress {
    bool is_on_terminal, is_shown;
    double started, next_drawing;
} Progress;

Progress progress_start(void);
// `share` runs from 0 to 1. Returns the seconds that the rest would take at the pace so far; 0 until that
// can be told.
double progress_update(Progress *progress, double share);
// Takes the bar off the screen.
void progress_clear(Progress *progress);

// Writes `width` characters and a NUL, filled from the left by `share`. Returns `bar`.
const char *fill_bar(char *bar, int width, double share);

#endif
