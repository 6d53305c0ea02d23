// Where an analysis enters and leaves a patch, by the user's names.
#ifndef BLOCKC_ANALYZE_TERMINALS_H
#define BLOCKC_ANALYZE_TERMINALS_H

#include "model/model.h"

typedef struct Drive {
    const char *name;
    Expr *signal; // an input or a parameter
} Drive;

typedef struct Channel {
    const char *name;
    size_t index; // among the outputs and then the probes
} Channel;

// All of these come before scheduling. An unknown name fails; NULL picks the first.

// Puts oscillators, envelopes and the like at 0, and stops their memories.
void silence_generators(Model *model);
// An input, a parameter or a generator. Call it after silence_generators.
Drive find_drive(Model *model, const char *name);
Channel find_channel(const Model *model, const char *name);
// Changes the value that a knob starts at. Returns the value, which is held within the knob's range.
double set_knob(const Model *model, const char *name, double value);
// Or NULL.
const char *knob_unit(const Model *model, const char *name);

#endif
