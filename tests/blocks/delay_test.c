// Delays against shifted signals and polynomials, which Lagrange interpolation reproduces exactly.
#include "blocks/signal.h"

enum { FRAMES = 200, SETTLED = 30 };

static const struct {
    const char *block;
    size_t frames;
} whole[] = {
    {"(.d)", 1},
    {"(.dn 0)", 0},
    {"(.dn 17)", 17},
    {"(.dn (/ (srate) 1k))", 48},
    {"(.delay :length 1 :order 5)", 1},
    {"(.delay :time 1/48000 :order 5)", 1},
    {"(.delay :time 1/48000 :order 'allpass)", 1},
    {"(.delay :time 1ms :max-time 1)", 48},
    {"(.delay :length 6.6 :order 0)", 7},
    {"(.delay :length (.var 0 :name \"n\") :max-length 9)", 2},
    {"(.delay :length (.var 99 :name \"n\") :max-length 9 :order 5)", 9},
};

START_TEST(whole_delays_are_exact) {
    double expected[FRAMES] = {0};
    expected[whole[_i].frames] = 1;
    const char *const patch = FORMAT("(patch () (-> (.imp1) %s (.da)))", whole[_i].block);
    expect_close(render_text(patch, (Setup){.frames = FRAMES}).channels[0], expected, FRAMES, 1e-15);
    expect_close(render_text(patch, (Setup){.frames = FRAMES, .has_free_rate = true}).channels[0], expected,
                 FRAMES, 1e-15);
}

START_TEST(a_moving_delay_reproduces_polynomials_of_its_order) {
    const int order = 2 * _i + 1;
    Random random = {.state = 1};
    double x[FRAMES];
    double length[FRAMES];
    double expected[FRAMES];
    for (size_t n = 0; n < FRAMES; n++) {
        x[n] = pow((double)n - 100, order);
        length[n] = random_between(&random, -2, 25);
        expected[n] = pow((double)n - fmin(fmax(length[n], _i + 1), 20.5) - 100, order);
    }
    const double *const out = signal_frames(
        FORMAT("(.ad) (.delay :length (.ad 1) :max-length 20.5 :order %d)", order), FRAMES, x, length);
    expect_close(out + SETTLED, expected + SETTLED, FRAMES - SETTLED, 1e-13);
}

START_TEST(the_taps_lie_around_the_length) {
    const double expected[] = {0, 0, 0, -1.0 / 16, 9.0 / 16, 9.0 / 16, -1.0 / 16, 0};
    expect_close(impulse_response("(.delay :length 4.5)", 8), expected, 8, 1e-15);
}

START_TEST(the_allpass_keeps_every_level_and_delays_the_bass_by_its_length) {
    const double *const response = impulse_response("(.delay :length 7.3 :order 'allpass)", FRAMES);
    for (int hz = 1000; hz < RATE / 2; hz += 4000)
        ck_assert_double_eq_tol(cabs(spectrum_at(response, FRAMES, hz)), 1, 1e-12);
    ck_assert_double_eq_tol(-carg(spectrum_at(response, FRAMES, 10)) / (2 * M_PI * 10 / RATE), 7.3, 1e-6);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, whole_delays_are_exact, 0, COUNT_OF(whole));
    tcase_add_loop_test(tests, a_moving_delay_reproduces_polynomials_of_its_order, 0, 3);
    tcase_add_test(tests, the_taps_lie_around_the_length);
    tcase_add_test(tests, the_allpass_keeps_every_level_and_delays_the_bass_by_its_length);
}
