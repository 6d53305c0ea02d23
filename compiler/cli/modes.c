// `blockc modes`: natural frequencies and decays as a table, or mode shapes as a picture.
#include "analyze/shapes.h"
#include "analyze/terminals.h"
#include "cli/study.h"
#include "runtime/csv.h"

enum { DEFAULT_SHAPES = 9, MOST_COUNT = 1000000 };

static bool write_table(const Modes *modes, OutputFile *file) {
    bool is_written = csv_write_text(file, "frequency_hz", false) &&
                      csv_write_text(file, "decay_t60_s", false) && csv_write_text(file, "q", true);
    for (size_t k = 0; k < modes->list.count && is_written; k++) {
        const Mode *const mode = &modes->list.items[k];
        is_written = csv_write_number(file, mode->frequency, false) &&
                     csv_write_number(file, mode_decay_time(mode), false) &&
                     csv_write_number(file, mode_quality(mode), true);
    }
    return is_written;
}

static bool save_table(const Call *call, const Modes *modes) {
    OutputFile *const file = open_study_output(call);
    const bool is_saved = file && write_table(modes, file) && output_commit(&file, 1);
    output_close(file);
    return is_saved;
}

static bool save_picture(Study *study, const Linearized *patch, const Modes *modes) {
    Context *const context = &study->compilation.context;
    if (!modes->list.count || modes->list.items[modes->list.count - 1].frequency == 0)
        fail(context, (Span){0},
             "the patch has no mode that oscillates, so there is nothing to draw\n"
             "Leave -o out to get the table of its decays.");
    const ShapeList shapes = find_mode_shapes(study->compilation.model, patch, modes);
    const char *const title =
        format_string(context, "%s: %s", study->compilation.title, shapes.count ? "mode shapes" : "modes");
    if (shapes.count == MOST_SHAPES && study->call->study.count > MOST_SHAPES)
        note(context, (Span){0}, "the picture shows the lowest %d modes", MOST_SHAPES);
    return shapes.count ? save_shapes(study->call->output_path, title, shapes)
                        : save_mode_chart(study->call->output_path, title, modes);
}

static void find_and_save(Study *study) {
    const Call *const call = study->call;
    Model *const model = study->compilation.model;
    silence_generators(model);
    const Linearized patch = study_linearize(study, NULL);
    const bool wants_shapes = wants_picture(call) && model->lattices.count;
    size_t count = call->study.count;
    if (wants_shapes)
        count = !count ? DEFAULT_SHAPES : count < MOST_SHAPES ? count : MOST_SHAPES;
    const Modes modes = find_modes(&patch, moving_loops(model, &patch, wants_shapes), count);
    if (modes.is_partial)
        note(model->ir->context, (Span){0}, "the patch is large, so these are only its lowest modes%s",
             count ? ", and fewer than were asked for" : "; --count N asks for more");
    study->is_done = wants_picture(call) ? save_picture(study, &patch, &modes) : save_table(call, &modes);
}

static Status show_modes(const Call *call) {
    if (!check_study_output(call, "csv"))
        return STATUS_USAGE;
    return run_study(call, find_and_save, NULL, NULL) ? STATUS_OK : STATUS_FAULT;
}

static const char *take_mode_count(void *target, const char *text) {
    return take_count(&((Call *)target)->study.count, text, 1, MOST_COUNT)
               ? NULL
               : "a whole number from 1 to 1000000";
}

static const Option count_option = {NULL, "--count", "N", "only the lowest N modes that oscillate",
                                    take_mode_count};

const Command modes_command = {
    .name = "modes",
    .operands = "FILE",
    .summary = "Tabulate the natural modes, or draw their shapes.",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&count_option, &rate_option, &study_output_option, NULL},
    .run_options = {study_run_options},
    .run = show_modes,
};
