// The exported header.
#include "emit/api.h"
#include "emit/spelling.h"
#include "support/map.h"

static const char declarations[] =
    "typedef struct $_param_info {\n"
    "    const char *name, *unit;\n"
    "    double min, max, initial; /* the largest double where there is no bound */\n"
    "    int is_trigger, is_log;\n"
    "    int cc; /* MIDI controller, or -1 */\n"
    "} $_param_info;\n\n"
    "/* Ends with a null name. */\n"
    "extern const $_param_info $_params[];\n\n"
    "/* Calls on one instance must not overlap. All but init and reset are fit for an audio thread. */\n\n"
    "/* Returns 0, or nonzero for a rate that the patch cannot run at. */\n"
    "int $_init($ *self, double sample_rate);\n"
    "/* Starts again from the parameters as they are now set. Returns nonzero if no start exists. */\n"
    "int $_reset($ *self);\n"
    "/* In frames. */\n"
    "int $_latency(const $ *self);\n"
    "void $_set($ *self, int param, double value);\n"
    "double $_get(const $ *self, int param);\n"
    "/* Takes one whole message, on any channel. */\n"
    "void $_midi($ *self, const unsigned char *message, int size);\n"
    "/* Takes a buffer for each channel. An output may be an input; a null input is silent, and a null\n"
    "   output is dropped. Returns 0, or 1 if a value stopped being finite: the output is then silent, and\n"
    "   the instance has been reset. */\n"
    "int $_process($ *self, const $_sample *const *in, $_sample *const *out, int frames);\n"
    "/* The frames since the last reset in which a nonlinear solver gave up. */\n"
    "long $_unconverged(const $ *self);\n\n";

static void write_param_names(const Writer *writer, Text *text) {
    Map taken = {0};
    text_add(text, "enum {\n");
    FOR_EACH (Param, param, writer->ir->params) {
        const char *const stem = c_capitals(writer->context, param->name);
        size_t *const clashes = map_get(&taken, stem);
        const char *name = stem;
        while (map_get(&taken, name))
            name = FORMAT(writer, "%s_%zu", stem, ++*clashes + 1);
        map_put(writer->context, &taken, name, NEW(writer->context, size_t));
        text_printf(text, "    ^_PARAM_%s%s\n", name, param->index + 1 < writer->ir->params.count ? "," : "");
    }
    text_add(text, "};\n");
}

static void write_counts(const Writer *writer, Text *text) {
    const Ir *const ir = writer->ir;
    text_printf(text, "enum { ^_INPUTS = %zu, ^_OUTPUTS = %zu, ^_PARAMS = %zu };\n", ir->input_count,
                ir->outputs.count, ir->params.count);
    text_printf(text, "enum { ^_TAKES_NOTES = %d };\n", ir_takes_notes(ir));
    if (ir->params.count)
        write_param_names(writer, text);
    text_add(text, "\n");
}

size_t write_header(Writer *writer, Text *text) {
    text_add(
        text,
        "/* The patch $, compiled by blockc. */\n#ifndef BLOCKC_PATCH_$_H\n#define BLOCKC_PATCH_$_H\n\n");
    text_add(text,
             writer->options->is_for_host ? "typedef unsigned uint32_t;\n\n" : "#include <stdint.h>\n\n");
    text_add(text, "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
    text_printf(text, "typedef %s $_sample;\n\n", writer->options->has_double_io ? "double" : "float");
    write_counts(writer, text);
    text_add(text,
             "/* An instance. Its members are private. It holds no pointers, so a copy forks the sound. */\n"
             "typedef struct $ {\n");
    const size_t bytes = layout_write(&writer->layout, text);
    text_add(text, "} $;\n\n");
    text_add(text, declarations);
    text_add(text, "#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
    return bytes;
}
