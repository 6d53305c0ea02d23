// Looks parameters up by name, and fills an instance's timeline.
#include "runtime/settings.h"

#include "runtime/letter_case.h"
#include "runtime/nearest.h"
#include "runtime/params.h"

#include <math.h>
#include <stdio.h>

static bool report_unknown(const Patch *patch, const char *name) {
    enum { MOST_LISTED = 20 };
    Nearest nearest = {.wrong = name};
    for (int k = 0; k < patch->param_count; k++)
        nearest_offer(&nearest, patch_param(patch, k).name);
    if (nearest.best)
        return report_error("the patch has no parameter `%s`; did you mean `%s`?", name, nearest.best);
    report_error("the patch has no parameter `%s`", name);
    fputs(patch->param_count ? "it has" : "it has none; make one with (.var ...)", stderr);
    for (int k = 0; k < patch->param_count && k < MOST_LISTED; k++)
        fprintf(stderr, "%s `%s`", k ? "," : "", patch_param(patch, k).name);
    fputs(patch->param_count > MOST_LISTED ? " and more\n" : "\n", stderr);
    return false;
}

bool resolve_setting(const Patch *patch, const Setting *setting, Event *event) {
    const int index = find_param(patch, setting->name);
    if (index < 0)
        return report_unknown(patch, setting->name);
    const PatchParam param = patch_param(patch, index);
    if (!setting->has_value && !param.is_trigger)
        return report_error("`%s` is not a trigger, so it needs a value", param.name);
    const double value = setting->has_value ? setting->value : param.initial;
    if (value < param.min || value > param.max)
        report_warning("%g is outside the range of `%s`, which is held at %g", value, param.name,
                       value < param.min ? param.min : param.max);
    *event = set_event(index, value);
    return true;
}

static Status apply_setting(Instance *instance, const Setting *setting, int64_t frames) {
    Event event;
    if (!resolve_setting(instance->patch, setting, &event))
        return STATUS_USAGE;
    // A trigger has no value to keep, so --set fires it with the first frame.
    if (!setting->is_timed && !patch_param(instance->patch, event.set.param).is_trigger) {
        instance_apply(instance, event);
        return STATUS_OK;
    }
    const int64_t frame = llround(setting->seconds * instance->rate);
    if (setting->is_timed && frame >= frames)
        report_warning("--at %g:%s comes after the end, at %g s", setting->seconds, setting->name,
                       (double)frames / instance->rate);
    return timeline_add(&instance->timeline, frame, event) ? STATUS_OK : STATUS_FAULT;
}

static bool is_named(const RunOptions *options, const char *name) {
    for (size_t k = 0; k < options->setting_count; k++)
        if (is_same_name(options->settings[k].name, name))
            return true;
    return false;
}

static bool fire_triggers(Instance *instance, const RunOptions *options) {
    const char *first = NULL;
    int count = 0;
    for (int k = 0; k < instance->patch->param_count; k++) {
        const PatchParam param = patch_param(instance->patch, k);
        if (!param.is_trigger || is_named(options, param.name))
            continue;
        if (!timeline_add(&instance->timeline, 0, set_event(k, param.initial)))
            return false;
        if (count++ == 0)
            first = param.name;
    }
    if (count == 1)
        report_note("firing the trigger `%s` at the start (--no-auto turns this off)", first);
    else if (count > 1)
        report_note("firing %d triggers, from `%s` on, at the start (--no-auto turns this off)", count,
                    first);
    return true;
}

static bool hold_middle_c(Instance *instance) {
    report_note("holding middle C for a second (--midi FILE plays other notes; --no-auto turns this off)");
    return timeline_add(&instance->timeline, 0, midi_event(MIDI_NOTE_ON, MIDDLE_C, USUAL_VELOCITY)) &&
           timeline_add(&instance->timeline, llround(instance->rate), midi_event(MIDI_NOTE_OFF, MIDDLE_C, 0));
}

bool excite_automatically(Instance *instance, const RunOptions *options) {
    return instance->patch->takes_notes ? hold_middle_c(instance) : fire_triggers(instance, options);
}

Status apply_settings(Instance *instance, const RunOptions *options, int64_t frames) {
    for (size_t k = 0; k < options->setting_count; k++) {
        const Status status = apply_setting(instance, &options->settings[k], frames);
        if (status != STATUS_OK)
            return status;
    }
    return STATUS_OK;
}
