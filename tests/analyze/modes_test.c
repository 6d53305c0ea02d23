// `blockc modes` on circuits, resonators and delay loops. Graphs and grids have their own tests.
#include "analyze/study.h"

#include <complex.h>
#include <math.h>

#define MODES(...) parse_csv(STUDY("modes", __VA_ARGS__).out)

// `pole` is that of one step at `rate`.
static void expect_mode(Sound table, size_t row, double complex pole, double rate) {
    const double hz = fabs(carg(pole)) * rate / (2 * M_PI);
    const double decay = -log(cabs(pole)) * rate;
    ck_assert_uint_lt(row, table.frames);
    ck_assert_double_eq_tol(table.channels[0][row], hz, 1e-6);
    ck_assert_double_eq_tol(table.channels[1][row] * decay / log(1000), 1, 1e-6);
    ck_assert_double_eq_tol(table.channels[2][row], M_PI * hz / decay, 1e-6 * (1 + fabs(hz / decay)));
}

static double complex bilinear(double complex s, double rate) {
    return (2 * rate + s) / (2 * rate - s);
}

static double complex oscillator(double mass, double resistance, double stiffness, double rate) {
    const double loss = resistance / (2 * mass);
    return bilinear(-loss + csqrt(loss * loss - stiffness / mass), rate);
}

START_TEST(an_oscillator_has_one_mode_at_any_rate) {
    const char *const patch =
        "(patch ((k (.var 1))) (with-rate %d (.ser (.mass 0.01) (.spring k) (.damper 0.3))))";
    const Outcome outcome = STUDY("modes", FORMAT(patch, 1 + 2 * _i), "--set", "k=4e5", "-r", "44k1");
    const double rate = 44100.0 * (1 + 2 * _i);
    expect_contains(outcome.out, "frequency_hz,decay_t60_s,q\n");
    ck_assert_uint_eq(parse_csv(outcome.out).frames, 1);
    expect_mode(parse_csv(outcome.out), 0, oscillator(0.01, 0.3, 4e5, rate), rate);
}
END_TEST

START_TEST(a_plain_decay_has_no_frequency) {
    expect_mode(MODES("(patch () (-> (.ad) (.par (.R 1k) (.C 1u)) (.da)))"), 0, bilinear(-1000, RATE), RATE);
}
END_TEST

START_TEST(a_lossless_mode_lasts_and_an_active_one_grows) {
    const char *const patch = "(patch () (-> (.ad) (.ser (.L 10m) (.C 1u) %s) (.da)))";
    expect_contains(STUDY("modes", FORMAT(patch, "")).out, ",inf,inf\n");
    const Sound table =
        MODES(FORMAT(patch, "(.nl-inductor (lambda (flux) (* 100 flux))) (.nl-resistor #'-)"));
    expect_mode(table, 0, oscillator(0.02, -1, 1e6, RATE), RATE);
    ck_assert_double_lt(table.channels[1][0], 0);
}
END_TEST

// N equal masses between two walls, joined by springs.
START_TEST(a_chain_has_a_mode_for_each_mass) {
    const char *const patch =
        "(defun chain (n)\n"
        "  (if (= n 0) (.spring 1e5)\n"
        "      (.par (.spring 1e5) (.ser (.mass 0.01) (.damper 0.05) (chain (- n 1))))))\n"
        "(patch () (-> (.ad) (chain 12) (.da)))";
    const Sound table = MODES(patch);
    const size_t first = table.frames - 12;
    ck_assert_uint_le(first, 1); // the springs' common tension, which stays as it is
    for (size_t p = 0; p < 12; p++)
        expect_mode(table, first + p,
                    oscillator(0.01, 0.05, 4e5 * pow(sin((double)(p + 1) * M_PI / 26), 2), RATE), RATE);
}
END_TEST

START_TEST(a_bank_gives_back_its_audible_modes) {
    const Sound table =
        MODES("(patch () (-> (.ad) (.ser (.modal :modes '((900 50 1) (30k 9 1) (200 700 2)))) (.da)))");
    const double angles[] = {2 * M_PI * 200 / RATE, 2 * M_PI * 900 / RATE};
    ck_assert_uint_eq(table.frames, 2);
    expect_mode(table, 0, (1 - angles[0] / 1400) * cexp(angles[0] * I), RATE);
    expect_mode(table, 1, (1 - angles[1] / 100) * cexp(angles[1] * I), RATE);
}
END_TEST

START_TEST(a_delay_loop_has_its_harmonics) {
    const int length = _i ? 4800 : 48;
    const char *const patch = "(patch ((sum (.thru))) (-> (.ad) sum (.da) (.dn %d) (.coeff 0.9) sum))";
    const Sound table = MODES(FORMAT(patch, length), "--count", "10");
    ck_assert_uint_eq(table.frames, 11);
    for (size_t k = 0; k < table.frames; k++)
        expect_mode(table, k, cexp((log(0.9) + 2 * M_PI * (double)k * I) / length), RATE);
}
END_TEST

// Under 8 N the spring 1e9 x³ gives way by 2 mm, where its stiffness is 12000 N/m.
START_TEST(a_nonlinear_patch_has_the_modes_of_its_operating_point) {
    const char *const patch = "(patch :start 'dc () (-> 8 (.ser (.mass 0.01) (.damper 0.1) (.nl-capacitor "
                              "(lambda (x) (* 1e9 x x x)))) (.da)))";
    expect_mode(MODES(patch), 0, oscillator(0.01, 0.1, 12000, RATE), RATE);
}
END_TEST

START_TEST(generators_and_plain_delays_have_no_modes) {
    const char *const patch = "(patch () (-> (+ (.sin-osc :freq 100) (.noise) (.ad)) (.dn 40) (.da)))";
    ck_assert_uint_eq(MODES(patch).frames, 0);
    expect_failure(RUN(BLOCKC, "modes", saved(patch), "-o", "modes.svg"), 1, "no mode that oscillates");
}
END_TEST

START_TEST(feedback_in_a_slower_region_is_left_out_with_a_warning) {
    expect_contains(STUDY("modes", "(patch () (-> (.ad) (with-rate 1/8 (.lowpass 50)) (.da)))").err,
                    "left out");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_oscillator_has_one_mode_at_any_rate, 0, 2);
    tcase_add_test(tests, a_plain_decay_has_no_frequency);
    tcase_add_test(tests, a_lossless_mode_lasts_and_an_active_one_grows);
    tcase_add_test(tests, a_chain_has_a_mode_for_each_mass);
    tcase_add_test(tests, a_bank_gives_back_its_audible_modes);
    tcase_add_loop_test(tests, a_delay_loop_has_its_harmonics, 0, 2);
    tcase_add_test(tests, a_nonlinear_patch_has_the_modes_of_its_operating_point);
    tcase_add_test(tests, generators_and_plain_delays_have_no_modes);
    tcase_add_test(tests, feedback_in_a_slower_region_is_left_out_with_a_warning);
}
