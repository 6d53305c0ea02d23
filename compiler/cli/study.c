// Compiles a patch as far as its schedule, for a command that looks at it and does not run it.
#include "cli/study.h"

#include "analyze/terminals.h"
#include "optimize/passes.h"
#include "runtime/number.h"

#include <math.h>
#include <string.h>
#include <strings.h>

const Option study_output_option = {"-o", "--output", "OUT", "a picture (X.svg), or a file for the text",
                                    take_output_path};
const Option *const study_run_options[] = {&set_option, NULL};

bool take_count(size_t *count, const char *text, size_t least, size_t most) {
    double number = 0;
    if (!parse_number(text, &number) || number < (double)least || number > (double)most ||
        number != floor(number))
        return false;
    *count = (size_t)number;
    return true;
}

bool wants_picture(const Call *call) {
    return call->output_path && strcasecmp(path_ending(call->output_path), "svg") == 0;
}

bool check_study_output(const Call *call, const char *text_ending) {
    const char *const path = call->output_path;
    if (!path || strcmp(path, "-") == 0)
        return true;
    if (!wants_picture(call) && strcasecmp(path_ending(path), text_ending) != 0)
        return report_error("cannot write %s: its name must end in .svg or .%s", path, text_ending);
    return check_spares_patch(call, path);
}

OutputFile *open_study_output(const Call *call) {
    return output_open(call->output_path ? call->output_path : "-", OUTPUT_STREAM);
}

typedef struct Job {
    Study study;
    void (*work)(Study *study);
} Job;

static void load_and_work(void *data) {
    Job *const job = data;
    const RunOptions *const options = &job->study.call->run;
    compile_model(&job->study.compilation);
    if (!check_spares_sources(&job->study.compilation, job->study.call->output_path))
        return;
    for (size_t k = 0; k < options->setting_count; k++)
        set_knob(job->study.compilation.model, options->settings[k].name, options->settings[k].value);
    job->work(&job->study);
}

static void print_once(const char *messages, Text *printed) {
    if (!messages || (printed && strstr(text_string(printed), messages)))
        return;
    fputs(messages, stderr);
    if (printed)
        text_add(printed, messages);
}

bool run_study(const Call *call, void (*work)(Study *study), void *data, Text *printed) {
    Job job = {
        {call, {.path = call->arguments.operands[0], .options = options_at_known_rate(call)}, .data = data},
        work};
    Compilation *const compilation = &job.study.compilation;
    const bool is_done = context_try(&compilation->context, load_and_work, &job) && job.study.is_done;
    print_once(compilation->context.messages, printed);
    compilation_free(compilation);
    return is_done;
}

void study_schedule(Study *study) {
    Compilation *const compilation = &study->compilation;
    compilation->schedule = schedule_model(compilation->model);
    check_requirements(&(Plan){.ir = compilation->model->ir});
}

Linearized study_linearize(Study *study, const Expr *drive) {
    const Model *const model = study->compilation.model;
    model->ir->is_analysed = true;
    study_schedule(study);
    const Linearized patch = linearize(model->ir, drive);
    if (patch.is_adrift && model->start == START_REST)
        warn(model->ir->context, (Span){0},
             "the patch is nonlinear and moves away from its start, so this holds only for its first moment\n"
             "Write (patch :start 'dc ...) to analyse it at its operating point.");
    return patch;
}
