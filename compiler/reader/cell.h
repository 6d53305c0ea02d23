// The cells of one line of a table, and the numbers that they spell.
#ifndef BLOCKC_READER_CELL_H
#define BLOCKC_READER_CELL_H

#include "support/diagnostic.h"

// What a table's numbers have before their decimals. It decides what `1,234` and `1.234` mean.
typedef enum DecimalMark {
    MARK_UNKNOWN = 0, // neither can be read
    MARK_POINT = 1,
    MARK_COMMA = 2,
    MARK_UNSTATED = 4, // no cell settles it: a point is decimal, and a comma in doubt
} DecimalMark;

// Start one with `Cells cells = {line, separator, false}`. A space stands for any run of blanks.
typedef struct Cells {
    Span rest;
    char separator;
    bool has_ended;
} Cells;

// Without the blanks and quotation marks around it. False after the last.
bool next_cell(Cells *cells, Span *cell);

// Whether it is a number with either decimal mark.
bool is_number_cell(Span cell);
// The one mark with which it is a number, or MARK_UNKNOWN if it is one with both.
DecimalMark proven_mark(Span cell);
// False if `mark` does not settle its value.
bool cell_number(Span cell, DecimalMark mark, double *number);

#endif
