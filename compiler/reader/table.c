// Finds a table's separator and decimal mark by looking at all of it, and then reads its rows.
#include "reader/table.h"

#include "reader/cell.h"
#include "support/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

// From `first` to below `end`.
typedef struct Columns {
    size_t first, end;
} Columns;

typedef struct TableReader {
    Context *context;
    const Source *source;
    char separator;
    DecimalMark mark;
    Columns numeric; // those that hold a number in any line
    Table table;
    LIST(size_t) columns; // those that the first row of numbers fills
    Span first_row;
    Span near_miss; // the first cell that keeps a line above the numbers from being a row
    size_t near_miss_width;
    Span interruption; // the first line of text below numbers
} TableReader;

typedef struct Tally {
    size_t numbers, words;
    Span first_word;
    Columns filled; // by numbers
} Tally;

static bool next_line(const Source *source, Span *line) {
    const size_t offset = line->source ? (size_t)line->offset + line->length + 1 : 0;
    if (offset >= source->size)
        return false;
    *line = (Span){source, (uint32_t)offset, (uint32_t)strcspn(source->text + offset, "\n")};
    return true;
}

static bool starts_like_number(Span cell) {
    const char *const text = cell.source->text + cell.offset;
    return isdigit((unsigned char)text[strspn(text, "+-.")]);
}

// A word that is neither a misspelt number nor what programs write for a missing one.
static bool is_label(Span cell) {
    static const char *const missing[] = {"nan", "na", "n/a", "null", "inf", "infinity"};
    const char *const text = cell.source->text + cell.offset;
    for (size_t k = 0; k < COUNT_OF(missing); k++)
        if (strlen(missing[k]) == cell.length && strncasecmp(text, missing[k], cell.length) == 0)
            return false;
    return !strchr("#+-", *text) && !starts_like_number(cell);
}

static Columns spanning(Columns a, Columns b) {
    if (!a.end || !b.end)
        return a.end ? a : b;
    return (Columns){a.first < b.first ? a.first : b.first, a.end > b.end ? a.end : b.end};
}

// Labels to the left and right of the `numeric` columns of a row do not count. Spaces would split them.
static Tally tally_line(Span line, char separator, Columns numeric) {
    Tally tally = {0};
    size_t labels = 0;
    Cells cells = {line, separator, false};
    Span cell;
    for (size_t column = 0; next_cell(&cells, &cell); column++)
        if (cell.length && is_number_cell(cell)) {
            tally.numbers++;
            tally.filled = spanning(tally.filled, (Columns){column, column + 1});
        } else if (cell.length && separator != ' ' && (column < numeric.first || column >= numeric.end) &&
                   is_label(cell))
            labels++;
        else if (cell.length && !tally.words++)
            tally.first_word = cell;
    return labels && tally.numbers < 2 ? tally_line(line, separator, (Columns){0, SIZE_MAX}) : tally;
}

static size_t count_rows(const Source *source, char separator) {
    size_t rows = 0;
    const bool occurs = separator == ' ' || strchr(source->text, separator);
    for (Span line = {0}; occurs && next_line(source, &line);) {
        const Tally tally = tally_line(line, separator, (Columns){0});
        const bool is_parted = separator == ' '
                                   ? tally.numbers > 1
                                   : memchr(source->text + line.offset, separator, line.length) != NULL;
        rows += is_parted && tally.numbers && !tally.words;
    }
    return rows;
}

static Columns find_numeric_columns(const Source *source, char separator) {
    Columns numeric = {0};
    for (Span line = {0}; next_line(source, &line);)
        numeric = spanning(numeric, tally_line(line, separator, numeric).filled);
    return numeric;
}

// Whether the rows that commas make are really one column of decimals. Nobody writes the whole numbers -0 or
// 05, so `-0,5` and `1,05` prove it.
static bool has_only_decimal_commas(const Source *source, size_t rows) {
    bool is_proven = false;
    size_t numbers = 0;
    for (Span line = {0}; next_line(source, &line);) {
        const char *const text = source->text + line.offset;
        const char *const comma = memchr(text, ',', line.length);
        if (!comma || !is_number_cell(line))
            continue;
        numbers++;
        is_proven |= strncmp(text, "-0,", 3) == 0 ||
                     (comma[1] == '0' && isdigit((unsigned char)comma[2]) && proven_mark(line) == MARK_COMMA);
    }
    return is_proven && numbers == rows;
}

// The one that makes the most rows of numbers. A semicolon serves for a single column too. A table without
// one good row is split somehow, so that the message can point at a cell.
static char find_separator(const Source *source) {
    static const char candidates[] = ";\t|, ";
    char best = ';';
    size_t most = 0;
    for (const char *candidate = candidates; *candidate; candidate++) {
        const size_t rows = count_rows(source, *candidate);
        if (rows > most && !(*candidate == ',' && has_only_decimal_commas(source, rows))) {
            best = *candidate;
            most = rows;
        }
    }
    for (const char *candidate = candidates; !most && *candidate; candidate++)
        if (find_numeric_columns(source, *candidate).end)
            return *candidate;
    return best;
}

static DecimalMark find_decimal_mark(const Source *source, char separator, Columns numeric) {
    unsigned proven = 0;
    for (Span line = {0}; next_line(source, &line);) {
        Cells cells = {line, separator, false};
        const bool is_row = !tally_line(line, separator, numeric).words;
        for (Span cell; is_row && next_cell(&cells, &cell);)
            proven |= proven_mark(cell);
    }
    if (proven)
        return proven == (MARK_POINT | MARK_COMMA) ? MARK_UNKNOWN : (DecimalMark)proven;
    if (!strchr(source->text, '.'))
        return separator == ';' ? MARK_COMMA : MARK_UNKNOWN;
    return MARK_UNSTATED;
}

static const char *cell_text(const TableReader *reader, Span cell) {
    size_t length = cell.length < 40 ? cell.length : 40;
    while ((cell.source->text[cell.offset + length] & 0xC0) == 0x80)
        length++;
    return format_string(reader->context, "%.*s", (int)length, cell.source->text + cell.offset);
}

static _Noreturn void fail_word(const TableReader *reader, Span cell) {
    fail(reader->context, cell,
         "`%s` in this table is not a number\n"
         "A table holds rows of numbers, with any title and header above them and any labels beside them.",
         cell_text(reader, cell));
}

static double read_number(const TableReader *reader, Span cell) {
    double number = 0;
    if (!cell_number(cell, reader->mark, &number))
        fail(reader->context, cell,
             "`%s` may be a decimal or a number of thousands\n"
             "Save the table with one kind of decimal mark, and without separators for thousands.",
             cell_text(reader, cell));
    return number;
}

static _Noreturn void fail_shape(const TableReader *reader, Span line, size_t count) {
    if (count == reader->columns.count)
        fail(reader->context, line, "this row fills other columns than the row on line %zu\nFill every cell.",
             span_line(reader->first_row));
    fail(reader->context, line,
         "this row has %zu number%s, but the row on line %zu has %zu\n"
         "All rows must be equally long. With decimal commas, part the columns with semicolons or tabs.",
         count, count == 1 ? "" : "s", span_line(reader->first_row), reader->columns.count);
}

// Tabs that only line the columns up may come in any number, so their empty cells do not count.
static void read_row(TableReader *reader, Span line, size_t count) {
    const bool is_first = !reader->table.count;
    if (is_first) {
        reader->first_row = line;
        reader->columns.count = 0;
    } else if (count != reader->columns.count)
        fail_shape(reader, line, count);
    TableRow row = {{NEW_ARRAY(reader->context, double, count), 0, count}};
    Cells cells = {line, reader->separator, false};
    Span cell;
    for (size_t column = 0; next_cell(&cells, &cell); column++) {
        if (!cell.length || column < reader->numeric.first || column >= reader->numeric.end)
            continue;
        if (is_first)
            LIST_PUSH(reader->context, reader->columns, column);
        if (reader->separator != '\t' && reader->columns.items[row.numbers.count] != column)
            fail_shape(reader, line, count);
        row.numbers.items[row.numbers.count++] = read_number(reader, cell);
    }
    LIST_PUSH(reader->context, reader->table, row);
}

// Such as a year above a header or above longer rows.
static bool holds_only_title(const TableReader *reader) {
    return reader->table.count == 1 && reader->columns.count == 1;
}

static void read_text_line(TableReader *reader, Tally tally) {
    const bool is_misspelt = starts_like_number(tally.first_word);
    if (!reader->table.count) {
        const bool is_near = tally.numbers > tally.words || (tally.numbers + 1 >= tally.words && is_misspelt);
        reader->near_miss = is_near ? tally.first_word : (Span){0};
        reader->near_miss_width = tally.numbers + tally.words;
    } else if (is_misspelt || (tally.numbers && !holds_only_title(reader)))
        fail_word(reader, tally.first_word);
    else if (!reader->interruption.source)
        reader->interruption = tally.first_word;
}

// A spreadsheet's faults, `#N/A` and `#DIV/0!` and `####`, are no comments.
static bool is_comment(Span line) {
    const char *text = line.source->text + line.offset;
    text += strspn(text, " \t");
    return text[0] == '#' && text[1] != '#' && !isupper((unsigned char)text[1]);
}

static void read_line(TableReader *reader, Span line) {
    const Tally tally = is_comment(line) ? (Tally){0} : tally_line(line, reader->separator, reader->numeric);
    if (tally.words)
        read_text_line(reader, tally);
    if (tally.words || !tally.numbers)
        return;
    if (holds_only_title(reader) && tally.numbers > 1 && reader->interruption.source) {
        reader->table.count = 0;
        reader->interruption = (Span){0};
    }
    if (reader->interruption.source)
        fail_word(reader, reader->interruption);
    if (reader->near_miss.source && reader->near_miss_width == tally.numbers)
        fail_word(reader, reader->near_miss);
    read_row(reader, line, tally.numbers);
}

Table read_table(Context *context, const Source *source) {
    TableReader reader = {.context = context, .source = source, .separator = find_separator(source)};
    reader.numeric = find_numeric_columns(source, reader.separator);
    reader.mark = find_decimal_mark(source, reader.separator, reader.numeric);
    for (Span line = {0}; next_line(source, &line);)
        read_line(&reader, line);
    if (!reader.table.count && reader.near_miss.source)
        fail_word(&reader, reader.near_miss);
    if (!reader.table.count)
        fail(context, (Span){source, 0, 0},
             "this table has no row of numbers\n"
             "Save it as CSV, with numbers parted by commas, semicolons, tabs or spaces.");
    return reader.table;
}
