// Compiles the patch of a command line, again and again if it is watched.
#include "cli/loader.h"

static const Patch *load(void *data, double rate) {
    Loader *const loader = data;
    loader->newest = !loader->newest;
    Version *const version = &loader->versions[loader->newest];
    const char *path = loader->call->arguments.operands[0];
    CompileOptions options = loader->call->compile;
    options.fixed_rate = rate;
    if (loader->call->watches && !loader->watch.files.count)
        watch_files(&loader->watch, &(PathList){.items = &path, .count = 1});
    const bool is_compiled = compile_and_report(&version->compilation, path, &options);
    if (loader->call->watches)
        watch_files(&loader->watch, &version->compilation.files);
    if (!is_compiled || !check_spares_sources(&version->compilation, loader->call->run.output_path) ||
        !check_spares_sources(&version->compilation, loader->call->run.plot_path))
        return NULL;
    return engine_load(&version->engine, loader->call->engine, version->compilation.c.source);
}

static const Patch *improve(void *data, double seconds_left) {
    Loader *const loader = data;
    return engine_improve(&loader->versions[loader->newest].engine, seconds_left);
}

static const Patch *await_faster(void *data) {
    Loader *const loader = data;
    return engine_await_faster(&loader->versions[loader->newest].engine);
}

static bool has_changed(void *data) {
    return watch_has_changed(&((Loader *)data)->watch);
}

static void free_version(Version *version) {
    engine_free(&version->engine);
    compilation_free(&version->compilation);
}

static void settle(void *data, bool keeps_newer) {
    Loader *const loader = data;
    if (!keeps_newer)
        loader->newest = !loader->newest;
    free_version(&loader->versions[!loader->newest]);
}

PatchSource loader_source(Loader *loader) {
    return (PatchSource){.render_command = "blockc render FILE",
                         .load = load,
                         .improve = improve,
                         .await_faster = loader->call->engine == ENGINE_AUTO ? await_faster : NULL,
                         .has_changed = loader->call->watches ? has_changed : NULL,
                         .settle = settle,
                         .data = loader};
}

void loader_free(Loader *loader) {
    for (size_t k = 0; k < COUNT_OF(loader->versions); k++)
        free_version(&loader->versions[k]);
    watch_free(&loader->watch);
}
