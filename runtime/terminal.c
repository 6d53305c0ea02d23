// Terminal settings, and the few ANSI sequences that the display needs.
#define _DEFAULT_SOURCE // struct winsize
#include "runtime/terminal.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define ERASE_BELOW "\033[J"
#define ERASE_RIGHT "\033[K"
#define HIDE_CURSOR "\033[?25l"
#define SHOW_CURSOR "\033[?25h"
enum { ESCAPE = 27, USUAL_ROWS = 24, USUAL_COLUMNS = 80, LINE_BYTES = 512 };

// Safe in a signal handler. A terminal that has gone away needs no message.
static void put(const char *text) {
    const ssize_t written = write(STDERR_FILENO, text, strlen(text));
    (void)written;
}

bool terminal_is_present(void) {
    const char *const kind = getenv("TERM");
    return isatty(STDIN_FILENO) && isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
}

bool terminal_is_ours(void) {
    const pid_t owner = tcgetpgrp(STDIN_FILENO);
    return owner < 0 || owner == getpgrp(); // without job control, nobody else claims it
}

static void put_back(void *data) {
    const Terminal *const terminal = data;
    if (!terminal_is_ours())
        return;
    put("\r" ERASE_BELOW SHOW_CURSOR);
    tcsetattr(STDIN_FILENO, TCSANOW, &terminal->saved);
}

void terminal_restore(Terminal *terminal) {
    if (!terminal->is_taken)
        return;
    put_back(terminal);
    cleanup_remove(&terminal->cleanup);
    terminal->is_taken = false;
}

bool terminal_take(Terminal *terminal) {
    if (!terminal_is_ours()) {
        terminal_restore(terminal);
        return false;
    }
    if (terminal->is_taken || tcgetattr(STDIN_FILENO, &terminal->saved) != 0)
        return terminal->is_taken;
    terminal->cleanup = (Cleanup){.action = put_back, .data = terminal};
    cleanup_add(&terminal->cleanup);
    struct termios direct = terminal->saved;
    direct.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    direct.c_cc[VMIN] = 0;
    direct.c_cc[VTIME] = 0;
    direct.c_cc[VSUSP] = _POSIX_VDISABLE; // it comes as a key, so that we can tidy up first
    tcsetattr(STDIN_FILENO, TCSANOW, &direct);
    put(HIDE_CURSOR);
    terminal->is_taken = true;
    return true;
}

// An arrow is ESC, `[` or `O`, perhaps some numbers, and a letter from A to D.
static int parse_byte(Terminal *terminal, unsigned char byte) {
    if (terminal->parsing == IN_SEQUENCE) {
        if (byte >= '@')
            terminal->parsing = IN_TEXT;
        return byte >= 'A' && byte <= 'D' ? KEY_UP + (byte - 'A') : KEY_NONE;
    }
    const bool opens_sequence = terminal->parsing == AFTER_ESCAPE && (byte == '[' || byte == 'O');
    terminal->parsing = opens_sequence ? IN_SEQUENCE : byte == ESCAPE ? AFTER_ESCAPE : IN_TEXT;
    return terminal->parsing == IN_TEXT ? byte : KEY_NONE;
}

int terminal_key(Terminal *terminal, int milliseconds) {
    struct pollfd input = {.fd = terminal->is_taken ? STDIN_FILENO : -1, .events = POLLIN};
    unsigned char byte = 0;
    if (poll(&input, 1, milliseconds) <= 0)
        return KEY_NONE;
    if (read(STDIN_FILENO, &byte, 1) != 1) {
        poll(NULL, 0, milliseconds); // it has hung up, and would never let us wait again
        return KEY_NONE;
    }
    if (byte == _POSIX_VDISABLE || byte != terminal->saved.c_cc[VSUSP])
        return parse_byte(terminal, byte);
    terminal_restore(terminal);
    kill(0, SIGTSTP);
    return KEY_NONE;
}

void terminal_begin(Terminal *terminal) {
    struct winsize size = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    terminal->rows = size.ws_row ? size.ws_row : USUAL_ROWS;
    terminal->columns = size.ws_col ? size.ws_col : USUAL_COLUMNS;
    terminal->lines_drawn = 0;
}

// A line that wrapped, or a control character in a name, would throw the count of lines off.
void terminal_line(Terminal *terminal, const char *text) {
    if (terminal->lines_drawn + 1 >= terminal->rows)
        return;
    char line[LINE_BYTES + sizeof ERASE_RIGHT "\n"];
    size_t length = 0;
    for (int width = 0; *text && length < LINE_BYTES; text++) {
        const unsigned char byte = (unsigned char)*text;
        width += (byte & 0xC0) != 0x80;
        if (width >= terminal->columns)
            break;
        line[length++] = byte < ' ' ? '?' : *text;
    }
    memcpy(line + length, ERASE_RIGHT "\n", sizeof ERASE_RIGHT "\n");
    put(line);
    terminal->lines_drawn++;
}

void terminal_end(Terminal *terminal) {
    char back_up[32];
    snprintf(back_up, sizeof back_up, ERASE_BELOW "\033[%dA\r", terminal->lines_drawn);
    if (terminal->lines_drawn)
        put(back_up);
}

void terminal_erase(const Terminal *terminal) {
    if (terminal->is_taken)
        put("\r" ERASE_BELOW);
}
