// Splits lines at separators, and reads numbers as spreadsheets write them: `0,5`, `1 234,5`, `"1,234.5"`.
#include "reader/cell.h"

#include "runtime/number.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NUMBER = 80 };

static bool is_padding(char c) {
    return c == ' ' || c == '\t' || c == '"' || c == '\'';
}

static Span trimmed(Span cell) {
    const char *const text = cell.source->text;
    for (; cell.length && is_padding(text[cell.offset]); cell.length--)
        cell.offset++;
    while (cell.length && is_padding(text[cell.offset + cell.length - 1]))
        cell.length--;
    return cell;
}

static bool ends_cell(char c, char separator) {
    return c == separator || (separator == ' ' && c == '\t');
}

bool next_cell(Cells *cells, Span *cell) {
    Span *const rest = &cells->rest;
    const char *const text = rest->source->text;
    for (; cells->separator == ' ' && rest->length && ends_cell(text[rest->offset], ' '); rest->length--)
        rest->offset++;
    if (cells->has_ended)
        return false;
    uint32_t length = 0;
    for (bool is_quoted = false; length < rest->length; length++) {
        is_quoted ^= text[rest->offset + length] == '"';
        if (!is_quoted && ends_cell(text[rest->offset + length], cells->separator))
            break;
    }
    *cell = trimmed((Span){rest->source, rest->offset, length});
    cells->has_ended = length == rest->length;
    rest->offset += length + !cells->has_ended;
    rest->length -= length + !cells->has_ended;
    return true;
}

static size_t count_digits(const char *text, const char *end) {
    size_t count = 0;
    while (text + count < end && isdigit((unsigned char)text[count]))
        count++;
    return count;
}

// Copies the sign and the whole part, without separators for thousands. Returns the text after them.
static const char *copy_whole_part(const char *text, const char *end, char decimal, char **out) {
    const bool has_dash = end - text > 3 && memcmp(text, "\u2013", 3) == 0;
    if (has_dash || *text == '-' || *text == '+') {
        *(*out)++ = *text == '+' ? '+' : '-';
        text += has_dash ? 3 : 1;
    }
    size_t digits = count_digits(text, end);
    const bool may_group = digits >= 1 && digits <= 3 && *text != '0';
    for (;; text++, digits = 3) {
        memcpy(*out, text, digits);
        *out += digits;
        text += digits;
        if (!may_group || text == end || *text == decimal || !strchr(".,' ", *text) ||
            count_digits(text + 1, end) != 3)
            return text;
    }
}

static bool read_with_mark(Span cell, char decimal, double *number) {
    const char *const start = cell.source->text + cell.offset;
    const char *const end = start + cell.length;
    char plain[LONGEST_NUMBER + 1];
    char *out = plain;
    if (!cell.length || cell.length > LONGEST_NUMBER)
        return false;
    for (const char *text = copy_whole_part(start, end, decimal, &out); text < end; text++) {
        if ((*text == '.' || *text == ',') && *text != decimal)
            return false;
        if (*text == ',' && !count_digits(text + 1, end))
            return false;
        *out++ = *text == decimal ? '.' : *text;
    }
    *out = '\0';
    return parse_number(plain, number);
}

bool is_number_cell(Span cell) {
    double number = 0;
    return read_with_mark(cell, '.', &number) || read_with_mark(cell, ',', &number);
}

DecimalMark proven_mark(Span cell) {
    double number = 0;
    const bool with_point = read_with_mark(cell, '.', &number);
    if (with_point == read_with_mark(cell, ',', &number))
        return MARK_UNKNOWN;
    return with_point ? MARK_POINT : MARK_COMMA;
}

bool cell_number(Span cell, DecimalMark mark, double *number) {
    double with_comma = 0;
    const bool has_point_reading = read_with_mark(cell, '.', number);
    if (!read_with_mark(cell, ',', &with_comma))
        return has_point_reading;
    if (!has_point_reading || mark == MARK_COMMA)
        *number = with_comma;
    const bool has_comma = memchr(cell.source->text + cell.offset, ',', cell.length);
    return *number == with_comma || mark == MARK_POINT || (mark == MARK_UNSTATED && !has_comma);
}
