// `blockc info`: what a patch offers, and how it is computed.
#include "cli/command.h"
#include "runtime/describe.h"
#include "runtime/instance.h"

#include <stdio.h>

static void print_schedule(void *data) {
    Compilation *const compilation = data;
    Text text = {.context = &compilation->context};
    text_add(&text, "\nschedule:\n");
    schedule_describe(compilation->schedule, &text);
    text_add(&text, "\nstages:\n");
    plan_describe(compilation->plan, &text);
    fputs(text_string(&text), stdout);
}

static bool print_info(Compilation *compilation, const Patch *patch) {
    Instance instance;
    const bool is_open = instance_open(&instance, patch, patch->fixed_rate, 0);
    if (is_open) {
        const int latency = patch->latency(instance.state);
        printf("patch: %s\nrate: %.10g Hz\n", patch->name, patch->fixed_rate);
        describe_patch(patch);
        printf("state: %lu bytes\nlatency: %d frame%s\n", patch->state_bytes, latency, plural(latency));
    }
    instance_close(&instance);
    return is_open && (context_try(&compilation->context, print_schedule, compilation) || report_no_memory());
}

static Status show_info(const Call *call) {
    const CompileOptions options = options_at_known_rate(call);
    Compilation compilation;
    Engine engine = {0};
    const Patch *const patch = compile_and_report(&compilation, call->arguments.operands[0], &options)
                                   ? engine_load(&engine, call->engine, compilation.c.source)
                                   : NULL;
    const bool is_shown = patch && print_info(&compilation, patch);
    engine_free(&engine);
    compilation_free(&compilation);
    return is_shown ? STATUS_OK : STATUS_FAULT;
}

const Command info_command = {
    .name = "info",
    .operands = "FILE",
    .summary = "Show channels, parameters, state size, latency and schedule.",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&rate_option, &engine_option, &plain_option, &precision_option, NULL},
    .run = show_info,
};
