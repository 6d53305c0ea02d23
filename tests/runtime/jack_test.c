// Live MIDI and a device that vanishes, on a JACK server of the test's own with the dummy driver.
#include "harness/harness.h"
#include "runtime/clock.h"

#include <jack/jack.h>
#include <jack/midiport.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/ipc.h>

#define KNOB "(patch ((level (.var 0.25 :min 0 :max 1 :cc 7))) (-> level (.da)))"
#define KEYS "(patch () (-> (+ 0.125 (* 0.5 (.midi-key 64))) (.da)))"
#define PLAY BLOCKC, "play", "a.blk"
enum { FLOOD_MESSAGES = 2000 };

// The server, and a client that sends MIDI and listens to the program.
typedef struct Studio {
    Child server;
    jack_client_t *client;
    jack_port_t *keys, *ear;
    atomic_uint message; // three bytes, sent in every period, since a busy machine drops some; or 0
    atomic_bool floods;
    _Atomic float level;
} Studio;

static void send_message(void *buffer, unsigned message) {
    const jack_midi_data_t bytes[] = {message >> 16, message >> 8 & 0xFF, message & 0xFF};
    jack_midi_event_write(buffer, 0, bytes, sizeof bytes);
}

static int run_period(jack_nframes_t frames, void *data) {
    Studio *const studio = data;
    void *const buffer = jack_port_get_buffer(studio->keys, frames);
    jack_midi_clear_buffer(buffer);
    const unsigned message = atomic_load(&studio->message);
    if (message)
        send_message(buffer, message);
    for (unsigned k = 0; k < FLOOD_MESSAGES && atomic_load(&studio->floods); k++)
        send_message(buffer, 0x90007F | (k % 128) << 8);
    atomic_store(&studio->level, ((const float *)jack_port_get_buffer(studio->ear, frames))[frames - 1]);
    return 0;
}

static void ignore(const char *message) {
    (void)message;
}

// Pauses, or fails the test if its patience is at an end.
static void keep_waiting(double start, const char *awaited) {
    if (clock_seconds() > start + PATIENCE_SECONDS)
        ck_abort_msg("still waiting for %s", awaited);
    poll(NULL, 0, 10);
}

// JACK has room for eight servers, and frees the place of one that was killed only for the same name.
static void studio_open(Studio *studio) {
    const char *const name = FORMAT("blockc-test-%x", (unsigned)ftok(BUILD_DIR, 1));
    setenv("JACK_DEFAULT_SERVER", name, 1);
    studio->server = start_program(
        WORDS("jackd", "-n", name, "--no-realtime", "-d", "dummy", "-r", "48000", "-p", "1024"));
    jack_set_error_function(ignore);
    jack_set_info_function(ignore);
    const double start = clock_seconds();
    while (!(studio->client = jack_client_open("studio", JackNoStartServer, NULL)))
        keep_waiting(start, "the server");
    studio->keys = jack_port_register(studio->client, "keys", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    studio->ear = jack_port_register(studio->client, "ear", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    jack_set_process_callback(studio->client, run_period, studio);
    ck_assert_int_eq(jack_activate(studio->client), 0);
}

static void studio_close(Studio *studio) {
    jack_client_close(studio->client);
    kill(studio->server.id, SIGTERM);
    finish_program(studio->server);
}

static void await_level(Studio *studio, float level) {
    const double start = clock_seconds();
    while (!(fabsf(atomic_load(&studio->level) - level) < 1e-6F)) {
        if (!jack_port_connected(studio->ear))
            jack_connect(studio->client, "PortAudio:out_0", "studio:ear");
        keep_waiting(start, FORMAT("the level %g, not %g", level, atomic_load(&studio->level)));
    }
}

static void send_and_await(Studio *studio, unsigned message, float level) {
    atomic_store(&studio->message, message);
    await_level(studio, level);
    atomic_store(&studio->message, 0);
}

static Outcome stop(Child child) {
    kill(child.id, SIGTERM);
    return finish_program(child);
}

START_TEST(a_controller_turns_a_knob) {
    write_file("a.blk", KNOB);
    if (_i)
        RUN_OK(BLOCKC, "build", "a.blk", "-o", "a");
    Studio studio = {0};
    studio_open(&studio);
    expect_contains(RUN_OK(BLOCKC, "devices").out, "studio:keys");
    expect_failure(RUN(PLAY, "-r", "44100"), 1, "try -r 48000");
    const Child player =
        start_program(_i ? WORDS("./a", "--midi-in", "studio", "--midi-channels", "4") : WORDS(PLAY));
    await_level(&studio, 0.25F);
    send_and_await(&studio, 0xB3077F, 1);
    expect_failure(stop(player), 0, "");
    studio_close(&studio);
}
END_TEST

START_TEST(notes_play_and_a_flood_of_them_leaves_none_hanging) {
    write_file("a.blk", KEYS);
    Studio studio = {0};
    studio_open(&studio);
    const Child player = start_program(WORDS(PLAY));
    await_level(&studio, 0.125F);
    send_and_await(&studio, 0x90407F, 0.625F);
    atomic_store(&studio.floods, true);
    await_level(&studio, 0.125F);
    atomic_store(&studio.floods, false);
    send_and_await(&studio, 0x90407F, 0.625F);
    send_and_await(&studio, 0x804000, 0.125F);
    expect_failure(stop(player), 0, "came faster");
    studio_close(&studio);
}
END_TEST

START_TEST(quitting_in_a_flood_is_clean) {
    write_file("a.blk", KEYS);
    Studio studio = {0};
    studio_open(&studio);
    for (int k = 0; k < (is_sweeping() ? 40 : 2); k++) {
        const Child player = start_program(WORDS(PLAY));
        send_and_await(&studio, 0x90407F, 0.625F);
        atomic_store(&studio.floods, true);
        await_level(&studio, 0.125F);
        expect_failure(stop(player), 0, "came faster");
        atomic_store(&studio.floods, false);
    }
    studio_close(&studio);
}
END_TEST

START_TEST(a_vanished_device_ends_play_with_an_error) {
    write_file("a.blk", KNOB);
    Studio studio = {0};
    studio_open(&studio);
    const Child player = start_program(WORDS(PLAY));
    await_level(&studio, 0.25F);
    studio_close(&studio);
    expect_failure(finish_program(player), 1, "the sound device stopped working");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_controller_turns_a_knob, 0, 2);
    tcase_add_test(tests, notes_play_and_a_flood_of_them_leaves_none_hanging);
    tcase_add_test(tests, quitting_in_a_flood_is_clean);
    tcase_add_test(tests, a_vanished_device_ends_play_with_an_error);
}
