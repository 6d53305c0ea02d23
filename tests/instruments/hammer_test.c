// The hammer against the laws of a collision, and the small blocks that instruments are built with.
#include "instruments/player.h"

#include <math.h>

enum { RATE = 48000 };

static double impulse_of(const double *force, size_t count) {
    double sum = 0;
    for (size_t n = 0; n < count; n++)
        sum += force[n] / RATE;
    return sum;
}

// It holds even where the contact is over within a frame.
START_TEST(a_free_mass_leaves_as_from_an_elastic_collision) {
    Random random = {.state = 6 + (uint64_t)_i};
    const double speed = random_log_between(&random, 0.05, 20);
    const double mass = random_log_between(&random, 1e-3, 0.1);
    const double target = mass * random_between(&random, 1, 10);
    const char *const text =
        FORMAT("(patch ((target (.mass %.17g)))"
               " (.par (.hammer :speed %.17g :mass %.17g :stiffness %g :exponent %g) target)"
               " (-> (.velocity target) (.da)))",
               target, speed, mass, random_log_between(&random, 1e10, 1e14), random_between(&random, 1, 2.5));
    const Sound sound = render_text(text, (Setup){.frames = 500});
    const double expected = 2 * speed * mass / (mass + target);
    ck_assert_int_eq(sound.unconverged, 0);
    ck_assert_double_eq_tol(sound.channels[0][499], expected, 1e-6 * expected);
}
END_TEST

// Against a wall, a linear felt gives half a sine of height `speed sqrt(stiffness mass)`.
START_TEST(each_throw_gives_the_same_half_sine) {
    const Sound sound =
        render_text("(patch ((hit (.trig)) (hammer (.hammer :mass 0.01 :stiffness 1e4 :exponent 1)))"
                    " (.par hammer (.open)) (-> hit hammer (.da)))",
                    (Setup){2000, .changes = CHANGES({"hit", 2, .frame = 0}, {"hit", 2, .frame = 1000})});
    double expected[1000] = {0};
    for (size_t n = 3; n < 3 + 151; n++)
        expected[n] = 20 * sin(1000 * ((double)n - 2.5) / RATE);
    expect_close(sound.channels[0], expected, 1000, 2e-3);
    expect_close(sound.channels[0] + 1000, sound.channels[0], 1000, 1e-6);
    ck_assert_double_eq_tol(impulse_of(sound.channels[0], 1000), 2 * 0.01 * 2, 1e-7);
}
END_TEST

START_TEST(a_speed_that_stays_above_zero_throws_once) {
    const Sound sound = render_text(
        "(patch ((speed (.var 1)) (hammer (.hammer :speed speed :mass 0.01)))"
        " (.par hammer (.open)) (-> hammer (.da)))",
        (Setup){4000, .changes = CHANGES({"speed", 3, .frame = 1000}, {"speed", -1, .frame = 2000})});
    ck_assert_double_eq_tol(impulse_of(sound.channels[0], 4000), 2 * 0.01, 1e-7);
}
END_TEST

START_TEST(a_string_damper_gives_its_decay_time) {
    const Sound sound =
        render_text("(patch ((wire (.string :freq 200 :decay 1000 :impedance 3 :nut t)))"
                    " (.par (port wire 1) (.string-damper 1 :freq 200 :impedance 3 :decay 0.3))"
                    " (-> (.imp1) (.ser (port wire 0))) (-> wire (.da)))",
                    (Setup){.frames = RATE / 5});
    const Clip clip = {sound.channels[0], sound.frames, RATE};
    const double early = peak_near(spectrum_of(clip_between(clip, 0.05, 0.1)), 200, 50).level;
    const double late = peak_near(spectrum_of(clip_between(clip, 0.15, 0.2)), 200, 50).level;
    ck_assert_double_eq_tol(early - late, 20, 0.1);
}
END_TEST

START_TEST(a_ringing_mode_has_its_mass_and_decay_time) {
    const Sound sound = render_text(
        "(patch () (-> (.imp1 48000) (.ser (.modal :modes (list (ringing-mode 1000 0.3 4)))) (.da)))",
        (Setup){.frames = RATE / 10 + 1});
    ck_assert_double_eq_tol(fabs(sound.channels[0][RATE / 10]), 0.1 / 4, 1e-4);
}
END_TEST

START_TEST(the_small_blocks_follow_their_formulas) {
    const Sound sound =
        render_text("(patch ((x (.var 1)))"
                    " (-> x (.slew :rise (/ 4 (srate)) :fall (/ 2 (srate))) (.da 0))"
                    " (-> (- x 0.5) (.coeff 2) (.soft-clip 0.5) (.da 1))"
                    " (-> (scaled (* 20 x) 5 1  10 4  30 16) (.da 2)))",
                    (Setup){8, .changes = CHANGES({"x", 0.3, .frame = 5}, {"x", 0, .frame = 7})});
    expect_close(sound.channels[0], (const double[]){0.25, 0.5, 0.75, 1, 1, 0.5, 0.3, 0}, 8, 1e-12);
    expect_close(sound.channels[1] + 4, (const double[]){0.75, -0.4, -0.4, -0.75}, 4, 1e-12);
    expect_close(sound.channels[2] + 4, (const double[]){8, pow(4, 0.2), pow(4, 0.2), 1}, 4, 1e-12);
}
END_TEST

// Twice full scale comes out as a sine, where a clipper would give a third harmonic about 13 dB down.
START_TEST(a_limiter_turns_a_loud_tone_down_and_recovers) {
    const Sound sound =
        render_text("(patch ((level (.var 2)) (tone (.sin-osc :freq 500 :ampl level)))"
                    " (-> tone (.limiter :release 0.1) (.da 0)) (-> tone (.da 1)))",
                    (Setup){RATE / 4, .changes = CHANGES({"level", 0.6, .frame = RATE / 10})});
    const Clip loud = {sound.channels[0], RATE / 10, RATE};
    const Spectrum spectrum = spectrum_of(loud);
    ck_assert_double_eq_tol(peak_level(loud), 20 * log10(0.7 + 0.3 * 1.3 / 1.6), 1e-6);
    ck_assert_double_lt(peak_near(spectrum, 1500, 50).level, peak_near(spectrum, 500, 50).level - 50);
    expect_close(sound.channels[0] + 11000, sound.channels[1] + 11000, 1000, 1e-15);
}
END_TEST

START_TEST(mistakes_point_at_the_users_line) {
    expect_error("(patch ()\n (.par (.hammer :mass 0) (.mass 1)))", 2, "above 0 kg");
    expect_error("(patch ()\n (.par (.hammer :stiffness -1) (.mass 1)))", 2, "stiffness");
    expect_error("(patch ()\n (.par (.hammer) (.C 1u)))", 2, "mechanical");
    expect_error("(patch ()\n (-> 1 (.limiter :knee 1) (.da)))", 2, "between 0 and 1");
    expect_error("(patch ()\n (-> (scaled 60 21 1 108) (.da)))", 2, "followed by a value");
    expect_error("(patch ()\n (-> (scaled 60 21 1 108 0) (.da)))", 2, "above 0");
    expect_error("(patch ()\n (-> (scaled 60 108 1 21 2) (.da)))", 2, "rising order");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_free_mass_leaves_as_from_an_elastic_collision, 0, 8);
    tcase_add_test(tests, each_throw_gives_the_same_half_sine);
    tcase_add_test(tests, a_speed_that_stays_above_zero_throws_once);
    tcase_add_test(tests, a_string_damper_gives_its_decay_time);
    tcase_add_test(tests, a_ringing_mode_has_its_mass_and_decay_time);
    tcase_add_test(tests, the_small_blocks_follow_their_formulas);
    tcase_add_test(tests, a_limiter_turns_a_loud_tone_down_and_recovers);
    tcase_add_test(tests, mistakes_point_at_the_users_line);
}
