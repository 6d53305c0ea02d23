// Reactances against their impedances, and against the energy that they must keep.
#include "blocks/signal.h"

enum { FRAMES = 4096 };

START_TEST(a_resonator_has_the_same_admittance_in_every_domain) {
    static const char *const loops[] = {
        "(.ser (.R 50) (.L 10m) (.C 1u))", "(.ser (.damper 50) (.mass 10m) (.spring 1M))",
        "(.ser (.Ra 50) (.La 10m) (.Ca 1u))",
        "(.ser (.G 20m) (.L (.var 10m :name \"l\")) (.C (.var 1u :name \"c\")))"};
    const double *const response = impulse_response(loops[_i], FRAMES);
    for (int hz = 500; hz < RATE / 2; hz += 1500) {
        const double complex s = 2 * RATE * I * tan(M_PI * hz / RATE);
        ck_assert_double_lt(cabs(spectrum_at(response, FRAMES, hz) * (50 + s * 10e-3 + 1e6 / s) - 1), 1e-9);
    }
}

// The energy of a trapezoidal reactance is (v + R i)² / R, up to a factor.
START_TEST(no_modulation_pumps_a_lossless_tank) {
    Random random = {.state = 4};
    const double *const x = random_signal(&random, FRAMES);
    const double *const y = random_signal(&random, FRAMES);
    const double *const energy = signal_frames(
        "(let* ((c (* 1u (expt 100 (.ad 0)))) (l (* 10m (expt 100 (.ad 1)))) (cap (.C c)) (coil (.L l)))"
        "  (-> (.imp1) (.par cap coil))"
        "  (flet ((energy (p r) (/ (expt (+ (.voltage p) (* r (.current p))) 2) r)))"
        "    (+ (energy cap (/ 1 2 c (srate))) (energy coil (* 2 l (srate))))))",
        FRAMES, x, y);
    ck_assert_double_gt(energy[0], 0);
    for (size_t n = 1; n < FRAMES; n++)
        ck_assert_double_eq_tol(energy[n] / energy[0], 1, 1e-10);
}

START_TEST(a_knob_may_turn_a_reactance_to_zero) {
    const double *const open = signal_frames("1 (.ser (.R 2) (.C (.var 0 :name \"c\")))", 8, NULL, NULL);
    const double *const shorted = signal_frames("1 (.ser (.R 2) (.L (.var 0 :name \"l\")))", 8, NULL, NULL);
    ck_assert_double_eq_tol(open[7], 0, 1e-12);
    ck_assert_double_eq_tol(shorted[7], 0.5, 1e-12);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_resonator_has_the_same_admittance_in_every_domain, 0, 4);
    tcase_add_test(tests, no_modulation_pumps_a_lossless_tank);
    tcase_add_test(tests, a_knob_may_turn_a_reactance_to_zero);
}
