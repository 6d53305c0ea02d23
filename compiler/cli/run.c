// `blockc render`, `play` and `devices`: the runtime's hosts, with the compiler as their source of patches.
#include "cli/loader.h"
#include "runtime/device.h"
#include "runtime/play.h"
#include "runtime/render.h"

static Status run_host(const Call *call, Status (*host)(const RunOptions *, const PatchSource *)) {
    Loader loader = {.call = call};
    const PatchSource source = loader_source(&loader);
    const Status status = host(&call->run, &source);
    loader_free(&loader);
    return status;
}

static Status render_file(const Call *call) {
    if ((call->run.output_path && !check_spares_patch(call, call->run.output_path)) ||
        (call->run.plot_path && !check_spares_patch(call, call->run.plot_path)))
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

static const char *take_watch(void *target, const char *text) {
    (void)text;
    ((Call *)target)->watches = true;
    return NULL;
}

static const Option watch_option = {NULL, "--watch", NULL,
                                    "reload when the patch or a file that it reads is saved", take_watch};

const Command render_command = {
    .name = "render",
    .operands = "FILE -o OUT",
    .summary = "Compute into a sound file or CSV.",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&engine_option, &plain_option, &precision_option, NULL},
    .run_options = {render_options, run_options},
    .run = render_file,
};

const Command play_command = {
    .name = "play",
    .operands = "FILE",
    .summary = "Run in real time, until Ctrl-C.",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&watch_option, &engine_option, &plain_option, &precision_option, NULL},
    .run_options = {run_options, play_options},
    .run = play_file,
};

const Command devices_command = {
    .name = "devices",
    .operands = "",
    .summary = "List the sound devices and MIDI sources.",
    .run = show_devices,
};
