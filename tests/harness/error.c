// Assertions on the compiler's messages.
#define _GNU_SOURCE // strcasestr
#include "cli/compile.h"
#include "harness/harness.h"
#include "runtime/run_options.h"

#include <stdlib.h>

static bool is_caret_line(const char *line) {
    const size_t length = strcspn(line, "\n");
    return memchr(line, '^', length) && strspn(line, " \t|^~") >= length;
}

const char *without_excerpts(const char *message) {
    Text prose = {.context = test_context()};
    for (const char *line = message, *next = NULL; *line; line = next) {
        next = line + strcspn(line, "\n");
        next += *next == '\n';
        if (!is_caret_line(line) && !is_caret_line(next))
            text_append(&prose, line, (size_t)(next - line));
    }
    return text_string(&prose);
}

size_t error_line(const char *message) {
    const char *at = strstr(message, ": error: ");
    for (int field = 0; field < 2 && at && at > message; field++)
        at = memrchr(message, ':', (size_t)(at - message));
    return at ? strtoul(at + 1, NULL, 10) : 0;
}

const char *expect_error(const char *text, size_t line, const char *words) {
    Compilation compilation;
    const CompileOptions options = {.fixed_rate = DEFAULT_RATE, .text = text};
    ck_assert_msg(!compile(&compilation, "test.blk", &options), "no error in:\n%.3000s", text);
    const char *const message = FORMAT("%s", compilation.context.messages);
    compilation_free(&compilation);
    ck_assert_msg(!line || error_line(message) == line, "expected an error on line %zu:\n%.3000s", line,
                  message);
    ck_assert_msg(strcasestr(without_excerpts(message), words), "expected \"%s\" in:\n%.3000s", words,
                  message);
    return message;
}
