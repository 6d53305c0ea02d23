// Formats messages as `file:line:column: error: what`, the source line with a caret, and advice.
#include "support/diagnostic.h"

#include "support/text.h"

#include <string.h>

static size_t line_start(Span span) {
    size_t start = span.offset;
    while (start > 0 && span.source->text[start - 1] != '\n')
        start--;
    return start;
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
        column += (span.source->text[k] & 0xC0) != 0x80;
    return column;
}

static void add_excerpt(Text *text, Span span) {
    const char *const line = span.source->text + line_start(span);
    text_printf(text, "  %.*s\n  %*s\n", (int)strcspn(line, "\n"), line, (int)span_column(span), "^");
}

static void report(Context *context, Span span, const char *severity, const char *body) {
    Text text = {.context = context};
    if (span.source)
        text_printf(&text, "%s:%zu:%zu: ", span.source->path, span_line(span), span_column(span));
    else
        text_add(&text, "blockc: ");
    const size_t first_line = strcspn(body, "\n");
    text_printf(&text, "%s: %.*s\n", severity, (int)first_line, body);
    if (span.source)
        add_excerpt(&text, span);
    if (body[first_line])
        text_printf(&text, "%s\n", body + first_line + 1);
    context_add_message(context, text_string(&text));
}

void fail(Context *context, Span span, const char *format, ...) {
    Text body = {.context = context};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&body, format, arguments);
    va_end(arguments);
    report(context, span, "error", text_string(&body));
    context_escape(context);
}

void warn(Context *context, Span span, const char *format, ...) {
    Text body = {.context = context};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&body, format, arguments);
    va_end(arguments);
    report(context, span, "warning", text_string(&body));
}
