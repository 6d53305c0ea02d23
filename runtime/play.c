// The main thread's side of `play`: it starts the stream, attends to the user while it runs, and reports.
#include "runtime/play.h"

#include "runtime/clock.h"
#include "runtime/device.h"
#include "runtime/line_controls.h"
#include "runtime/pace.h"
#include "runtime/panel.h"
#include "runtime/session.h"
#include "runtime/stream.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { POLL_MILLISECONDS = 5 };
#define STALL_SECONDS 5.0
#define LONGEST_GAP 0.1
#define WARNING_INTERVAL 2.0

typedef struct Player {
    Session session;
    Instance spare; // takes turns with the session's at each reload
    Live live;
    Remote remote;
    PaStream *stream;
    float *recording;
    Panel panel;
    LineControls lines;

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

static bool open_midi(Player *player) {
    const Session *const session = &player->session;
    const char *const wanted = session->options->midi_source;
    const bool may_listen = session->instance.patch->takes_midi || session->source->has_changed;
    const bool listens = wanted ? strcmp(wanted, "none") != 0 : may_listen;
    return !listens || midi_input_open(&player->live.midi, wanted, session->options->muted_channels);
}

static bool start_stream(Player *player, PaDeviceIndex device) {
    Live *const live = &player->live;
    live->instance = &player->session.instance;
    live->end = player->session.frames;
    player->remote = remote_start(live, player->session.source, &player->spare);
    signals_hold(); // so that the audio thread never runs a handler
    player->stream = stream_open(live, device, player->session.options);
    const PaError error = player->stream ? Pa_StartStream(player->stream) : paNoError;
    signals_stop_gently();
    signals_release();
    return player->stream && (error == paNoError || report_device_error("start the sound device", error));
}

static double seconds_at(const Player *player, long long frame) {
    return (double)frame / player->remote.instance->rate;
}

static void warn_of_failures(Player *player) {
    const long long failures = atomic_load(&player->live.failures);
    if (failures == player->failures_seen)
        return;
    terminal_erase(&player->panel.terminal);
    report_warning("a value stopped being finite at %.4g s, so the patch started again",
                   seconds_at(player, atomic_load(&player->live.last_failure)));
    player->failures_seen = failures;
    player->next_warning = clock_seconds() + WARNING_INTERVAL;
}

static void watch_progress(Player *player) {
    const double now = clock_seconds();
    const long long frames = atomic_load(&player->live.frames_played);
    // A gap between two looks counts for little: the whole process was probably suspended.
    const double waited = fmin(now - player->last_look, LONGEST_GAP);
    player->idle_seconds = frames == player->frames_seen ? player->idle_seconds + waited : 0;
    player->last_look = now;
    player->frames_seen = frames;
    if (now >= player->next_warning)
        warn_of_failures(player);
}

static void supervise(Player *player) {
    const bool has_panel = terminal_is_present();
    player->last_look = clock_seconds();
    while (Pa_IsStreamActive(player->stream) == 1 && player->idle_seconds < STALL_SECONDS) {
        if (has_panel)
            panel_poll(&player->panel, &player->remote, Pa_GetStreamCpuLoad(player->stream),
                       POLL_MILLISECONDS);
        else
            line_controls_poll(&player->lines, &player->remote, POLL_MILLISECONDS);
        atomic_store(&player->live.should_fade_out, stop_is_requested() || player->panel.keys.wants_to_quit);
        if (remote_update(&player->remote,
                          seconds_at(player, player->session.frames - player->frames_seen))) {
            terminal_erase(&player->panel.terminal);
            remote_reload(&player->remote);
        }
        watch_progress(player);
    }
    terminal_restore(&player->panel.terminal);
}

static void report_run(Player *player) {
    Live *const live = &player->live;
    warn_of_failures(player);
    const long long dropouts = atomic_load(&live->dropouts);
    if (dropouts)
        report_warning("the sound dropped out %lld time%s; a longer --latency may help", dropouts,
                       plural(dropouts));
    if (atomic_load(&live->has_clipped))
        report_warning("the output passed full scale, and was clipped");
    if (atomic_load(&live->midi_floods))
        report_warning(
            "MIDI messages came faster than they could be taken; some were lost, and notes let go");
    report_convergence(live->instance);
}

static bool play_session(Player *player, PaDeviceIndex device) {
    if (player->session.input && !load_recording(player))
        return false;
    Instance *const instance = &player->session.instance;
    ensure_pace(instance, player->session.source, instance->timeline.count > 0);
    if (!open_midi(player) || !start_stream(player, device))
        return false;
    supervise(player);
    if (!atomic_load(&player->live.has_ended) || player->idle_seconds >= STALL_SECONDS) {
        report_error("the sound device stopped working after %.4g s",
                     seconds_at(player, player->frames_seen));
        signals_exit(STATUS_FAULT); // closing the stream could wait for its thread for ever
    }
    Pa_StopStream(player->stream);
    report_run(player);
    return true;
}

static Status play_on(PaDeviceIndex device, const RunOptions *options, const PatchSource *source) {
    const double rate = Pa_GetDeviceInfo(device)->defaultSampleRate;
    Player player = {
        .session = {.options = options, .source = source, .is_live = true, .default_rate = rate}};
    Status status = session_open(&player.session);
    if (status == STATUS_OK && !play_session(&player, device))
        status = STATUS_FAULT;
    if (player.stream)
        Pa_CloseStream(player.stream);
    midi_input_close(&player.live.midi);
    free(player.recording);
    instance_close(&player.spare);
    session_close(&player.session);
    return status;
}

// A fault in the patch is the more useful news.
static Status report_no_device(const RunOptions *options, const PatchSource *source) {
    if (source->load(source->data, options->rate ? options->rate : DEFAULT_RATE))
        report_error("there is no sound device; `%s -o out.wav` renders to a file", source->render_command);
    return STATUS_FAULT;
}

Status play(const RunOptions *options, const PatchSource *source) {
    if (!devices_open())
        return STATUS_FAULT;
    PaDeviceIndex device = paNoDevice;
    Status status = STATUS_FAULT;
    if (find_device(options->device, false, &device))
        status = device == paNoDevice ? report_no_device(options, source) : play_on(device, options, source);
    Pa_Terminate();
    return status;
}
