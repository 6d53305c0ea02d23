// The small functions that generated code calls. Only those in use are written.
#ifndef BLOCKC_EMIT_HELPERS_H
#define BLOCKC_EMIT_HELPERS_H

#include "emit/writer.h"

// Each uses only earlier ones.
typedef enum Helper {
    HELPER_SPREAD,
    HELPER_PICK,
    HELPER_FIRST,
    HELPER_ASTRIDE,
    HELPER_OTHERS,
    HELPER_ANY,
    HELPER_TOTAL,
    HELPER_TOTALS,
    HELPER_LATE,
    HELPER_SCAN,
    HELPER_INDEX,
    HELPER_LOOK_UP,
    HELPER_GATHER,
    HELPER_READ_RINGS,
    HELPER_WRITE_RINGS,
    HELPER_MEND_MIRROR,
    HELPER_GAVE_UP,
    HELPER_FAULT,
    HELPER_READ_CHANNEL,
    HELPER_WRITE_CHANNEL,
    HELPER_WATCH,
    HELPER_STAYS,
    HELPER_WATCH_RING,
    HELPER_AT_REST,
    HELPER_ARE_ASLEEP,
    HELPER_COUNT
} Helper;

// Notes that it is used, and returns its name.
const char *helper(Writer *writer, Helper which);
// The same for a function of libm on each lane of a vector.
const char *lanewise_helper(Writer *writer, Op op);
void write_helpers(const Writer *writer, Text *text);

#endif
