// Strings built in the arena.
#ifndef BLOCKC_SUPPORT_TEXT_H
#define BLOCKC_SUPPORT_TEXT_H

#include "support/context.h"

#include <stdarg.h>

// Start one with `Text text = {.context = context}`.
typedef struct Text {
    Context *context;
    char *bytes;
    size_t length, capacity;
} Text;

void text_append(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_vprintf(Text *text, const char *format, va_list arguments);
const char *text_string(const Text *text);

const char *format_string(Context *context, const char *format, ...) PRINTF_LIKE(2);

#endif
