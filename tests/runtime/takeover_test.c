// When a render gives faster code the chance to take over. The slow code here writes 0, and the fast code 1.
#include "harness/harness.h"
#include "runtime/render.h"

enum { FRAMES = 3000 };

static int reset(void *state) {
    (void)state;
    return 0;
}

static int init(void *state, double rate) {
    (void)rate;
    return reset(state);
}

static long unconverged(const void *state) {
    (void)state;
    return 0;
}

static int fill(double *samples, int frames, double value) {
    for (int k = 0; k < frames; k++)
        samples[k] = value;
    return 0;
}

static int process_slowly(void *state, const double *const *in, double *const *out, int frames) {
    (void)state, (void)in;
    return fill(out[0], frames, 0);
}

static int process_fast(void *state, const double *const *in, double *const *out, int frames) {
    (void)state, (void)in;
    return fill(out[0], frames, 1);
}

typedef struct Engines {
    Patch slow, fast;
    int refusals; // before the fast code is ready
} Engines;

static const Patch *load(void *data, double rate) {
    (void)rate;
    return &((Engines *)data)->slow;
}

static const Patch *improve(void *data, double seconds_left) {
    (void)seconds_left;
    Engines *const engines = data;
    return engines->refusals-- == 0 ? &engines->fast : NULL;
}

START_TEST(the_chances_come_after_one_frame_and_then_at_each_doubling) {
    const Patch slow = {.output_count = 1,
                        .init = init,
                        .reset = reset,
                        .process = process_slowly,
                        .unconverged = unconverged};
    Engines engines = {slow, slow, .refusals = _i};
    engines.fast.process = process_fast;
    const RunOptions options = {.output_path = "a.csv", .length_unit = LENGTH_IN_FRAMES, .length = FRAMES};
    ck_assert(render(&options, &(PatchSource){.load = load, .improve = improve, .data = &engines}) ==
              STATUS_OK);
    const Sound sound = parse_csv(read_file("a.csv", NULL));
    ck_assert_uint_eq(sound.frames, FRAMES);
    double expected[FRAMES] = {0};
    fill(expected + (1 << _i), FRAMES - (1 << _i), 1);
    expect_close(sound.channels[0], expected, FRAMES, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_chances_come_after_one_frame_and_then_at_each_doubling, 0, 12);
}
