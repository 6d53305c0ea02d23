// Writes the table that runtime/patch.h declares.
#include "cli/glue.h"

#include "cli/embedded.h"
#include "emit/spelling.h"
#include "support/text.h"

// The table's functions take `void *`, and calling the typed ones through it would be undefined.
static const char adapters[] =
    "static void glue_describe(int k, PatchParam *p) {\n"
    "    p->name = hosted_params[k].name;\n"
    "    p->unit = hosted_params[k].unit;\n"
    "    p->min = hosted_params[k].min;\n"
    "    p->max = hosted_params[k].max;\n"
    "    p->initial = hosted_params[k].initial;\n"
    "    p->is_trigger = hosted_params[k].is_trigger;\n"
    "    p->is_log = hosted_params[k].is_log;\n"
    "    p->cc = hosted_params[k].cc;\n"
    "}\n"
    "static int glue_init(void *s, double rate) { return hosted_init(s, rate); }\n"
    "static int glue_reset(void *s) { return hosted_reset(s); }\n"
    "static int glue_latency(const void *s) { return hosted_latency(s); }\n"
    "static void glue_set(void *s, int k, double value) { hosted_set(s, k, value); }\n"
    "static double glue_get(const void *s, int k) { return hosted_get(s, k); }\n"
    "static void glue_midi(void *s, const unsigned char *bytes, int n) { hosted_midi(s, bytes, n); }\n"
    "static long glue_unconverged(const void *s) { return hosted_unconverged(s); }\n"
    "static int glue_process(void *s, const double *const *in, double *const *out, int frames) {\n"
    "    return hosted_process(s, in, out, frames);\n"
    "}\n";

static const char functions[] =
    "    .describe_param = glue_describe, .init = glue_init, .reset = glue_reset,\n"
    "    .latency = glue_latency, .set = glue_set, .get = glue_get,\n"
    "    .midi = glue_midi, .process = glue_process,\n"
    "    .unconverged = glue_unconverged, .state_bytes = sizeof(hosted),\n";

static const char main_function[] =
    "int standalone_main(const Patch *patch, int argc, char **argv);\n"
    "int main(int argc, char **argv) { return standalone_main(&" PATCH_SYMBOL ", argc, argv); }\n";

static void add_table(Text *text, const Ir *ir, const char *title) {
    text_add(text, "static const char *const glue_probes[] = {");
    for (size_t k = 0; k < ir->probes.count; k++)
        text_printf(text, "%s, ", c_string(ir->context, ir->probes.items[k].name));
    text_add(text, "0};\nconst Patch " PATCH_SYMBOL " = {\n    .probe_names = glue_probes, .name = ");
    text_add(text, c_string(ir->context, title));
    text_printf(text,
                ",\n    .input_count = %zu, .output_count = %zu, .param_count = %zu, .probe_count = %zu,\n",
                ir->input_count, ir->outputs.count, ir->params.count, ir->probes.count);
    text_printf(text, "    .takes_notes = %d, .takes_midi = %d,\n", ir_takes_notes(ir), ir_takes_midi(ir));
    text_printf(text, "    .fixed_rate = %a, .max_rate = %a,\n%s};\n", ir->fixed_rate, ir->max_rate,
                functions);
}

const char *add_glue(const char *source, const Ir *ir, const char *title, bool has_main) {
    Text text = {.context = ir->context};
    text_add(&text, source);
    text_add(&text, embedded_patch_header);
    text_add(&text, adapters);
    add_table(&text, ir, title);
    if (has_main)
        text_add(&text, main_function);
    return text_string(&text);
}
