// A patch that `blockc export` wrote and a C compiler built, loaded into the test.
#ifndef BLOCKC_TESTS_SUBJECT_H
#define BLOCKC_TESTS_SUBJECT_H

#include "harness/harness.h"

#define STRICT "-Wall", "-Wextra", "-pedantic", "-Werror"

typedef struct ParamInfo {
    const char *name, *unit;
    double min, max, initial;
    int is_trigger, is_log, cc;
} ParamInfo;

// The exported interface, with `--io double`.
typedef struct Subject {
    int input_count, output_count, param_count;
    size_t state_bytes, alignment;
    const ParamInfo *params;
    int (*init)(void *self, double sample_rate);
    int (*reset)(void *self);
    int (*latency)(const void *self);
    void (*set)(void *self, int param, double value);
    double (*get)(const void *self, int param);
    void (*midi)(void *self, const unsigned char *message, int size);
    int (*process)(void *self, const double *const *in, double *const *out, int frames);
} Subject;

// `options` go to the export and `compiler` is a command with its flags; NULL stands for none, and for tcc.
const Subject *load_subject(const char *text, const char *const *options, const char *const *compiler);
// An instance that has been through `init`, in memory that held rubbish.
void *new_instance(const Subject *subject, double rate);

#endif
