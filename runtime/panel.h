// What `play` shows on a terminal: the level, the load, the dropouts and the parameters.
#ifndef BLOCKC_RUNTIME_PANEL_H
#define BLOCKC_RUNTIME_PANEL_H

#include "runtime/key_controls.h"
#include "runtime/terminal.h"

// It must stay where it is. Zeroed at the start; restore its terminal at the end.
typedef struct Panel {
    Terminal terminal;
    KeyControls keys;
    double level; // falls slowly from each peak
    double next_drawing;
} Panel;

// Waits up to `milliseconds` for a key and acts on it, and draws when that is due. `load` is the share of
// its time that the audio thread uses.
void panel_poll(Panel *panel, Remote *remote, double load, int milliseconds);

#endif
