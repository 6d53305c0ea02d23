// The nonlinear solver on circuits that are hard for it, and what it does when there is no root.
#include "spice.h"

#include <math.h>

enum { RATE = 48000, FRAMES = 2000 };

static Sound render(const char *form, const double *input, Setup setup) {
    setup.frames = FRAMES;
    setup.inputs = &input;
    return render_text(FORMAT("(patch () (-> %s (.da)))", form), setup);
}

// The clipper's equation for one frame, by bisection.
static double clipper_root(double input, double history) {
    double low = -3;
    double high = 3;
    for (int round = 0; round < 200; round++) {
        const double v = (low + high) / 2;
        const double excess =
            (v - input) / 4700 + 2 * 47e-9 * RATE * v - history + 5.04e-9 * sinh(v / 25.85e-3);
        *(excess > 0 ? &high : &low) = v;
    }
    return low;
}

// Each form takes another path through the solver.
static const char *const clippers[] = {
    "(.par (.E (.ad) 4k7) (.C 47n) (.diode-pair))",
    "(.par (.E (.ad) 4k7) (.C 47n) (.diode) (.flip (.diode)))",
    "(.par (.E (.ad) 4k7) (.C 47n) (.ser (.diode-pair :vt 12.925m) (.diode-pair :vt 12.925m)))",
    "(.par (.E (.ad) 4k7) (.C 47n) (.nl-law 1 (lambda (v i) (list (- i (* 5.04n (sinh (/ v 25.85m))))))))",
};

START_TEST(a_clipper_is_exact_at_any_level) {
    Random random = {.state = 2};
    for (int decade = -4; decade <= 6; decade += 2) {
        double *const input = two_tones(pow(10, decade), RATE, FRAMES);
        double expected[FRAMES];
        double history = 0;
        for (size_t n = 0; n < FRAMES; n++) {
            input[n] = n < FRAMES / 2 ? input[n] : pow(10, decade) * random_between(&random, -1, 1);
            expected[n] = clipper_root(input[n], history);
            history = 4 * 47e-9 * RATE * expected[n] - history;
        }
        const Sound sound = render(clippers[_i], input, (Setup){0});
        ck_assert_int_eq(sound.unconverged, 0);
        expect_close(sound.channels[0], expected, FRAMES, 1e-6);
    }
}
END_TEST

// At 0, the law of a diode pair has no curvature, so a second-order estimate sees no error in the first step.
START_TEST(a_step_from_an_inflection_is_exact) {
    const Sound sound = render("(let ((d (.diode-pair))) (.ser (.J 1n) d (.diode-pair :n 2)) (.voltage d))",
                               NULL, (Setup){0});
    ck_assert_double_eq_tol(sound.channels[0][0], -25.85e-3 * asinh(1 / 5.04), 1e-10);
}
END_TEST

// It flips where its branch of solutions ends and nowhere else, however noisy the input.
START_TEST(a_schmitt_trigger_keeps_its_hysteresis) {
    Random random = {.state = 3};
    double input[FRAMES];
    for (size_t n = 0; n < FRAMES; n++)
        input[n] = n ? 6.5 * sin(0.02 * (double)n) + _i * random_between(&random, -1, 1) : 9;
    const Sound sound = render(
        "(with-nodes (plus minus out) (wire (.E (.ad)) minus gnd) (wire (.opamp :rail 12) plus minus out)"
        "  (wire (.R 10k) out plus) (wire (.R 10k) plus gnd) (.voltage out))",
        input, (Setup){0});
    ck_assert_int_eq(sound.unconverged, 0);
    double expected = -12;
    for (size_t n = 1; n < FRAMES; n++) {
        const bool is_on_the_edge = fabs(fabs(input[n]) - 6) < 0.003;
        expected = is_on_the_edge       ? copysign(12, sound.channels[0][n])
                   : fabs(input[n]) > 6 ? copysign(12, -input[n])
                                        : expected;
        ck_assert_msg(is_on_the_edge || fabs(sound.channels[0][n] - expected) < 1e-6, "frame %zu is %g", n,
                      sound.channels[0][n]);
    }
}
END_TEST

START_TEST(a_transistor_trigger_flips_within_a_frame) {
    const Sound sound =
        render("(with-nodes (v b1 c1 b2 c2 e) (wire (.E 9) v gnd)"
               "  (wire (.E (+ 2.5 (.sin-osc :freq 240 :ampl 2.4)) 1k) b1 gnd)"
               "  (wire (.bjt) c1 b1 e) (wire (.R 3k3) v c1) (wire (.R 10k) c1 b2) (wire (.R 15k) b2 gnd)"
               "  (wire (.bjt) c2 b2 e) (wire (.R 2k2) v c2) (wire (.R 1k) e gnd) (.voltage c2))",
               NULL, (Setup){0});
    ck_assert_int_eq(sound.unconverged, 0);
    size_t leaps = 0;
    for (size_t n = 1; n < FRAMES; n++)
        leaps += fabs(sound.channels[0][n] - sound.channels[0][n - 1]) > 3;
    ck_assert_uint_eq(leaps, 2 * FRAMES * 240 / RATE);
}
END_TEST

// Each half of the period is R C ln((2 V - vbe) / (V - vbe)), with vbe about 0.65 V.
START_TEST(a_multivibrator_runs_at_its_period) {
    const Sound sound = render(
        "(with-nodes (v c1 c2 b1 b2) (wire (.E 9) v gnd)"
        "  (wire (.R 1k) v c1) (wire (.R 47k) v b1) (wire (.C 47n) c1 b2) (wire (.bjt) c1 b1 gnd)"
        "  (wire (.R 1k1) v c2) (wire (.R 47k) v b2) (wire (.C 47n :initial 5) c2 b1) (wire (.bjt) c2 b2 gnd)"
        "  (.voltage c1))",
        NULL, (Setup){0});
    ck_assert_int_eq(sound.unconverged, 0);
    double edges = 0;
    for (size_t n = 1; n < FRAMES; n++)
        edges += (sound.channels[0][n - 1] < 4.5) != (sound.channels[0][n] < 4.5);
    ck_assert_double_eq_tol(edges, FRAMES / (RATE * 47e3 * 47e-9 * log(17.35 / 8.35)), 2);
}
END_TEST

// The mass sticks until the force exceeds the friction, and then gathers speed from the excess.
START_TEST(dry_friction_finds_its_root_in_the_jump) {
    double input[FRAMES];
    double expected[FRAMES];
    for (size_t n = 0; n < FRAMES; n++) {
        input[n] = n < FRAMES / 2 ? sin(0.01 * (double)n) * 0.9 : 3;
        expected[n] = n < FRAMES / 2 ? 0 : ((double)n - FRAMES / 2.0 + 0.5) * 2 / (0.01 * RATE);
    }
    const Sound sound =
        render("(.ser (.E (- (.ad))) (.mass 0.01) (.nl-law 1 (lambda (f v) (list (- f (if (< v 0) -1 1))))))",
               input, (Setup){0});
    ck_assert_int_eq(sound.unconverged, 0);
    expect_close(sound.channels[0], expected, FRAMES, 1e-6);
}
END_TEST

// v + v² = x has no root below x = -1/4.
#define ROOTLESS "(.par (.E (.ad) 1) (.nl-resistor (lambda (v) (* v v))))"

START_TEST(frames_without_a_root_are_counted_and_survived) {
    double input[FRAMES];
    for (size_t n = 0; n < FRAMES; n++)
        input[n] = n >= 100 && n < 150 ? -1 : 2;
    const Sound sound = render(ROOTLESS, input, (Setup){.is_plain = _i});
    ck_assert_int_eq(sound.unconverged, 50);
    for (size_t n = 150; n < FRAMES; n++)
        ck_assert_double_eq_tol(sound.channels[0][n] * (1 + sound.channels[0][n]), 2, 1e-9);
}
END_TEST

START_TEST(render_reports_frames_that_did_not_converge) {
    write_file("rootless.blk",
               "(patch () (-> (.par (.E (- (.imp1)) 1) (.nl-resistor (lambda (v) (* v v)))) (.da)))");
    expect_contains(RUN_OK(BLOCKC, "render", "rootless.blk", "-n", "9", "-o", "-").err,
                    "did not converge in 1 frame");
}
END_TEST

START_TEST(a_delay_separates_nonlinearities) {
    write_file("apart.blk", "(patch ((line (.w-line :length 3))) (.par (.E (.ad) 1) (.diode) (port line 0))"
                            "  (-> (.par (.diode) (port line 1)) (.da)))");
    ck_assert_uint_eq(occurrences(RUN_OK(BLOCKC, "info", "apart.blk").out, "for 1 nonlinear port"), 2);
}
END_TEST

START_TEST(info_tells_trees_from_rigid_cores) {
    write_file("ladder.blk",
               "(patch () (with-nodes (a b c) (wire (.E (.ad)) a gnd) (wire (.R 1) a b) (wire (.R 1) b c)"
               "  (wire (.C 1) a c) (wire (.C 1) c gnd) (-> (.voltage b) (.da))))");
    const char *const ladder = RUN_OK(BLOCKC, "info", "ladder.blk").out;
    ck_assert_msg(strstr(ladder, "a tree") && !strstr(ladder, "rigid"), "%s", ladder);
    expect_contains(RUN_OK(BLOCKC, "info", SOURCE_DIR "/patches/circuits/tone-stack.blk").out,
                    "a rigid core");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_clipper_is_exact_at_any_level, 0, COUNT_OF(clippers));
    tcase_add_loop_test(tests, a_schmitt_trigger_keeps_its_hysteresis, 0, 3);
    tcase_add_test(tests, a_step_from_an_inflection_is_exact);
    tcase_add_test(tests, a_transistor_trigger_flips_within_a_frame);
    tcase_add_test(tests, a_multivibrator_runs_at_its_period);
    tcase_add_test(tests, dry_friction_finds_its_root_in_the_jump);
    tcase_add_loop_test(tests, frames_without_a_root_are_counted_and_survived, 0, 2);
    tcase_add_test(tests, render_reports_frames_that_did_not_converge);
    tcase_add_test(tests, a_delay_separates_nonlinearities);
    tcase_add_test(tests, info_tells_trees_from_rigid_cores);
}
