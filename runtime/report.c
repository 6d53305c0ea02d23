// Prints messages as `program: severity: text`.
#define _GNU_SOURCE // program_invocation_short_name
#include "runtime/report.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

const char *program_name(void) {
    return program_invocation_short_name;
}

static void report(const char *severity, const char *format, va_list arguments) {
    fprintf(stderr, "%s: %s: ", program_name(), severity);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

bool report_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report("error", format, arguments);
    va_end(arguments);
    return false;
}

void report_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report("warning", format, arguments);
    va_end(arguments);
}

void report_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report("note", format, arguments);
    va_end(arguments);
}

bool report_no_memory(void) {
    return report_error("out of memory");
}

const char *plural(long long count) {
    return count == 1 ? "" : "s";
}

// The wrong way round, so that using them still fails.
void reserve_standard_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

Status finish_standard_output(Status status) {
    if (status != STATUS_OK || (fflush(stdout) == 0 && !ferror(stdout)))
        return status;
    report_error("cannot write to standard output: %s", strerror(errno));
    return STATUS_FAULT;
}
