// The pipeline: evaluate, schedule, optimise, emit.
#include "cli/compile.h"

#include "blocks/load.h"
#include "cli/glue.h"

#include <stdio.h>
#include <string.h>

static const char *file_stem(Context *context, const char *path) {
    const char *const slash = strrchr(path, '/');
    const char *const name = slash ? slash + 1 : path;
    const char *const dot = strrchr(name, '.');
    return dot && dot != name ? format_string(context, "%.*s", (int)(dot - name), name) : name;
}

static void choose_name(Compilation *compilation) {
    Context *const context = &compilation->context;
    const char *const given =
        compilation->options.name ? compilation->options.name : compilation->model->ir->name;
    compilation->title = given ? given : file_stem(context, compilation->path);
    compilation->name = emit_identifier(context, compilation->title);
}

static void set_target(Ir *ir, const CompileOptions *options) {
    const double max_rate = options->max_rate ? options->max_rate : DEFAULT_MAX_RATE;
    ir->fixed_rate = options->fixed_rate;
    ir->max_rate = options->fixed_rate ? options->fixed_rate : max_rate;
    if (options->purpose == PURPOSE_EXPORT)
        ir->probes.count = 0;
}

static Emitted write_c(const Compilation *compilation) {
    const CompileOptions *const options = &compilation->options;
    if (options->purpose == PURPOSE_EXPORT)
        return emit_c(compilation->plan,
                      &(EmitOptions){.name = compilation->name, .has_double_io = options->has_double_io});
    Emitted c = emit_c(compilation->plan,
                       &(EmitOptions){.name = HOSTED_NAME, .has_double_io = true, .is_for_host = true});
    c.source = add_glue(c.source, compilation->model->ir, compilation->title,
                        options->purpose == PURPOSE_EXECUTABLE);
    return c;
}

void compile_model(Compilation *compilation) {
    const PatchFile file = {compilation->path, compilation->options.text, &compilation->files,
                            compilation->options.is_single_precision};
    compilation->model = load_patch(&compilation->context, &file);
    choose_name(compilation);
    set_target(compilation->model->ir, &compilation->options);
}

static void run_passes(void *data) {
    Compilation *const compilation = data;
    compile_model(compilation);
    compilation->schedule = schedule_model(compilation->model);
    compilation->plan = optimize(compilation->model->ir, !compilation->options.is_plain);
    compilation->c = write_c(compilation);
    const WrapOptions wrapping = {compilation->options.target, compilation->name, compilation->title,
                                  compilation->options.uri};
    compilation->wrapper = wrap_patch(compilation->model->ir, &wrapping);
}

bool compile(Compilation *compilation, const char *path, const CompileOptions *options) {
    *compilation = (Compilation){.path = path, .options = *options};
    return context_try(&compilation->context, run_passes, compilation);
}

bool compile_and_report(Compilation *compilation, const char *path, const CompileOptions *options) {
    const bool is_compiled = compile(compilation, path, options);
    if (compilation->context.messages)
        fputs(compilation->context.messages, stderr);
    return is_compiled;
}

void compilation_free(Compilation *compilation) {
    context_free(&compilation->context);
    *compilation = (Compilation){0};
}
