// Controls a playing patch by lines of `name value` on standard input. A trigger needs no value.
#ifndef BLOCKC_RUNTIME_LINE_CONTROLS_H
#define BLOCKC_RUNTIME_LINE_CONTROLS_H

#include "runtime/event_queue.h"

typedef struct LineControls {
    bool is_open;
    bool is_skipping; // the rest of a line that is too long
    size_t length;
    char text[512];
} LineControls;

LineControls line_controls_start(void);
// Waits up to `milliseconds` for input, and queues the lines that are complete.
void line_controls_poll(LineControls *controls, const Patch *patch, EventQueue *queue, int milliseconds);

#endif
