// Ranks names by the optimal string alignment distance, preferring those that begin alike.
#include "runtime/nearest.h"

#include <stdbool.h>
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

// The number of letters to add, drop, change or swap with a neighbour, whatever their case.
// SIZE_MAX for names too long to compare.
static size_t name_distance(const char *a, const char *b) {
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

void nearest_offer(Nearest *nearest, const char *name) {
    const size_t length = strlen(nearest->wrong);
    const size_t shorter = least(length, strlen(name));
    const bool begins_alike = shorter >= 4 && strncasecmp(nearest->wrong, name, shorter) == 0;
    const size_t distance = name_distance(nearest->wrong, name);
    if (distance > (length + 2) / 4 && !(begins_alike && distance <= 2 * shorter))
        return;
    const size_t cost = begins_alike ? 2 * least(distance, 3) : 2 * distance + 1;
    if (!nearest->best || cost < nearest->cost) {
        nearest->best = name;
        nearest->cost = cost;
    }
}
