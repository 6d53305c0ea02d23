// Messages on standard error, and exit statuses.
#ifndef BLOCKC_RUNTIME_REPORT_H
#define BLOCKC_RUNTIME_REPORT_H

#include <stdbool.h>

typedef enum Status {
    STATUS_OK,
    STATUS_FAULT, // in a patch, a file or the device
    STATUS_USAGE, // a wrong call
} Status;

#define NO_OUTPUT_MESSAGE "the patch has no output: send a signal to (.da)"

#define REPORT_FORMAT __attribute__((format(printf, 1, 2)))

const char *program_name(void);

// Returns false, for `return report_error(...)`.
bool report_error(const char *format, ...) REPORT_FORMAT;
void report_warning(const char *format, ...) REPORT_FORMAT;
void report_note(const char *format, ...) REPORT_FORMAT;
bool report_no_memory(void);

// The ending that makes a noun plural.
const char *plural(long long count);

// The status to exit with: `status`, unless what was printed on standard output could not be written.
Status finish_standard_output(Status status);
// Fills the places of those that were closed. Otherwise a file would take one, and get the messages.
void reserve_standard_streams(void);

#endif
