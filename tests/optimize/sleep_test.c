// What has died away sleeps, wakes to the frame, and what only seems still does not sleep.
#include "optimize/agreement.h"

enum { FRAMES = 50000, QUIET = 39000, WAKE = 40001 };
#define TOLERANCE 1e-8

#define MODES "(.modal :modes (loop for k from 1 to 24 collect (list (* 375 k) (* 8 k) 0.05)))"
#define PLUCKS(loss, length)                                                                                 \
    "(loop for key from 60 to 79 sum"                                                                        \
    "  (let ((echo (.delay :length (+ " length " key))) (touch (.midi-key key)))"                            \
    "    (-> (tanh (+ (max 0 (- touch (-> touch (.d)))) (* " loss " echo))) echo)"                           \
    "    (* echo (+ 1 touch) (- 2 touch))))"

static const double *const *two_pulses(void) {
    double *const pulses = new_zeros(FRAMES);
    const double **const inputs = NEW(test_context(), const double *);
    for (size_t n = 4000; n < 4100; n++) // over the first look, which so sees the peak
        pulses[n] = 1;
    pulses[WAKE] = 1e-3;
    *inputs = pulses;
    return inputs;
}

// Awake, the tail would still be far above the smallest number.
static void expect_asleep(Sound sound) {
    ck_assert_double_eq(sound.channels[0][QUIET], 0);
}

START_TEST(a_resonator_sleeps_until_its_input_moves) {
    expect_asleep(expect_tuned_as_plain("(patch () (-> (.ad) (.ser " MODES ") (.da)))", "asleep when silent",
                                        (Setup){.frames = FRAMES, .inputs = two_pulses()}, TOLERANCE));
}
END_TEST

START_TEST(a_lattice_sleeps_until_a_knob_moves) {
    const Change changes[] = {
        {"force", 1, 4000, false}, {"force", 0, 4050, false}, {"force", 0.5, WAKE, false}, {0}};
    expect_asleep(expect_tuned_as_plain(
        "(patch ((force (.var 0)) (skin (.grid 6 6 :spacing 0.01 :speed 300 :loss 150 :mass 1e-4)))"
        "  (-> force (.ser (at skin 2 3)) (.da)))",
        "asleep when silent", (Setup){.frames = FRAMES, .changes = changes}, TOLERANCE));
}
END_TEST

START_TEST(a_steady_output_is_held) {
    const Sound sound = expect_tuned_as_plain(
        "(patch () (-> (loop for key from 60 to 79 sum"
        "  (-> (+ (/ key 100) (.midi-key key)) (.lowpass (* 5 key)) (.tanh))) (.da)))",
        "asleep when silent",
        (Setup){.frames = FRAMES, .messages = (const Message[]){{WAKE, {0x90, 70, 99}}, {0}}}, TOLERANCE);
    ck_assert_double_gt(sound.channels[0][QUIET], 1);
}
END_TEST

START_TEST(voices_sleep_and_wake_one_by_one) {
    const Message notes[] = {
        {4000, {0x90, 60, 99}}, {4000, {0x90, 71, 50}}, {20000, {0x90, 65, 70}}, {WAKE, {0x90, 60, 9}}, {0}};
    expect_tuned_as_plain("(patch () (-> " PLUCKS("0.7", "0") " (.da)))",
                          "voices side by side in vector lanes, asleep",
                          (Setup){.frames = FRAMES, .messages = notes}, TOLERANCE);
}
END_TEST

START_TEST(a_pulse_on_its_way_through_a_delay_keeps_it_awake) {
    const Sound sound = expect_tuned_as_plain(
        "(patch () (-> " PLUCKS("0.7", "13000") " (.da)))", "asleep when silent",
        (Setup){.frames = FRAMES, .messages = (const Message[]){{0, {0x90, 60, 99}}, {0}}}, TOLERANCE);
    ck_assert_double_gt(sound.channels[0][2 * 13060], 0.1);
}
END_TEST

// Each pulse comes two frames before a look, so three looks in a row find the same.
START_TEST(an_input_that_moves_between_looks_keeps_it_awake) {
    const double pulses[400] = {[59] = 1, [126] = 1, [197] = 1};
    expect_tuned_as_plain(
        "(patch ((x (.ad))) (-> (loop for k from 2 to 41 sum (-> (tanh (* k x)) (.d) (.d) (.tanh))) (.da)))",
        "asleep when silent", (Setup){.frames = COUNT_OF(pulses), .inputs = (const double *[]){pulses}},
        TOLERANCE);
}
END_TEST

// Its period of 128 frames divides every round number of frames.
START_TEST(a_lossless_oscillation_is_not_taken_for_rest) {
    expect_tuned_as_plain(
        "(patch () (-> (loop for k from 1 to 24 sum (tanh (.sin-osc :freq (* 375 k)))) (.da 0)))",
        "asleep when silent", (Setup){.frames = FRAMES}, TOLERANCE);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_resonator_sleeps_until_its_input_moves);
    tcase_add_test(tests, a_lattice_sleeps_until_a_knob_moves);
    tcase_add_test(tests, a_steady_output_is_held);
    tcase_add_test(tests, voices_sleep_and_wake_one_by_one);
    tcase_add_test(tests, a_pulse_on_its_way_through_a_delay_keeps_it_awake);
    tcase_add_test(tests, an_input_that_moves_between_looks_keeps_it_awake);
    tcase_add_test(tests, a_lossless_oscillation_is_not_taken_for_rest);
}
