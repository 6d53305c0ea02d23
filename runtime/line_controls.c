// Reads `name value` lines without ever blocking the main thread for long.
#include "runtime/line_controls.h"

#include "runtime/number.h"
#include "runtime/settings.h"
#include "runtime/terminal.h"

#include <ctype.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

static char *trim(char *text) {
    size_t length = strlen(text);
    while (length && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text + strspn(text, " \t");
}

// The last word is the value if it is a number; a name may hold spaces.
static Setting parse_line(char *line) {
    size_t start = strlen(line);
    while (start && !strchr(" \t=", line[start - 1]))
        start--;
    Setting setting = {.has_value = false};
    if (start && parse_number(line + start, &setting.value)) {
        setting.has_value = true;
        while (start && strchr(" \t=", line[start - 1]))
            line[--start] = '\0';
    }
    setting.name = trim(line);
    return setting;
}

static void take_line(char *line, Remote *remote) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    if (strncmp(line, byte_order_mark, strlen(byte_order_mark)) == 0)
        line += strlen(byte_order_mark);
    const Setting setting = parse_line(trim(line));
    Event event;
    if (*setting.name && resolve_setting(remote->patch, &setting, &event))
        remote_send(remote, event);
}

static void take_character(LineControls *controls, char character, Remote *remote) {
    if (character == '\n' || character == '\r') {
        controls->text[controls->length] = '\0';
        if (controls->is_skipping)
            report_warning("ignoring a line of over %zu characters", sizeof controls->text - 1);
        else
            take_line(controls->text, remote);
        *controls = (LineControls){0};
    } else if (controls->length + 1 < sizeof controls->text) {
        controls->text[controls->length++] = character;
    } else {
        controls->is_skipping = true;
    }
}

void line_controls_poll(LineControls *controls, Remote *remote, int milliseconds) {
    char bytes[EVENT_QUEUE_CAPACITY / 2];
    // A byte makes one event at most, so a flood waits in the pipe and nothing is lost.
    const bool can_read = !controls->has_ended && terminal_is_ours() &&
                          event_queue_room(&remote->live->controls) >= sizeof bytes;
    struct pollfd input = {.fd = can_read ? STDIN_FILENO : -1, .events = POLLIN};
    if (poll(&input, 1, milliseconds) <= 0)
        return;
    const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    for (ssize_t k = 0; k < count; k++)
        take_character(controls, bytes[k], remote);
    if (count <= 0) {
        take_character(controls, '\n', remote);
        controls->has_ended = true;
    }
}
