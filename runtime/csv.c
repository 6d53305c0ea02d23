// CSV fields, quoted as RFC 4180 has it.
#include "runtime/csv.h"

#include <stdio.h>
#include <string.h>

static bool write_quoted(OutputFile *file, const char *text) {
    bool is_written = output_write(file, "\"", 1);
    for (; *text && is_written; text++)
        is_written = *text == '"' ? output_write(file, "\"\"", 2) : output_write(file, text, 1);
    return is_written && output_write(file, "\"", 1);
}

bool csv_write_text(OutputFile *file, const char *text, bool ends_row) {
    const bool is_plain = *text && !strpbrk(text, ",\"\r\n");
    return (is_plain ? output_write(file, text, strlen(text)) : write_quoted(file, text)) &&
           output_write(file, ends_row ? "\n" : ",", 1);
}

bool csv_write_number(OutputFile *file, double value, bool ends_row) {
    char field[32];
    const int length =
        snprintf(field, sizeof field, "%.17g%c", value == 0 ? 0 : value, ends_row ? '\n' : ',');
    return output_write(file, field, (size_t)length);
}
