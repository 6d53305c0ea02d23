// Opens the input, loads the patch and applies the settings.
#include "runtime/session.h"

#include "runtime/settings.h"

#include <math.h>

enum { DEFAULT_SECONDS = 5 };

static double choose_rate(const Session *session) {
    if (session->options->rate)
        return session->options->rate;
    if (session->source->fixed_rate)
        return session->source->fixed_rate;
    return session->input ? sound_input_rate(session->input) : session->default_rate;
}

static int64_t choose_length(const Session *session, double rate) {
    switch (session->options->length_unit) {
    case LENGTH_IN_FRAMES: return (int64_t)session->options->length;
    case LENGTH_IN_SECONDS: return llround(session->options->length * rate);
    case LENGTH_DEFAULT: break;
    }
    if (session->is_live)
        return ENDLESS;
    return session->input ? sound_input_frames(session->input) : llround(DEFAULT_SECONDS * rate);
}

static bool check_channels(const Session *session, const Patch *patch) {
    const char *const path = session->options->input_path;
    const int channels = sound_input_channels(session->input);
    if (patch->input_count == 0)
        return report_error("the patch has no input for %s; read it with (.ad)", path);
    return channels == patch->input_count ||
           report_error("%s has %d channel%s, but the patch has %d input%s\n"
                        "(.ad 0), (.ad 1) and so on read the channels; the two counts must agree",
                        path, channels, plural(channels), patch->input_count, plural(patch->input_count));
}

Status session_open(Session *session) {
    const RunOptions *const options = session->options;
    if (options->input_path) {
        session->input = sound_input_open(options->input_path);
        if (!session->input)
            return STATUS_FAULT;
    }
    const double rate = choose_rate(session);
    const Patch *const patch = session->source->load(session->source->data, rate);
    if (!patch || !instance_open(&session->instance, patch, rate, options->block))
        return STATUS_FAULT;
    if (session->input && !(check_channels(session, patch) && sound_input_convert(session->input, rate)))
        return STATUS_FAULT;
    session->frames = choose_length(session, rate);
    const Status status = apply_settings(&session->instance, options, session->frames);
    if (status != STATUS_OK)
        return status;
    return instance_start(&session->instance) ? STATUS_OK : STATUS_FAULT;
}

void session_close(Session *session) {
    instance_close(&session->instance);
    sound_input_close(session->input);
    session->input = NULL;
}

const Patch *session_improve(const Session *session, double seconds_left) {
    const PatchSource *const source = session->source;
    return source->improve ? source->improve(source->data, seconds_left) : NULL;
}

void session_report_convergence(const Session *session) {
    const long frames = session->instance.patch->unconverged(session->instance.state);
    if (frames > 0)
        report_warning("the nonlinear solver did not converge in %ld frame%s, which may be inexact\n"
                       "a lower level or a higher sample rate usually helps",
                       frames, plural(frames));
}
