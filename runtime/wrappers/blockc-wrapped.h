// A patch as a plug-in wrapper sees it. The wrapper never includes the patch's own header, so the patch's
// name cannot clash with a name of the host's.
#ifndef BLOCKC_WRAPPED_H
#define BLOCKC_WRAPPED_H

#include <stddef.h>

typedef struct BlockcWrappedParam {
    const char *name;
    double min, max, initial;
    int is_trigger;
} BlockcWrappedParam;

typedef struct BlockcWrappedPatch {
    int input_count, output_count, param_count;
    int takes_midi;
    size_t state_bytes;

    BlockcWrappedParam (*param)(int index);
    int (*init)(void *state, double rate);
    int (*reset)(void *state);
    int (*latency)(const void *state);
    void (*set)(void *state, int param, double value);
    double (*get)(const void *state, int param);
    void (*midi)(void *state, const unsigned char *message, int size);
    int (*process)(void *state, const float *const *in, float *const *out, int frames);
} BlockcWrappedPatch;

extern const BlockcWrappedPatch blockc_wrapped_patch;
// The plug-in's URI, or the object's name in Pd.
extern const char blockc_wrapped_id[];

// Hosts hold a value as a float. One that stands for the default or an end of the range means just that.
static inline double blockc_wrapped_value(const BlockcWrappedParam *param, float value) {
    if (value == (float)param->initial)
        return param->initial;
    if (value == (float)param->min)
        return param->min;
    return value == (float)param->max ? param->max : (double)value;
}

#endif
