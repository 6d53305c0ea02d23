// The optimal string alignment distance.
#include "nearest.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 64 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t differs(const char *a, const char *b) {
    return strncasecmp(a, b, 1) != 0;
}

size_t name_distance(const char *a, const char *b) {
    const size_t a_length = strlen(a);
    const size_t b_length = strlen(b);
    if (a_length > LONGEST_NAME || b_length > LONGEST_NAME)
        return SIZE_MAX;
    uint8_t between[LONGEST_NAME + 1][LONGEST_NAME + 1]; // the first i letters of a and the first j of b
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i && j)
                best = least(least(between[i - 1][j], between[i][j - 1]) + 1,
                             between[i - 1][j - 1] + differs(a + i - 1, b + j - 1));
            if (i > 1 && j > 1 && !differs(a + i - 1, b + j - 2) && !differs(a + i - 2, b + j - 1))
                best = least(best, between[i - 2][j - 2] + 1U);
            between[i][j] = (uint8_t)best;
        }
    return between[a_length][b_length];
}
