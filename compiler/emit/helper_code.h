// The text of the helper functions, in a table for each subject. A helper is in exactly one of them.
#ifndef BLOCKC_EMIT_HELPER_CODE_H
#define BLOCKC_EMIT_HELPER_CODE_H

#include "emit/helpers.h"

#define HELPER_BIT(helper) ((uint64_t)1 << (helper))

typedef struct HelperCode {
    const char *name;
    uint64_t needs; // the bits of all that it calls, directly or not
    const char *code;
} HelperCode;

extern const HelperCode lane_helpers[HELPER_COUNT], frame_helpers[HELPER_COUNT], sleep_helpers[HELPER_COUNT];

#endif
