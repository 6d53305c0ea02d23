// The library's string against what it is asked for.
#include "waves/partials.h"

#include <math.h>

#define SIXTY_DB 6.907755278982137

static const double rates[] = {44100, 48000, 96000};

static Excerpt periods_of(const double *samples, double rate, double hz) {
    return (Excerpt){samples, rate, .window = (size_t)(12 * rate / hz), .hop = (size_t)(4 * rate / hz)};
}

// Strikes `(.string arguments)` at its first port.
static const double *struck(const char *arguments, Setup setup) {
    return render_text(
               FORMAT("(patch ((s (.string %s))) (-> (.imp1) (.ser (port s 0))) (-> s (.da)))", arguments),
               setup)
        .channels[0];
}

START_TEST(the_string_is_in_tune_and_decays_as_asked) {
    const int notes = is_sweeping() ? 85 : 8;
    const double rate = rates[_i % 3];
    for (int note = 0; note < notes; note++) {
        const double hz = 30 * pow(4000.0 / 30, note / (notes - 1.0));
        const double decay = 30 / sqrt(hz);
        const char *const stiffness = _i < 3 ? "" : FORMAT(":stiffness %.17g", 1e-4 + 1e-9 * hz * hz);
        const double *const sound = struck(FORMAT(":freq %.17g :decay %.17g %s", hz, decay, stiffness),
                                           (Setup){.frames = (size_t)(20 * rate / hz), .rate = rate});
        const Partial partial = partial_near(periods_of(sound + (size_t)(3 * rate / hz), rate, hz), hz);
        ck_assert_double_eq_tol(cents_between(partial.hz, hz), 0, 0.01);
        ck_assert_double_eq_tol(SIXTY_DB / partial.decay, decay, 0.03 * decay);
    }
}
END_TEST

START_TEST(partials_at_the_cutoff_die_twice_as_fast) {
    const Excerpt sound =
        periods_of(struck(":freq 100 :decay 4 :cutoff 1500", (Setup){.frames = 9000}), 48000, 100);
    ck_assert_double_eq_tol(partial_near(sound, 1500).decay / partial_near(sound, 100).decay, 2, 0.05);
}
END_TEST

START_TEST(stiffness_stretches_the_partials) {
    const double stiffness = 4e-4;
    const Excerpt sound =
        periods_of(struck(":freq 262 :stiffness 4e-4 :position 0.07", (Setup){.frames = 4000}), 48000, 262);
    for (int n = 2; n <= 10; n++) {
        const double hz = 262 * n * sqrt((1 + stiffness * n * n) / (1 + stiffness));
        ck_assert_double_eq_tol(cents_between(partial_near(sound, hz).hz, hz), 0, 1.5);
    }
}
END_TEST

START_TEST(a_strike_at_a_node_leaves_that_partial_out) {
    const Excerpt sound = periods_of(struck(":freq 110 :position 0.25", (Setup){.frames = 8000}), 48000, 110);
    ck_assert_double_lt(cabs(amplitude_at(sound, 440, 500)), 0.01 * cabs(amplitude_at(sound, 330, 500)));
}
END_TEST

START_TEST(a_finger_in_the_middle_leaves_the_even_partials) {
    const Sound sound = render_text("(patch ((s (.string :freq 110 :position '(0.1 0.5))))\n"
                                    "  (-> (.imp1) (.ser (port s 0)))\n"
                                    "  (.par (port s 1) (.damper 0.2))\n"
                                    "  (-> s (.da)))",
                                    (Setup){.frames = 8000});
    const Excerpt excerpt = periods_of(sound.channels[0], 48000, 110);
    ck_assert_double_lt(partial_near(excerpt, 220).decay, 2.5);
    ck_assert_double_gt(partial_near(excerpt, 330).decay, 20);
}
END_TEST

// Nothing touches the string, so where the contact is must make no difference at the bridge. It moves by a
// tenth of the length in the second, across thirty frames.
START_TEST(moving_the_contact_neither_detunes_nor_clicks) {
    const Sound sound = render_text("(defun sounding (position)\n"
                                    "  (let ((s (.string :freq 147 :position (list 0.1 position))))\n"
                                    "    (-> (.imp1) (.lowpass 600) (.lowpass 600) (.ser (port s 0)))\n"
                                    "    s))\n"
                                    "(patch () (-> (sounding (+ 0.5 (.sin-osc :freq 0.05 :ampl 0.3))) (.da "
                                    "0)) (-> (sounding 0.5) (.da 1)))",
                                    (Setup){.frames = 48000});
    double worst_bend[2] = {0};
    for (size_t channel = 0; channel < 2; channel++) {
        const double *const x = sound.channels[channel];
        const Partial partial = partial_near(periods_of(x + 20000, 48000, 147), 147);
        ck_assert_double_eq_tol(cents_between(partial.hz, 147), 0, 1);
        for (size_t n = 4000; n < sound.frames; n++)
            worst_bend[channel] = fmax(worst_bend[channel], fabs(x[n] - 2 * x[n - 1] + x[n - 2]));
    }
    ck_assert_double_lt(worst_bend[0], 1.1 * worst_bend[1]);
}
END_TEST

START_TEST(frequency_and_decay_follow_their_knobs) {
    const Change changes[] = {{"pitch", 329.63, 2000, false}, {"time", 0.4, 2000, false}, {0}};
    const double *const sound =
        struck(":freq (.var 220 :name \"pitch\") :decay (.var 5 :name \"time\") :stiffness 1e-4",
               (Setup){.frames = 8000, .changes = changes});
    const Partial partial = partial_near(periods_of(sound + 3000, 48000, 329.63), 329.63);
    ck_assert_double_eq_tol(cents_between(partial.hz, 329.63), 0, 0.05);
    ck_assert_double_eq_tol(SIXTY_DB / partial.decay, 0.4, 0.004);
}
END_TEST

// A support of impedance Z reflects (Z - z)/(Z + z) of each wave.
START_TEST(joined_ends_take_their_share) {
    const Sound sound =
        render_text("(patch ((s (.string :freq 200 :decay 1e9 :impedance 0.5 :bridge t :nut t)))\n"
                    "  (-> (.imp1) (.ser (port s 0)))\n"
                    "  (.ser (port s 1) (.damper 100))\n"
                    "  (.ser (port s 2) (.damper 60))\n"
                    "  (-> s (.da)))",
                    (Setup){.frames = 5000});
    const Partial partial = partial_near(periods_of(sound.channels[0] + 500, 48000, 200), 200);
    ck_assert_double_eq_tol(cents_between(partial.hz, 200), 0, 0.01);
    ck_assert_double_eq_tol(partial.decay, -200 * log(99.5 / 100.5 * 59.5 / 60.5), 0.01);
}
END_TEST

START_TEST(wild_knobs_leave_the_string_bounded) {
    const double *const sound =
        struck(":freq (* 9000 (.sin-osc :freq 3)) :decay (* 5 (.sin-osc :freq 1.3)) :cutoff (* 9k (.sin-osc "
               ":freq 2.1))"
               " :stiffness (.sin-osc :freq 0.7 :ampl 0.05) :position (.sin-osc :freq 5 :ampl 2)",
               (Setup){.frames = 96000});
    ck_assert_double_lt(peak_of(sound, 96000), 10);
}
END_TEST

static double sympathy(double ratio) {
    const Change changes[] = {{"ratio", ratio, 0, true}, {"pluck", 1, 0, false}, {0}};
    const Sound sound = render_path(SOURCE_DIR "/patches/waves/two-strings.blk",
                                    (Setup){.frames = 48000, .changes = changes});
    const Excerpt excerpt = {sound.channels[1], 48000, .window = 8192};
    return cabs(amplitude_at(excerpt, 2 * 196 * ratio, 39000));
}

START_TEST(an_idle_string_rings_at_the_partials_that_it_shares) {
    ck_assert_double_gt(sympathy(1.5), 20 * sympathy(1.4));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_string_is_in_tune_and_decays_as_asked, 0, 2 * COUNT_OF(rates));
    tcase_add_test(tests, partials_at_the_cutoff_die_twice_as_fast);
    tcase_add_test(tests, stiffness_stretches_the_partials);
    tcase_add_test(tests, a_strike_at_a_node_leaves_that_partial_out);
    tcase_add_test(tests, a_finger_in_the_middle_leaves_the_even_partials);
    tcase_add_test(tests, moving_the_contact_neither_detunes_nor_clicks);
    tcase_add_test(tests, frequency_and_decay_follow_their_knobs);
    tcase_add_test(tests, joined_ends_take_their_share);
    tcase_add_test(tests, wild_knobs_leave_the_string_bounded);
    tcase_add_test(tests, an_idle_string_rings_at_the_partials_that_it_shares);
}
