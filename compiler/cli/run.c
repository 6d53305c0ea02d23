// `blockc render`, `play` and `devices`: the runtime's hosts, with the compiler as their source of patches.
#include "cli/command.h"
#include "runtime/device.h"
#include "runtime/play.h"
#include "runtime/render.h"

typedef struct Loader {
    const Call *call;
    Compilation compilation;
    Engine engine;
} Loader;

static const Patch *load(void *data, double rate) {
    Loader *const loader = data;
    CompileOptions options = loader->call->compile;
    options.fixed_rate = rate;
    if (!compile_and_report(&loader->compilation, loader->call->arguments.operands[0], &options))
        return NULL;
    return engine_load(&loader->engine, loader->call->engine, loader->compilation.c.source);
}

static const Patch *improve(void *data, double seconds_left) {
    return engine_improve(&((Loader *)data)->engine, seconds_left);
}

static Status run_host(const Call *call, Status (*host)(const RunOptions *, const PatchSource *)) {
    Loader loader = {.call = call};
    const PatchSource source = {
        .render_command = "blockc render FILE", .load = load, .improve = improve, .data = &loader};
    const Status status = host(&call->run, &source);
    engine_free(&loader.engine);
    compilation_free(&loader.compilation);
    return status;
}

static Status render_file(const Call *call) {
    if (call->run.output_path && !check_spares_patch(call, call->run.output_path))
        return STATUS_USAGE;
    return run_host(call, render);
}

static Status play_file(const Call *call) {
    return run_host(call, play);
}

static Status show_devices(const Call *call) {
    (void)call;
    return list_devices();
}

static const Option *const engine_options[] = {&engine_option, &plain_option, &precision_option, NULL};

const Command render_command = {
    .name = "render",
    .operands = "FILE -o OUT",
    .summary = "Compute into a sound file or CSV.",
    .least_operands = 1,
    .most_operands = 1,
    .options = engine_options,
    .run_options = {render_options, run_options},
    .run = render_file,
};

const Command play_command = {
    .name = "play",
    .operands = "FILE",
    .summary = "Run in real time, until Ctrl-C.",
    .least_operands = 1,
    .most_operands = 1,
    .options = engine_options,
    .run_options = {run_options, play_options},
    .run = play_file,
};

const Command devices_command = {
    .name = "devices",
    .operands = "",
    .summary = "List the sound devices.",
    .run = show_devices,
};
