// The measures that tests of every area take.
#include "harness/harness.h"

#include <math.h>

double peak_of(const double *samples, size_t count) {
    double peak = 0;
    for (size_t k = 0; k < count; k++)
        peak = fmax(peak, fabs(samples[k]));
    return peak;
}

double cents_between(double hz, double reference) {
    return 1200 * log2(hz / reference);
}

size_t occurrences(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}
