// Errors and warnings that point into source text.
#ifndef BLOCKC_SUPPORT_DIAGNOSTIC_H
#define BLOCKC_SUPPORT_DIAGNOSTIC_H

#include "support/context.h"

#include <stdint.h>

typedef struct Source {
    const char *path; // as the user wrote it
    const char *text; // UTF-8 with LF line ends, NUL-terminated
    size_t size;
    bool is_library;
} Source;

// A zeroed span is no place in particular.
typedef struct Span {
    const Source *source;
    uint32_t offset, length;
} Span;

// The first line of the formatted text says what is wrong. It is followed by the source line with a
// caret, and then by the further lines of the text, which say what to do about it.
_Noreturn void fail(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3);
// Repeats are dropped, and so is all beyond a few hundred lines.
void warn(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3);
void note(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3);

// Whether they start at the same character.
bool is_same_place(Span a, Span b);
// Counted from 1; 0 for no place.
size_t span_line(Span span);

#endif
