// Puts the generated files together. Functions are written first, since they decide which fields, tables and
// helpers there are.
#include "emit/api.h"
#include "emit/helpers.h"
#include "emit/platform.h"
#include "emit/root.h"
#include "emit/sleep.h"
#include "emit/spelling.h"
#include "emit/stage.h"
#include "emit/storage.h"

#include <string.h>

enum { MOST_STATE_BYTES = 1 << 30 };

static Writer new_writer(const Plan *plan, const EmitOptions *options) {
    Ir *const ir = plan->ir;
    Context *const context = ir->context;
    return (Writer){.context = context,
                    .plan = plan,
                    .ir = ir,
                    .options = options,
                    .layout = {.context = context,
                               .real_bytes = ir->is_single_precision ? sizeof(float) : sizeof(double)},
                    .tables.context = context,
                    .chunk.context = context,
                    .functions.context = context,
                    .symbols = NEW_ARRAY(context, Symbol, ir->exprs.count),
                    .state_locals = NEW_ARRAY(context, const char *, ir->states.count),
                    .rings = NEW_ARRAY(context, RingHome, ir->buffers.count),
                    .sleepers = NEW_ARRAY(context, struct Sleeper *, plan->stages.count),
                    .clocks = NEW_ARRAY(context, ClockHome, ir->clocks.count)};
}

static void add_common_fields(Writer *writer) {
    add_field(writer, SECTION_CONTROL, FIELD_REAL, "rate", 0);
    add_field(writer, SECTION_CONTROL, FIELD_COUNTER, "is_ready", 0);
    add_field(writer, SECTION_CONTROL, FIELD_COUNTER, "changed", 0);
    add_field(writer, SECTION_MEMORY, FIELD_COUNTER, "position", 0);
    add_field(writer, SECTION_MEMORY, FIELD_COUNTER, "unconverged", 0);
    add_field(writer, SECTION_MEMORY, FIELD_COUNTER, "last_unconverged", 0);
}

static const char *fill_placeholders(const Writer *writer, const Text *draft) {
    static const char placeholders[] = "$^@`";
    const bool is_float = writer->ir->is_single_precision;
    const char *const fillings[] = {writer->options->name, c_capitals(writer->context, writer->options->name),
                                    is_float ? "float" : "double", is_float ? "f" : ""};
    Text text = {.context = writer->context};
    for (const char *at = text_string(draft);; at++) {
        const size_t plain = strcspn(at, placeholders);
        text_append(&text, at, plain);
        at += plain;
        if (!*at)
            return text_string(&text);
        text_add(&text, fillings[strchr(placeholders, *at) - placeholders]);
    }
}

static void write_source(const Writer *writer, const Text *members, Text *text) {
    write_prologue(writer, text);
    text_printf(text, "typedef struct $_state {\n%s} $_state;\n\n", text_string(members));
    text_printf(text,
                "/* What the stages hand each other, for up to %zu frames. */\n"
                "typedef struct $_chunk {\n%s} $_chunk;\n\n",
                writer->plan->chunk_frames,
                writer->chunk.length ? text_string(&writer->chunk) : "    @ unused;\n");
    text_add(text, text_string(&writer->tables));
    write_helpers(writer, text);
    text_add(text, text_string(&writer->functions));
    write_entries(text);
    write_epilogue(text);
}

Emitted emit_c(const Plan *plan, const EmitOptions *options) {
    Writer writer = new_writer(plan, options);
    add_common_fields(&writer);
    write_params(&writer);
    write_midi(&writer);
    write_root_solvers(&writer);
    FOR_EACH (Stage, stage, plan->stages)
        if (stage->sleeps)
            write_watchers(&writer, stage);
    write_lifecycle(&writer);
    FOR_EACH (Stage, stage, plan->stages)
        write_stage(&writer, stage);
    write_process(&writer);

    Text header = {.context = writer.context};
    Text members = {.context = writer.context};
    const size_t state_bytes = write_header(&writer, layout_write(&writer.layout, &members), &header);
    if (state_bytes > MOST_STATE_BYTES)
        fail(writer.context, (Span){0},
             "the patch needs %.1f GiB of state, and the limit is 1 GiB\n"
             "Shorten its delays, or lower the sample rate (-r, or --max-rate when exporting).",
             (double)state_bytes / MOST_STATE_BYTES);
    Text source = {.context = writer.context};
    text_add(&source,
             options->is_for_host ? text_string(&header) : "/* The patch $, compiled by blockc. */\n");
    write_source(&writer, &members, &source);
    return (Emitted){fill_placeholders(&writer, &header), fill_placeholders(&writer, &source), state_bytes};
}
