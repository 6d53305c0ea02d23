// Controls, MIDI, faster code and reloads, all at once against a running callback. This program is built with
// ThreadSanitizer. Its patch is written by hand, so that the sanitizer sees into it too.
#include "harness/harness.h"
#include "runtime/remote.h"

#include <float.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

enum { RATE = 1000, BUFFER_FRAMES = 16, RELOADS = 40 };

typedef struct State {
    double level;
    unsigned last_note;
} State;

static void describe_param(int index, PatchParam *param) {
    (void)index;
    *param = (PatchParam){.name = "level", .unit = "", .min = -DBL_MAX, .max = DBL_MAX, .cc = -1};
}

static int init(void *state, double rate) {
    *(State *)state = (State){0};
    return rate != RATE;
}

static int reset(void *state) {
    ((State *)state)->last_note = 0;
    return 0;
}

static void set(void *state, int param, double value) {
    (void)param;
    ((State *)state)->level = value;
}

static double get(const void *state, int param) {
    (void)param;
    return ((const State *)state)->level;
}

static void midi(void *state, const unsigned char *message, int size) {
    ((State *)state)->last_note = message[size - 2];
}

static int process(void *state, const double *const *in, double *const *out, int frames) {
    (void)in;
    for (int k = 0; k < frames; k++)
        out[0][k] = get(state, 0);
    return 0;
}

static const Patch level_patch = {.name = "level",
                                  .output_count = 1,
                                  .param_count = 1,
                                  .state_bytes = sizeof(State),
                                  .describe_param = describe_param,
                                  .init = init,
                                  .reset = reset,
                                  .set = set,
                                  .get = get,
                                  .midi = midi,
                                  .process = process};

// Like the compiler, it frees a version's tables when told to, so that freeing them too early is a race.
typedef struct Versions {
    Patch *older, *newer; // each the plain table and the faster one
    bool is_improved;
} Versions;

static const Patch *load(void *data, double rate) {
    (void)rate;
    Versions *const versions = data;
    *versions = (Versions){.older = versions->newer, .newer = malloc(2 * sizeof(Patch))};
    versions->newer[0] = versions->newer[1] = level_patch;
    return versions->newer;
}

static const Patch *improve(void *data, double seconds_left) {
    (void)seconds_left;
    Versions *const versions = data;
    const bool was_improved = versions->is_improved;
    versions->is_improved = true;
    return was_improved ? NULL : &versions->newer[1];
}

static bool has_changed(void *data) {
    return data != NULL;
}

static void settle(void *data, bool keeps_newer) {
    ck_assert(keeps_newer);
    free(((Versions *)data)->older);
}

static void *run_device(void *live) {
    float output[BUFFER_FRAMES];
    while (live_callback(NULL, output, BUFFER_FRAMES, NULL, 0, live) == paContinue)
        sched_yield();
    return NULL;
}

static void *run_keyboard(void *data) {
    Live *const live = data;
    while (!atomic_load(&live->has_ended)) {
        event_queue_push(&live->midi.ports[0].queue, midi_event(MIDI_NOTE_ON, MIDDLE_C, USUAL_VELOCITY));
        sched_yield();
    }
    return NULL;
}

// A busy machine may not run the keyboard's thread at all unless it is waited for. The loads are relaxed, so
// that waiting orders nothing and hides no race.
static void await_note(EventQueue *queue) {
    const size_t taken = atomic_load_explicit(&queue->popped, memory_order_relaxed);
    while (atomic_load_explicit(&queue->popped, memory_order_relaxed) == taken)
        sched_yield();
}

// Raises the level by 1 before each reload, from what the audio thread says that it is.
static void turn_and_reload(Remote *remote) {
    while (remote->reloads_done < RELOADS) {
        await_note(&remote->live->midi.ports[0].queue);
        if (remote->reloads < RELOADS)
            remote_send(remote, set_event(0, remote_value(remote, 0) + 1));
        const long long reloads = remote->reloads;
        while (!remote_update(remote, 1))
            sched_yield();
        if (reloads < RELOADS)
            remote_reload(remote);
    }
}

START_TEST(no_control_is_lost_and_nothing_races) {
    Versions versions = {0};
    const PatchSource source = {
        .load = load, .improve = improve, .has_changed = has_changed, .settle = settle, .data = &versions};
    Instance instances[2] = {0};
    ck_assert(instance_open(&instances[0], load(&versions, RATE), RATE, 0) && instance_start(&instances[0]));
    Live live = {.instance = &instances[0], .outputs = 1, .end = INT64_MAX, .midi.port_count = 1};
    Remote remote = remote_start(&live, &source, &instances[1]);
    pthread_t device;
    pthread_t keyboard;
    ck_assert(!pthread_create(&device, NULL, run_device, &live) &&
              !pthread_create(&keyboard, NULL, run_keyboard, &live));
    turn_and_reload(&remote);
    atomic_store(&live.should_fade_out, true);
    ck_assert(!pthread_join(device, NULL) && !pthread_join(keyboard, NULL));
    ck_assert_double_eq(get(live.instance->state, 0), RELOADS);
    ck_assert_uint_eq(((State *)live.instance->state)->last_note, MIDDLE_C);
    instance_close(live.instance);
    free(versions.newer);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, no_control_is_lost_and_nothing_races);
}
