// Looks parameters up, and gives their knobs a law.
#include "runtime/params.h"

#include "runtime/letter_case.h"

#include <float.h>
#include <math.h>
#include <string.h>

PatchParam patch_param(const Patch *patch, int index) {
    PatchParam param = {0};
    patch->describe_param(index, &param);
    return param;
}

int find_param(const Patch *patch, const char *name) {
    for (int k = 0; k < patch->param_count; k++)
        if (is_same_name(patch_param(patch, k).name, name))
            return k;
    return -1;
}

int param_name_width(const Patch *patch) {
    int widest = 0;
    for (int k = 0; k < patch->param_count; k++) {
        const int width = (int)strlen(patch_param(patch, k).name);
        widest = width > widest ? width : widest;
    }
    return widest;
}

bool param_has_range(const PatchParam *param) {
    return param->min > -DBL_MAX && param->max < DBL_MAX && param->min < param->max;
}

static bool is_geometric(const PatchParam *param) {
    return param->is_log && param->min > 0;
}

double param_position(const PatchParam *param, double value) {
    return is_geometric(param) ? log(value / param->min) / log(param->max / param->min)
                               : (value - param->min) / (param->max - param->min);
}

// Without a range, the travel is taken from the size of the value.
static double step_from(const PatchParam *param, double value, double share) {
    if (param_has_range(param))
        return is_geometric(param) ? value * pow(param->max / param->min, share)
                                   : value + share * (param->max - param->min);
    const double least_travel = param->initial ? fabs(param->initial) : 1;
    return param->is_log && value > 0 ? value * pow(100, share)
                                      : value + share * fmax(fabs(value), least_travel);
}

double param_turn(const PatchParam *param, double value, double share) {
    return fmin(fmax(step_from(param, value, share), param->min), param->max);
}
