// A patch's channels and parameters as text.
#include "runtime/describe.h"

#include "runtime/params.h"

#include <float.h>
#include <stdio.h>

static void print_range(const PatchParam *param) {
    if (param->min > -DBL_MAX && param->max < DBL_MAX)
        printf(", from %g to %g", param->min, param->max);
    else if (param->min > -DBL_MAX)
        printf(", at least %g", param->min);
    else if (param->max < DBL_MAX)
        printf(", at most %g", param->max);
}

static void print_param(const PatchParam *param, int name_width) {
    printf("  %-*s  %s%g%s%s", name_width, param->name, param->is_trigger ? "trigger, fires " : "",
           param->initial, *param->unit ? " " : "", param->unit);
    print_range(param);
    if (param->is_log)
        printf(", logarithmic");
    if (param->cc >= 0)
        printf(", controller %d", param->cc);
    putchar('\n');
}

void describe_patch(const Patch *patch) {
    printf("inputs: %d\noutputs: %d\n", patch->input_count, patch->output_count);
    if (patch->takes_midi)
        printf("MIDI: %s\n", patch->takes_notes ? "notes" : "controllers");
    if (patch->probe_count)
        printf("probes: %d\n", patch->probe_count);
    for (int k = 0; k < patch->probe_count; k++)
        printf("  %s\n", patch->probe_names[k]);
    printf("parameters: %d\n", patch->param_count);
    const int name_width = param_name_width(patch);
    for (int k = 0; k < patch->param_count; k++) {
        const PatchParam param = patch_param(patch, k);
        print_param(&param, name_width);
    }
}
