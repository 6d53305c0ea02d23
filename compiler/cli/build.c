// `blockc build`: links a patch with the runtime into an executable.
#include "cli/command.h"
#include "runtime/output_file.h"

static bool link_into(OutputFile *output, const Call *call, const char *source) {
    CcJob job;
    const CcOptions options = {.is_executable = true, .is_portable = call->is_portable};
    const bool is_built = cc_start(&job, source, options) && cc_poll(&job, true) == CHILD_SUCCEEDED;
    if (!is_built)
        cc_report_failure(&job,
                          "`build` needs a C compiler and the C library's development files; set CC, or "
                          "on Debian install gcc and libc6-dev");
    const bool is_done = is_built && output_copy(output, job.product_path) && output_commit(&output, 1);
    cc_free(&job);
    return is_done;
}

static bool check_call(const Call *call) {
    if (!call->output_path)
        return report_error("nowhere to write to: give -o PROGRAM");
    return check_spares_patch(call, call->output_path);
}

static Status build_file(const Call *call) {
    if (!check_call(call))
        return STATUS_USAGE;
    CompileOptions options = call->compile;
    options.purpose = PURPOSE_EXECUTABLE;
    Compilation compilation;
    const bool is_ready = compile_and_report(&compilation, call->arguments.operands[0], &options) &&
                          check_spares_sources(&compilation, call->output_path);
    OutputFile *const output = is_ready ? output_open(call->output_path, OUTPUT_EXECUTABLE) : NULL;
    const bool is_built = output && link_into(output, call, compilation.c.source);
    output_close(output);
    compilation_free(&compilation);
    return is_built ? STATUS_OK : STATUS_FAULT;
}

static const char *take_portable(void *target, const char *text) {
    (void)text;
    ((Call *)target)->is_portable = true;
    return NULL;
}

static const Option *const build_options[] = {
    &(const Option){"-o", "--output", "EXE", "the executable to write", take_output_path},
    &(const Option){NULL, "--portable", NULL, "do not tune it to this processor", take_portable},
    &fixed_rate_option,
    &max_rate_option,
    &engine_option,
    &precision_option,
    &plain_option,
    NULL,
};

const Command build_command = {
    .name = "build",
    .operands = "FILE -o EXE",
    .summary = "Make a program that plays or renders the patch.",
    .least_operands = 1,
    .most_operands = 1,
    .options = build_options,
    .run = build_file,
};
