// Filters against their difference equations and analog prototypes.
#include "blocks/signal.h"

enum { FRAMES = 4096 };

START_TEST(a_fir_gives_its_coefficients_back) {
    static const size_t shapes[][2] = {{1, 1}, {25, 1}, {26, 1}, {3000, 1}, {3000, 500}}; // length, spacing
    double *const expected = new_zeros(FRAMES);
    for (size_t k = 0; k < shapes[_i][0]; k += shapes[_i][1])
        expected[k] = cos((double)k);
    const char *const block =
        FORMAT("(.fir :coeffs (loop for k below %zu collect (if (mod k %zu) 0 (cos k))))", shapes[_i][0],
               shapes[_i][1]);
    expect_close(impulse_response(block, FRAMES), expected, FRAMES, 1e-15);
}

START_TEST(live_coefficients_act_as_in_direct_form_one) {
    Random random = {.state = 2};
    const double *const x = random_signal(&random, FRAMES);
    const double *const c = random_signal(&random, FRAMES);
    double *const y = new_zeros(FRAMES);
    for (size_t n = 0; n < FRAMES; n++) {
        const double past = n ? c[n] * x[n - 1] - c[n] * y[n - 1] : 0;
        y[n] = (x[n] + past - (n >= 3 ? 0.5 * y[n - 3] : 0)) / (3 + c[n]);
    }
    expect_close(signal_frames("(.ad) (.iir :bs (list 1 (.ad 1)) :as (list (+ 3 (.ad 1)) (.ad 1) 0 0.5))",
                               FRAMES, x, c),
                 y, FRAMES, 1e-13);
}

START_TEST(everyday_filters_are_their_warped_prototypes) {
    static const char *const names[] = {"lowpass", "highpass", "bandpass", "allpass"};
    const double *const response = impulse_response(FORMAT("(.%s 3k :q 2)", names[_i]), FRAMES);
    for (int hz = 0; hz < RATE / 2; hz += 1500) {
        const double complex s = I * tan(M_PI * hz / RATE) / tan(M_PI * 3000 / RATE);
        const double complex numerators[] = {1, s * s, s / 2, s * s - s / 2 + 1};
        ck_assert_double_lt(cabs(spectrum_at(response, FRAMES, hz) - numerators[_i] / (s * s + s / 2 + 1)),
                            1e-10);
    }
}

START_TEST(a_resonant_filter_survives_wild_modulation) {
    Random random = {.state = 3};
    const double *const x = random_signal(&random, FRAMES);
    const double *const out = signal_frames("(.ad) (.lowpass (* 40k (.ad 1)) :q (* 50 (.ad)))", FRAMES, x,
                                            random_signal(&random, FRAMES));
    for (size_t n = 0; n < FRAMES; n++)
        ck_assert_double_lt(fabs(out[n]), 50);
}

START_TEST(the_integrator_and_the_dc_blocker_are_first_order) {
    const double *const ramp = signal_frames("2 (.integ)", 100, NULL, NULL);
    ck_assert_double_eq_tol(ramp[99], 2 * 99.5 / RATE, 1e-15);
    const double *const response = impulse_response("(.dc-block 100)", FRAMES);
    ck_assert_double_lt(cabs(spectrum_at(response, FRAMES, 0)), 1e-12);
    ck_assert_double_eq_tol(cabs(spectrum_at(response, FRAMES, 100)), sqrt(0.5), 1e-4);
    ck_assert_double_eq_tol(cabs(spectrum_at(response, FRAMES, RATE / 2.0)), 1, 1e-12);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_fir_gives_its_coefficients_back, 0, 5);
    tcase_add_test(tests, live_coefficients_act_as_in_direct_form_one);
    tcase_add_loop_test(tests, everyday_filters_are_their_warped_prototypes, 0, 4);
    tcase_add_test(tests, a_resonant_filter_survives_wild_modulation);
    tcase_add_test(tests, the_integrator_and_the_dc_blocker_are_first_order);
}
