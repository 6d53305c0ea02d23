// Formats messages as `file:line:column: error: what`, the source line with a caret, and advice.
#include "support/diagnostic.h"

#include "support/text.h"

#include <string.h>

enum { EXCERPT_REACH = 70, MOST_REMARK_BYTES = 32 * 1024 };

static bool is_continuation(char byte) {
    return (byte & 0xC0) == 0x80;
}

static size_t line_start(Span span) {
    size_t start = span.offset;
    while (start > 0 && span.source->text[start - 1] != '\n')
        start--;
    return start;
}

bool is_same_place(Span a, Span b) {
    return a.source == b.source && a.offset == b.offset;
}

size_t span_line(Span span) {
    if (!span.source)
        return 0;
    size_t line = 1;
    for (size_t k = 0; k < span.offset; k++)
        line += span.source->text[k] == '\n';
    return line;
}

static size_t span_column(Span span) {
    size_t column = 1;
    for (size_t k = line_start(span); k < span.offset; k++)
        column += !is_continuation(span.source->text[k]);
    return column;
}

// A patch must not be able to steer the terminal through a message.
static void add_printable(Text *text, const char *bytes, size_t length) {
    for (size_t k = 0; k < length; k++) {
        const unsigned char c = (unsigned char)bytes[k];
        const bool is_wide_control = c == 0xC2 && k + 1 < length && (unsigned char)bytes[k + 1] < 0xA0;
        const bool is_control = is_wide_control || c == 0x7F || (c < ' ' && c != '\n' && c != '\t');
        text_append(text, is_control ? "?" : bytes + k, 1);
        k += is_wide_control;
    }
}

// In a terminal's cells: combining accents take none, East Asian characters and emoji two.
static int width_of(const unsigned char *c) {
    if (is_continuation((char)c[0]) || c[0] == 0xCC || (c[0] == 0xCD && c[1] < 0xB0))
        return 0;
    return (c[0] >= 0xE3 && c[0] <= 0xED) || c[0] >= 0xF0 ? 2 : 1;
}

static void add_caret(Text *text, const char *from, const char *place) {
    for (; from < place; from++)
        if (*from == '\t')
            text_add(text, "\t");
        else
            text_append(text, "  ", (size_t)width_of((const unsigned char *)from));
    text_add(text, "^\n");
}

// Of a long line, only the part around the place.
static void add_excerpt(Text *text, Span span) {
    const char *const line = span.source->text + line_start(span);
    const char *const place = span.source->text + span.offset;
    const char *const end = place + strcspn(place, "\n");
    const bool is_long = end - line > 2 * EXCERPT_REACH;
    const char *from = is_long && place - line > EXCERPT_REACH ? place - EXCERPT_REACH : line;
    const char *to = is_long && end - place > EXCERPT_REACH ? place + EXCERPT_REACH : end;
    while (from < place && is_continuation(*from))
        from++;
    while (is_continuation(*to))
        to++;
    text_add(text, from > line ? "  ..." : "  ");
    add_printable(text, from, (size_t)(to - from));
    text_printf(text, "%s\n%s", to < end ? "..." : "", from > line ? "     " : "  ");
    add_caret(text, from, place);
}

static const char *compose(Context *context, Span span, const char *severity, const char *body) {
    Text text = {.context = context};
    if (span.source) {
        add_printable(&text, span.source->path, strlen(span.source->path));
        text_printf(&text, ":%zu:%zu", span_line(span), span_column(span));
    }
    text_printf(&text, "%s: %s: ", span.source ? "" : "blockc", severity);
    const size_t first_line = strcspn(body, "\n");
    add_printable(&text, body, first_line);
    text_add(&text, "\n");
    if (span.source)
        add_excerpt(&text, span);
    if (body[first_line]) {
        add_printable(&text, body + first_line + 1, strlen(body + first_line + 1));
        text_add(&text, "\n");
    }
    return text_string(&text);
}

static bool has_said_enough(const Context *context) {
    return context->messages && strlen(context->messages) > MOST_REMARK_BYTES;
}

// A block made in a loop warns once.
static void remark(Context *context, Span span, const char *severity, const char *format, va_list arguments) {
    if (has_said_enough(context))
        return;
    Text body = {.context = context};
    text_vprintf(&body, format, arguments);
    const char *const message = compose(context, span, severity, text_string(&body));
    if (context->messages && strstr(context->messages, message))
        return;
    context_add_message(context, message);
    if (has_said_enough(context))
        context_add_message(context, "blockc: further warnings and notes are left out\n");
}

void fail(Context *context, Span span, const char *format, ...) {
    Text body = {.context = context};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&body, format, arguments);
    va_end(arguments);
    context_add_message(context, compose(context, span, "error", text_string(&body)));
    context_escape(context);
}

void warn(Context *context, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    remark(context, span, "warning", format, arguments);
    va_end(arguments);
}

void note(Context *context, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    remark(context, span, "note", format, arguments);
    va_end(arguments);
}
