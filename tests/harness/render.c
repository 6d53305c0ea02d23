// Compiles patches and runs them in the test's own process.
#include "cli/compile.h"
#include "cli/engine.h"
#include "harness/harness.h"
#include "runtime/instance.h"
#include "runtime/params.h"
#include "runtime/run_options.h"

#define TEXT_PATH "test.blk"

static void schedule_events(Instance *instance, const Setup *setup) {
    for (const Change *change = setup->changes; change && change->name; change++) {
        const Event event = set_event(find_param(instance->patch, change->name), change->value);
        ck_assert_msg(event.set.param >= 0, "the patch has no parameter `%s`", change->name);
        if (change->is_initial)
            instance_apply(instance, event);
        else if (!timeline_add(&instance->timeline, (int64_t)change->frame, event))
            ck_abort();
    }
    for (const Message *message = setup->messages; message && message->bytes[0]; message++) {
        const Event event = midi_event(message->bytes[0], message->bytes[1], message->bytes[2]);
        if (!timeline_add(&instance->timeline, (int64_t)message->frame, event))
            ck_abort();
    }
}

static void run_buffer(Instance *instance, const Setup *setup, const Sound *sound) {
    const size_t start = (size_t)instance->frame;
    const size_t left = setup->frames - start;
    const size_t frames = left < instance->capacity ? left : instance->capacity;
    for (int k = 0; setup->inputs && k < instance->patch->input_count; k++)
        if (setup->inputs[k])
            memcpy(instance->inputs[k], setup->inputs[k] + start, frames * sizeof(double));
    if (!instance_run(instance, frames))
        ck_abort_msg("a value stopped being finite in the %zu frames from %lld on", instance->failure.length,
                     (long long)instance->failure.frame);
    for (size_t k = 0; k < sound->channel_count; k++)
        memcpy(sound->channels[k] + start, instance->outputs[k], frames * sizeof(double));
}

Sound run_patch(const Patch *patch, const Setup *setup) {
    Instance instance;
    ck_assert_msg(instance_open(&instance, patch, setup->rate, setup->block), "init refuses %g Hz",
                  setup->rate);
    schedule_events(&instance, setup);
    ck_assert_msg(instance_start(&instance), "reset finds no start");
    Sound sound = {.channel_count = (size_t)patch->output_count + (size_t)patch->probe_count,
                   .frames = setup->frames};
    sound.channels = NEW_ARRAY(test_context(), double *, sound.channel_count);
    for (size_t k = 0; k < sound.channel_count; k++)
        sound.channels[k] = new_zeros(sound.frames);
    while (instance.frame < (int64_t)setup->frames)
        run_buffer(&instance, setup, &sound);
    sound.unconverged = patch->unconverged(instance.state);
    sound.latency = patch->latency(instance.state);
    instance_close(&instance);
    return sound;
}

static const char *keep_messages(const Compilation *compilation) {
    return FORMAT("%s", compilation->context.messages ? compilation->context.messages : "");
}

static Sound render_patch(const char *path, const char *text, Setup setup) {
    if (!setup.rate)
        setup.rate = DEFAULT_RATE;
    const CompileOptions options = {.fixed_rate = setup.has_free_rate ? 0 : setup.rate,
                                    .is_plain = setup.is_plain,
                                    .is_single_precision = setup.is_single_precision,
                                    .text = text};
    Compilation compilation;
    if (!compile(&compilation, path, &options))
        ck_abort_msg("%.2000s\nin:\n%.1500s", keep_messages(&compilation), text ? text : path);
    Engine engine;
    const Patch *const patch =
        engine_load(&engine, setup.uses_cc ? ENGINE_CC : ENGINE_TCC, compilation.c.source);
    ck_assert_msg(patch, "the generated C does not compile, for:\n%.3000s", text ? text : path);
    Sound sound = run_patch(patch, &setup);
    sound.warnings = keep_messages(&compilation);
    engine_free(&engine);
    compilation_free(&compilation);
    return sound;
}

Sound render_text(const char *text, Setup setup) {
    return render_patch(TEXT_PATH, text, setup);
}

Sound render_path(const char *path, Setup setup) {
    return render_patch(path, NULL, setup);
}
