// The exported header, and the functions that it declares, which find the state within an instance.
#include "emit/api.h"
#include "emit/spelling.h"
#include "support/map.h"

#include <string.h>

enum { MOST_SKEW = CACHE_LINE - sizeof(double) };

static const char declarations[] =
    "typedef struct $_param_info {\n"
    "    const char *name, *unit;\n"
    "    double min, max, initial; /* the largest double where there is no bound */\n"
    "    int is_trigger, is_log;\n"
    "    int cc; /* MIDI controller, or -1 */\n"
    "} $_param_info;\n\n"
    "/* Ends with a null name. */\n"
    "extern const $_param_info $_params[];\n\n"
    "/* Calls on one instance must not overlap. All but init and reset are fit for an audio thread. */\n\n";

typedef struct Entry {
    const char *result, *name, *qualifier;
    const char *parameters, *arguments; // after the instance
    const char *comment;                // or NULL
} Entry;

static const Entry entries[] = {
    {"int", "init", "", ", double sample_rate", ", sample_rate",
     "Returns 0, or nonzero for a rate that the patch cannot run at."},
    {"int", "reset", "", "", "",
     "Starts again from the parameters as they are now set. Returns nonzero if no start exists."},
    {"int", "latency", "const ", "", "", "In frames."},
    {"void", "set", "", ", int param, double value", ", param, value", NULL},
    {"double", "get", "const ", ", int param", ", param", NULL},
    {"void", "midi", "", ", const unsigned char *message, int size", ", message, size",
     "Takes one whole message, on any channel."},
    {"int", "process", "", ", const $_sample *const *in, $_sample *const *out, int frames",
     ", in, out, frames",
     "Takes a buffer for each channel. An output may be an input; a null input is silent, and a null\n"
     "   output is dropped. Returns 0, or 1 if a value stopped being finite: the output is then silent, and\n"
     "   the instance has been reset."},
    {"long", "unconverged", "const ", "", "",
     "The frames since the last reset in which a nonlinear solver gave up."},
};

static void write_signature(const Entry *entry, Text *text) {
    text_printf(text, "%s $_%s(%s$ *self%s)", entry->result, entry->name, entry->qualifier,
                entry->parameters);
}

void write_entries(Text *text) {
    text_printf(text,
                "/* The state starts on a cache line, where vectors are read fastest.\n"
                "   A copy may lose that, and only that. */\n"
                "#define STATE (self->storage.bytes + (self->skew & %d))\n\n",
                MOST_SKEW);
    for (const Entry *entry = entries; entry < entries + COUNT_OF(entries); entry++) {
        write_signature(entry, text);
        text_add(text, " {\n");
        if (entry == entries)
            text_add(text, "    self->skew = 0 - (uint32_t)(uintptr_t)self->storage.bytes;\n");
        text_printf(text, "    %s$_state_%s((%s$_state *)(%svoid *)STATE%s);\n}\n\n",
                    strcmp(entry->result, "void") ? "return " : "", entry->name, entry->qualifier,
                    entry->qualifier, entry->arguments);
    }
}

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

size_t write_header(Writer *writer, size_t state_bytes, Text *text) {
    text_add(
        text,
        "/* The patch $, compiled by blockc. */\n#ifndef BLOCKC_PATCH_$_H\n#define BLOCKC_PATCH_$_H\n\n");
    text_add(text, writer->options->is_for_host
                       ? "typedef unsigned uint32_t;\ntypedef __SIZE_TYPE__ uintptr_t;\n\n"
                       : "#include <stdint.h>\n\n");
    text_add(text, "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
    text_printf(text, "typedef %s $_sample;\n\n", writer->options->has_double_io ? "double" : "float");
    write_counts(writer, text);
    text_add(text,
             "/* An instance. Its members are private. It holds no pointers, so a copy forks the sound. */\n"
             "typedef struct $ {\n");
    text_printf(text,
                "    union { double alignment; unsigned char bytes[%zu]; } storage;\n"
                "    uint32_t skew, unused;\n} $;\n\n",
                state_bytes + MOST_SKEW);
    text_add(text, declarations);
    for (const Entry *entry = entries; entry < entries + COUNT_OF(entries); entry++) {
        if (entry->comment)
            text_printf(text, "/* %s */\n", entry->comment);
        write_signature(entry, text);
        text_add(text, ";\n");
    }
    text_add(text, "\n");
    text_add(text, "#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
    return state_bytes + CACHE_LINE;
}
