// Tables of numbers, as spreadsheets and measurement programs save them.
#ifndef BLOCKC_READER_TABLE_H
#define BLOCKC_READER_TABLE_H

#include "support/diagnostic.h"
#include "support/list.h"

typedef struct TableRow {
    LIST(double) numbers;
} TableRow;

typedef LIST(TableRow) Table;

// At least one row, and all of one length. A fault points into the table.
Table read_table(Context *context, const Source *source);

#endif
