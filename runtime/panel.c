// Lays out the display.
#include "runtime/panel.h"

#include "runtime/clock.h"
#include "runtime/params.h"
#include "runtime/progress.h"

#include <math.h>
#include <stdio.h>

enum { LINE_BYTES = 256, BAR_WIDTH = 20, WIDEST_NAME = 24, OTHER_LINES = 6 };
#define DRAWING_INTERVAL 0.05
#define LEVEL_FALL 0.8 // per drawing
#define LOWEST_DECIBELS (-60.0)

static void draw_status(Panel *panel, const Remote *remote, double load) {
    Live *const live = remote->live;
    panel->level = fmax(LEVEL_FALL * panel->level, atomic_exchange(&live->peak, 0));
    const double decibels = fmax(20 * log10(panel->level), LOWEST_DECIBELS);
    const double rate = remote->instance->rate;
    char bar[BAR_WIDTH + 1];
    char line[LINE_BYTES];
    snprintf(line, sizeof line, "%s  %.10g Hz  %.1f s", remote->patch->name, rate,
             (double)atomic_load(&live->frames_played) / rate);
    terminal_line(&panel->terminal, line);
    snprintf(line, sizeof line, "level [%s] %3.0f dB %s  load %3.0f%%  dropouts %lld",
             fill_bar(bar, BAR_WIDTH, 1 - decibels / LOWEST_DECIBELS), decibels,
             panel->level > 1 ? "CLIP" : "    ", 100 * load, (long long)atomic_load(&live->dropouts));
    terminal_line(&panel->terminal, line);
}

static void draw_param(Panel *panel, const Remote *remote, int index, int name_width) {
    const PatchParam param = patch_param(remote->patch, index);
    const double value = remote_value(remote, index);
    char bar[BAR_WIDTH + 1];
    char state[LINE_BYTES / 2];
    if (param.is_trigger)
        snprintf(state, sizeof state, "trigger");
    else if (param_has_range(&param))
        snprintf(state, sizeof state, "[%s] %.4g %s", fill_bar(bar, BAR_WIDTH, param_position(&param, value)),
                 value, param.unit);
    else
        snprintf(state, sizeof state, "%.4g %s", value, param.unit);
    char line[LINE_BYTES];
    snprintf(line, sizeof line, "%c %-*.*s  %s", index == panel->keys.selected ? '>' : ' ', name_width,
             WIDEST_NAME, param.name, state);
    terminal_line(&panel->terminal, line);
}

// Where they do not all fit, the page that holds the selected one.
static void draw_params(Panel *panel, const Remote *remote) {
    const int room = panel->terminal.rows > OTHER_LINES ? panel->terminal.rows - OTHER_LINES : 1;
    const int first = panel->keys.selected / room * room;
    const int name_width = param_name_width(remote->patch);
    for (int k = first; k < remote->patch->param_count && k < first + room; k++)
        draw_param(panel, remote, k, name_width < WIDEST_NAME ? name_width : WIDEST_NAME);
}

static void draw_keys(Panel *panel, const Patch *patch) {
    char line[LINE_BYTES];
    snprintf(line, sizeof line, "a w s e d f t g y h u j k: notes from C%d   z x: octave",
             4 + panel->keys.octave);
    if (patch->takes_notes)
        terminal_line(&panel->terminal, line);
    terminal_line(&panel->terminal, patch->param_count
                                        ? "arrows: select, turn   , .: fine   space, 1-9: fire   q: quit"
                                        : "q: quit");
}

void panel_poll(Panel *panel, Remote *remote, double load, int milliseconds) {
    terminal_take(&panel->terminal);
    const int key = terminal_key(&panel->terminal, milliseconds);
    const double now = clock_seconds();
    key_controls_take(&panel->keys, remote, key, now);
    if (!panel->terminal.is_taken || now < panel->next_drawing)
        return;
    panel->next_drawing = now + DRAWING_INTERVAL;
    terminal_begin(&panel->terminal);
    draw_status(panel, remote, load);
    draw_params(panel, remote);
    draw_keys(panel, remote->patch);
    terminal_end(&panel->terminal);
}
