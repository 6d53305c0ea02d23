// Writes tables as comma-separated values. Each function returns false after a reported failure.
#ifndef BLOCKC_RUNTIME_CSV_H
#define BLOCKC_RUNTIME_CSV_H

#include "runtime/output_file.h"

// One field and the comma or line end after it. The text is quoted where it needs to be.
bool csv_write_text(OutputFile *file, const char *text, bool ends_row);
// With 17 digits, so that it reads back exactly.
bool csv_write_number(OutputFile *file, double value, bool ends_row);

#endif
