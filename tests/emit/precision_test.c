// What `--precision float` keeps of the sound.
#include "harness/harness.h"

enum { FRAMES = 12000 };

static const struct {
    const char *text;
    double tolerance;
} patches[] = {
    {"(patch ((c (.C 1u))) (.par (.E (.ad) 1k) c) (-> (.voltage c) (.da)))", 2e-6},
    {"(patch ((c (.C 47n))) (.par (.E (* 9 (.ad)) 4k7) c (.diode-pair)) (-> (.voltage c) (.da)))", 1e-5},
    {"(patch () (-> (.ad) (.ser (.modal :modes '((100 50 1) (1k 500 1) (9k 500 1)))) (.da)))", 1e-3},
    // A ring on a weak spring swings slowly, so that its displacement is far larger than one frame's change.
    {"(patch ((g (.graph :edges '((0 0 60)) :spacing 0.02 :stiffness 7 :speed 150 :hf-loss 1m :mass 2m)))"
     " (.ser (at g 0) (.mass 1m) (.spring 20)) (-> (.imp1) (.lowpass 5k) (.ser (at g :point 7)))"
     " (-> (.velocity (at g :point 22)) (.da)))",
     2e-3},
};

START_TEST(floats_stay_close_to_doubles) {
    Random random = {.state = 3};
    Setup setup = {FRAMES, .inputs = (const double *[]){random_signal(&random, FRAMES)}};
    const Sound exact = render_text(patches[_i].text, setup);
    setup.is_single_precision = true;
    const Sound rounded = render_text(patches[_i].text, setup);
    expect_close(rounded.channels[0], exact.channels[0], FRAMES, patches[_i].tolerance);
    ck_assert_int_eq(rounded.unconverged, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, floats_stay_close_to_doubles, 0, COUNT_OF(patches));
}
