// The parameters of a compiled patch.
#ifndef BLOCKC_RUNTIME_PARAMS_H
#define BLOCKC_RUNTIME_PARAMS_H

#include "runtime/patch.h"

#include <stdbool.h>

PatchParam patch_param(const Patch *patch, int index);
// The index of a parameter, whatever the letter case of its name, or -1.
int find_param(const Patch *patch, const char *name);
// The length of the longest name.
int param_name_width(const Patch *patch);

bool param_has_range(const PatchParam *param);
// Where the knob of a parameter with a range stands, from 0 to 1.
double param_position(const PatchParam *param, double value);
// The value after turning the knob by a share of its travel, which may be negative.
double param_turn(const PatchParam *param, double value, double share);

#endif
