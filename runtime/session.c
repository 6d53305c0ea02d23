// Opens the input, loads the patch and applies the settings.
#include "runtime/session.h"

#include "runtime/midi_file.h"
#include "runtime/settings.h"

#include <math.h>

enum { DEFAULT_SECONDS = 5, TAIL_SECONDS = 2 };

static double choose_rate(const Session *session) {
    if (session->options->rate)
        return session->options->rate;
    if (session->source->fixed_rate)
        return session->source->fixed_rate;
    return session->input ? sound_input_rate(session->input) : session->default_rate;
}

static int64_t choose_length(const Session *session, int64_t score_frames) {
    const double rate = session->instance.rate;
    switch (session->options->length_unit) {
    case LENGTH_IN_FRAMES: return (int64_t)session->options->length;
    case LENGTH_IN_SECONDS: return llround(session->options->length * rate);
    case LENGTH_DEFAULT: break;
    }
    if (session->is_live)
        return ENDLESS;
    if (session->input)
        return sound_input_frames(session->input);
    return session->options->midi_path ? score_frames + llround(TAIL_SECONDS * rate)
                                       : llround(DEFAULT_SECONDS * rate);
}

static bool check_channels(const Session *session, const Patch *patch) {
    const char *const path = session->options->input_path;
    const int channels = sound_input_channels(session->input);
    if (patch->input_count == 0)
        return report_error("the patch has no input for %s; read it with (.ad)", path);
    return channels == patch->input_count ||
           report_error(
               "%s has %d channel%s, but the patch has %d input%s\n"
               "the counts must agree: (.ad 0) and (.ad 1) read a stereo file, and (.ad) a mono one\n"
               "to mix stereo down, write (/ (+ (.ad 0) (.ad 1)) 2) in place of (.ad)",
               path, channels, plural(channels), patch->input_count, plural(patch->input_count));
}

static void remark_on_notes(const Session *session, ChannelSet sounding) {
    const char *const path = session->options->midi_path;
    const bool is_filtered = session->options->muted_channels != 0;
    const ChannelSet drums = midi_channel(DRUM_CHANNEL - 1);
    if (!session->instance.patch->takes_notes) {
        if (sounding)
            report_warning("the patch takes no notes from %s; .poly and .midi-key read them", path);
    } else if (!sounding) {
        report_warning("%s holds no notes%s", path, is_filtered ? " on the chosen channels" : "");
    } else if (!is_filtered && (sounding & drums) && sounding != drums) {
        report_note("channel 10 of %s probably holds drums; --midi-channels 1-9,11-16 leaves it out", path);
    }
}

// The score's timeline becomes the instance's.
static bool load_score(Session *session, int64_t *frames) {
    Score score;
    const bool is_read = score_read(&score, session->options->midi_path, session->instance.rate);
    if (is_read)
        remark_on_notes(session, score_mute(&score, session->options->muted_channels));
    session->instance.timeline = score.timeline;
    *frames = score.frames;
    return is_read;
}

static Status schedule_events(Session *session) {
    const RunOptions *const options = session->options;
    int64_t score_frames = 0;
    if (options->midi_path && !load_score(session, &score_frames))
        return STATUS_FAULT;
    session->frames = choose_length(session, score_frames);
    const Status status = apply_settings(&session->instance, options, session->frames);
    if (status != STATUS_OK || session->is_live || options->midi_path || options->is_manual)
        return status;
    return excite_automatically(&session->instance, options) ? STATUS_OK : STATUS_FAULT;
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
    const Status status = schedule_events(session);
    if (status != STATUS_OK)
        return status;
    return instance_start(&session->instance) ? STATUS_OK : STATUS_FAULT;
}

void session_close(Session *session) {
    instance_close(&session->instance);
    sound_input_close(session->input);
    session->input = NULL;
}

void report_convergence(const Instance *instance) {
    const long frames = instance->patch->unconverged(instance->state);
    if (frames > 0)
        report_warning("the nonlinear solver did not converge in %ld frame%s, which may be inexact\n"
                       "a lower level or a higher sample rate usually helps",
                       frames, plural(frames));
}
