// Controls a playing patch by lines of `name value` on standard input. A trigger needs no value.
#ifndef BLOCKC_RUNTIME_LINE_CONTROLS_H
#define BLOCKC_RUNTIME_LINE_CONTROLS_H

#include "runtime/remote.h"

// Zeroed at the start.
typedef struct LineControls {
    bool has_ended;
    bool is_skipping; // the rest of a line that is too long
    size_t length;
    char text[512];
} LineControls;

// Waits up to `milliseconds` for input, and sends the lines that are complete.
void line_controls_poll(LineControls *controls, Remote *remote, int milliseconds);

#endif
