// The main thread's side of `play`: it starts the stream, passes controls and faster code on, and reports.
#include "runtime/play.h"

#include "runtime/clock.h"
#include "runtime/device.h"
#include "runtime/line_controls.h"
#include "runtime/session.h"
#include "runtime/signals.h"
#include "runtime/stream.h"

#include <math.h>
#include <stdlib.h>

enum { POLL_MILLISECONDS = 5 };
#define STALL_SECONDS 5.0
#define LONGEST_GAP 0.1
#define WARNING_INTERVAL 2.0

typedef struct Player {
    Session session;
    Live live;
    PaStream *stream;
    float *recording;
    LineControls controls;

    long long frames_seen, failures_seen;
    double last_look, idle_seconds, next_warning;
} Player;

// The whole file is read beforehand, so that a slow disk cannot cause a dropout.
static bool load_recording(Player *player) {
    const Session *const session = &player->session;
    const Instance *const instance = &session->instance;
    const int64_t in_file = sound_input_frames(session->input);
    const size_t frames = (size_t)(in_file < session->frames ? in_file : session->frames);
    const size_t channels = (size_t)instance->patch->input_count;
    player->recording = calloc(frames + 1, channels * sizeof(float));
    if (!player->recording)
        return report_no_memory();
    for (size_t done = 0; done < frames; done += instance->capacity) {
        const size_t length = frames - done < instance->capacity ? frames - done : instance->capacity;
        if (!sound_input_read(session->input, instance->inputs, length))
            return false;
        for (size_t k = 0; k < length * channels; k++)
            player->recording[done * channels + k] = (float)instance->inputs[k % channels][k / channels];
    }
    player->live.recording = player->recording;
    player->live.recording_frames = (int64_t)frames;
    return true;
}

static bool start_stream(Player *player, PaDeviceIndex device) {
    Live *const live = &player->live;
    live->instance = &player->session.instance;
    live->end = player->session.frames;
    atomic_store(&live->patch, live->instance->patch);
    signals_hold(); // so that the audio thread never runs a handler
    player->stream = stream_open(live, device, player->session.options);
    const PaError error = player->stream ? Pa_StartStream(player->stream) : paNoError;
    signals_stop_gently();
    signals_release();
    return player->stream && (error == paNoError || report_device_error("start the sound device", error));
}

static void warn_of_failures(Player *player, double now) {
    const long long failures = atomic_load(&player->live.failures);
    if (failures == player->failures_seen || now < player->next_warning)
        return;
    report_warning("a value stopped being finite at %.4g s, so the patch started again",
                   (double)atomic_load(&player->live.last_failure) / player->session.instance.rate);
    player->failures_seen = failures;
    player->next_warning = now + WARNING_INTERVAL;
}

static void watch_progress(Player *player) {
    const double now = clock_seconds();
    const long long frames = atomic_load(&player->live.frames_played);
    // A gap between two looks counts for little: the whole process was probably suspended.
    const double waited = fmin(now - player->last_look, LONGEST_GAP);
    player->idle_seconds = frames == player->frames_seen ? player->idle_seconds + waited : 0;
    player->last_look = now;
    player->frames_seen = frames;
    warn_of_failures(player, now);
}

static void supervise(Player *player) {
    Live *const live = &player->live;
    const Session *const session = &player->session;
    player->controls = line_controls_start();
    player->last_look = clock_seconds();
    while (Pa_IsStreamActive(player->stream) == 1 && player->idle_seconds < STALL_SECONDS) {
        const double seconds_left = (double)(session->frames - player->frames_seen) / session->instance.rate;
        const Patch *const faster = session_improve(session, seconds_left);
        if (faster)
            atomic_store(&live->patch, faster);
        line_controls_poll(&player->controls, atomic_load(&live->patch), &live->controls, POLL_MILLISECONDS);
        atomic_store(&live->should_fade_out, stop_is_requested());
        watch_progress(player);
    }
}

static bool report_run(Player *player) {
    Live *const live = &player->live;
    player->next_warning = 0;
    warn_of_failures(player, 0);
    const long long dropouts = atomic_load(&live->dropouts);
    if (dropouts)
        report_warning("the sound dropped out %lld time%s; a longer --latency may help", dropouts,
                       plural(dropouts));
    if (atomic_load(&live->clipped))
        report_warning("the output passed full scale, and was clipped");
    session_report_convergence(&player->session);
    return live->instance->frame == live->end ||
           report_error("the sound device stopped working after %.4g s",
                        (double)live->instance->frame / live->instance->rate);
}

static bool play_session(Player *player, PaDeviceIndex device) {
    if ((player->session.input && !load_recording(player)) || !start_stream(player, device))
        return false;
    supervise(player);
    if (player->idle_seconds >= STALL_SECONDS) {
        report_error("the sound device stopped taking sound");
        signals_exit(STATUS_FAULT); // closing the stream would wait for the stuck thread for ever
    }
    Pa_StopStream(player->stream);
    return report_run(player);
}

static Status play_on(PaDeviceIndex device, const RunOptions *options, const PatchSource *source) {
    if (device == paNoDevice) {
        // A fault in the patch is the more useful news.
        if (source->load(source->data, options->rate ? options->rate : DEFAULT_RATE))
            report_error("there is no sound device; `%s -o out.wav` renders to a file",
                         source->render_command);
        return STATUS_FAULT;
    }
    const double rate = Pa_GetDeviceInfo(device)->defaultSampleRate;
    Player player = {
        .session = {.options = options, .source = source, .is_live = true, .default_rate = rate}};
    Status status = session_open(&player.session);
    if (status == STATUS_OK && !play_session(&player, device))
        status = STATUS_FAULT;
    if (player.stream)
        Pa_CloseStream(player.stream);
    free(player.recording);
    session_close(&player.session);
    return status;
}

Status play(const RunOptions *options, const PatchSource *source) {
    if (!devices_open())
        return STATUS_FAULT;
    PaDeviceIndex device = paNoDevice;
    const Status status =
        find_device(options->device, false, &device) ? play_on(device, options, source) : STATUS_FAULT;
    Pa_Terminate();
    return status;
}
