// Assertions on signals and on text.
#include "harness/harness.h"

#include <math.h>

void expect_close(const double *actual, const double *expected, size_t count, double tolerance) {
    double peak = 0;
    for (size_t k = 0; k < count; k++)
        peak = fmax(peak, fabs(expected[k]));
    // Check logs every assertion that passes, which is too slow for each frame.
    for (size_t k = 0; k < count; k++)
        if (!(fabs(actual[k] - expected[k]) <= tolerance * peak))
            ck_abort_msg("frame %zu is %.17g, not %.17g (peak %g)", k, actual[k], expected[k], peak);
}

void expect_contains(const char *text, const char *part) {
    ck_assert_msg(strstr(text, part), "expected \"%s\" in:\n%.3000s", part, text);
}
