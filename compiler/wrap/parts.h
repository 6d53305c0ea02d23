// What the writers of the wrappers share.
#ifndef BLOCKC_WRAP_PARTS_H
#define BLOCKC_WRAP_PARTS_H

#include "support/text.h"
#include "wrap/wrap.h"

typedef struct Wrapper {
    Context *context;
    const Ir *ir;
    const WrapOptions *options;
    WrapFiles files;
} Wrapper;

// The files of runtime/wrappers, which the build embeds; NULL after the last.
const Source *wrapper_source(size_t index);

void add_wrap_file(Wrapper *wrapper, const char *name, const char *text);
// Adds the C of the wrapper for `host`, its build file, and the table through which it sees the patch.
void add_wrapper_code(Wrapper *wrapper, const char *host, const char *id);

// In UTF-8, which the name of a file need not be.
const char *wrapper_title(const Wrapper *wrapper);

typedef struct Range {
    double min, max;
} Range;

// Hosts draw a knob between two ends. One that the patch leaves open lies a decade from the default.
Range knob_range(const Param *param);

void wrap_for_lv2(Wrapper *wrapper);
void wrap_for_pd(Wrapper *wrapper);

#endif
