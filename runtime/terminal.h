// A terminal that gives keys as they are pressed, and shows a few lines that are redrawn in place.
#ifndef BLOCKC_RUNTIME_TERMINAL_H
#define BLOCKC_RUNTIME_TERMINAL_H

#include "runtime/signals.h"

#include <stddef.h>
#include <termios.h>

// Besides the characters.
enum { KEY_NONE = -1, KEY_UP = 256, KEY_DOWN, KEY_RIGHT, KEY_LEFT };

// It must stay where it is. A zeroed one is as the shell left it.
typedef struct Terminal {
    bool is_taken;
    struct termios saved;
    Cleanup cleanup;
    enum { IN_TEXT, AFTER_ESCAPE, IN_SEQUENCE } parsing;
    int rows, columns; // as of terminal_begin
    int lines_drawn;
} Terminal;

// Whether standard input and standard error are both a terminal that can move its cursor.
bool terminal_is_present(void);
// False for a job in the background, which must leave the terminal alone.
bool terminal_is_ours(void);

// Takes the terminal over while it is ours. Returns `is_taken`.
bool terminal_take(Terminal *terminal);
// Erases the lines and puts the settings back. A signal that ends the process does the same.
void terminal_restore(Terminal *terminal);

// Waits up to `milliseconds` for a key. Ctrl-Z suspends the process here.
int terminal_key(Terminal *terminal, int milliseconds);

// The lines stand below the cursor. Erase them before printing anything else.
void terminal_begin(Terminal *terminal);
void terminal_line(Terminal *terminal, const char *text);
void terminal_end(Terminal *terminal);
void terminal_erase(const Terminal *terminal);

#endif
