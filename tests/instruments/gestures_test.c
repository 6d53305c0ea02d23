// The blocks that stand for a player's breath and arm.
#include "instruments/player.h"

#include <math.h>

static const double *render_signal(const char *signal, size_t frames, double rate) {
    return render_text(FORMAT("(patch () (-> %s (.da)))", signal), (Setup){.frames = frames, .rate = rate})
        .channels[0];
}

START_TEST(ease_lags_by_its_time_and_never_overshoots) {
    const double *const step = render_signal("(.ease 1 10ms)", 9600, 48000);
    double lag = 1 - step[0];
    for (size_t n = 1; n < 9600; n++) {
        ck_assert(step[n] >= step[n - 1] && step[n] <= 1);
        lag += 1 - step[n];
    }
    ck_assert_double_eq_tol(lag, 480, 1e-6);
    ck_assert_double_eq(render_signal("(.ease 1 0)", 3, 48000)[2], 1);
}

START_TEST(a_tongue_lengthens_only_short_gaps) {
    const double *const gate = (const double[]){0, 1, 1, 0, 1, 1, 1, 1, 0, 0, 0, 0, 0.5, 0.25, 1};
    const double expected[] = {0, 1, 1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0.5, 0.25, 1};
    const Sound sound = render_text("(patch () (-> (.tongue (.ad) (/ 2.5 (srate))) (.da)))",
                                    (Setup){.frames = COUNT_OF(expected), .inputs = &gate});
    expect_close(sound.channels[0], expected, COUNT_OF(expected), 0);
}

START_TEST(turbulence_is_as_loud_at_every_rate) {
    const Clip slow = {render_signal("(.turbulence)", 44100, 44100), 44100, 44100};
    const Clip fast = {render_signal("(.turbulence)", 192000, 192000), 192000, 192000};
    ck_assert_double_eq_tol(rms_level(slow), rms_level(fast), 0.5);
}

START_TEST(a_pitch_is_moved_into_a_compass_by_octaves) {
    const double pairs[][2] = {{100, 100}, {440, 440},    {1000, 1000}, {99, 198},
                               {11, 176},  {1001, 500.5}, {9000, 562.5}};
    for (size_t k = 0; k < COUNT_OF(pairs); k++)
        ck_assert_double_eq_tol(*render_signal(FORMAT("(within-compass %g 100 1k)", pairs[k][0]), 1, 0),
                                pairs[k][1], 1e-9);
    ck_assert_double_eq_tol(*render_signal("(detuned 440 -1200)", 1, 0), 220, 1e-9);
    expect_error("(patch () (-> (within-compass 1 100 150) (.da)))", 1, "twice");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, ease_lags_by_its_time_and_never_overshoots);
    tcase_add_test(tests, a_tongue_lengthens_only_short_gaps);
    tcase_add_test(tests, turbulence_is_as_loud_at_every_rate);
    tcase_add_test(tests, a_pitch_is_moved_into_a_compass_by_octaves);
}
