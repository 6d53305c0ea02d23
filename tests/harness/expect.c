// Assertions on signals and on text.
#include "harness/harness.h"

#include <math.h>

const char *first_difference(const double *actual, const double *expected, size_t count, double tolerance) {
    const double peak = peak_of(expected, count);
    for (size_t k = 0; k < count; k++)
        if (!(fabs(actual[k] - expected[k]) <= tolerance * peak))
            return FORMAT("frame %zu is %.17g, not %.17g (peak %g)", k, actual[k], expected[k], peak);
    return NULL;
}

void expect_close(const double *actual, const double *expected, size_t count, double tolerance) {
    const char *const difference = first_difference(actual, expected, count, tolerance);
    if (difference)
        ck_abort_msg("%s", difference);
}

void expect_failure(Outcome outcome, int status, const char *words) {
    ck_assert_msg(outcome.status == status && strstr(outcome.err, words),
                  "expected status %d and \"%s\", not %d and:\n%.3000s", status, words, outcome.status,
                  outcome.err);
}

void expect_contains(const char *text, const char *part) {
    ck_assert_msg(strstr(text, part), "expected \"%s\" in:\n%.3000s", part, text);
}
