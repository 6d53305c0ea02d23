// A compiled patch as the hosts see it: its exported functions in a table.
//
// This text also goes into the C that is generated for a patch, so it includes nothing.
#ifndef BLOCKC_RUNTIME_PATCH_H
#define BLOCKC_RUNTIME_PATCH_H

typedef struct PatchParam {
    const char *name, *unit;
    double min, max, initial; // -DBL_MAX and DBL_MAX where there is no bound
    int is_trigger, is_log;
    int cc; // MIDI controller, or -1
} PatchParam;

typedef struct Patch {
    const char *name;
    int input_count, output_count, param_count;
    int probe_count; // `process` gives the probes as further outputs
    const char *const *probe_names;
    int takes_notes;
    int takes_midi; // notes or controllers
    unsigned long state_bytes;
    double fixed_rate; // 0 if `init` takes any up to max_rate
    double max_rate;

    void (*describe_param)(int index, PatchParam *param);
    int (*init)(void *state, double rate);
    int (*reset)(void *state);
    int (*latency)(const void *state);
    void (*set)(void *state, int param, double value);
    double (*get)(const void *state, int param);
    void (*midi)(void *state, const unsigned char *message, int size);
    int (*process)(void *state, const double *const *in, double *const *out, int frames);
    long (*unconverged)(const void *state);
} Patch;

#endif
