// Reads `name value` lines without ever blocking the main thread for long.
#include "runtime/line_controls.h"

#include "runtime/number.h"
#include "runtime/settings.h"

#include <ctype.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

LineControls line_controls_start(void) {
    return (LineControls){.is_open = !isatty(STDIN_FILENO)};
}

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
        line[start - 1] = '\0';
    }
    setting.name = trim(line);
    return setting;
}

static void take_line(char *line, const Patch *patch, EventQueue *queue) {
    const Setting setting = parse_line(trim(line));
    Event event;
    if (*setting.name && resolve_setting(patch, &setting, &event))
        event_queue_push(queue, event);
}

static void take_character(LineControls *controls, char character, const Patch *patch, EventQueue *queue) {
    if (character == '\n') {
        controls->text[controls->length] = '\0';
        if (controls->is_skipping)
            report_warning("ignoring a line of over %zu characters", sizeof controls->text - 1);
        else
            take_line(controls->text, patch, queue);
        *controls = (LineControls){.is_open = controls->is_open};
    } else if (controls->length + 1 < sizeof controls->text) {
        controls->text[controls->length++] = character;
    } else {
        controls->is_skipping = true;
    }
}

void line_controls_poll(LineControls *controls, const Patch *patch, EventQueue *queue, int milliseconds) {
    char bytes[EVENT_QUEUE_CAPACITY / 2];
    // A byte makes one event at most, so a flood waits in the pipe and nothing is lost.
    const bool can_read = controls->is_open && event_queue_room(queue) >= sizeof bytes;
    struct pollfd input = {.fd = can_read ? STDIN_FILENO : -1, .events = POLLIN};
    if (poll(&input, 1, milliseconds) <= 0)
        return;
    const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    for (ssize_t k = 0; k < count; k++)
        take_character(controls, bytes[k], patch, queue);
    if (count <= 0) {
        take_character(controls, '\n', patch, queue);
        controls->is_open = false;
    }
}
