// Draws the progress bar.
#include "runtime/progress.h"

#include "runtime/clock.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
#define SHORTEST_MEASUREMENT 0.005
#define FIRST_DRAWING 0.5
#define DRAWING_INTERVAL 0.1

Progress progress_start(void) {
    const double now = clock_seconds();
    return (Progress){
        .is_on_terminal = isatty(STDERR_FILENO), .started = now, .next_drawing = now + FIRST_DRAWING};
}

const char *fill_bar(char *bar, int width, double share) {
    for (int k = 0; k < width; k++)
        bar[k] = k + 0.5 < share * width ? '#' : '.';
    bar[width] = '\0';
    return bar;
}

// The bar stands to the right of the cursor, so that a message from anywhere simply writes over it.
static void draw(double share, double seconds_left) {
    char bar[BAR_WIDTH + 1];
    fprintf(stderr, "[%s] %3.0f%%  %.0f s left\033[K\r", fill_bar(bar, BAR_WIDTH, share), floor(100 * share),
            ceil(seconds_left));
}

double progress_update(Progress *progress, double share) {
    const double now = clock_seconds();
    if (now - progress->started < SHORTEST_MEASUREMENT || share <= 0)
        return 0;
    const double seconds_left = (now - progress->started) * (1 - share) / share;
    if (progress->is_on_terminal && now >= progress->next_drawing) {
        draw(share, seconds_left);
        progress->is_shown = true;
        progress->next_drawing = now + DRAWING_INTERVAL;
    }
    return seconds_left;
}

void progress_clear(Progress *progress) {
    if (progress->is_shown)
        fputs("\r\033[K", stderr);
    progress->is_shown = false;
}
