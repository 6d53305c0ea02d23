// Modal bodies against their tables and closed forms.
#include "waves/partials.h"

#include <math.h>
#include <string.h>

static const struct {
    double hz, q, admittance;
} bell[] = {{850.8, 880, 0.0723},   {851.3, 4007, 0.0965},  {1702.3, 4968, 0.1497}, {1703.1, 4507, 0.0514},
            {2026.7, 4521, 0.1258}, {2032.8, 612, 0.0734},  {2787.2, 2294, 0.0763}, {2792.5, 1387, 0.0364},
            {3404.7, 5375, 0.0610}, {3407.0, 2107, 0.0716}, {4552.1, 793, 0.0290},  {4559.6, 3163, 0.0278},
            {4889.6, 4565, 0.0554}, {5050.5, 8205, 0.0511}, {6881.5, 6421, 0.1261}, {6889.2, 2184, 0.0088},
            {8549.8, 8232, 0.0029}, {8631.9, 1257, 0.0047}, {8695.0, 5939, 0.0313}, {8842.0, 8509, 0.0191}};

static Excerpt struck_bell(size_t frames) {
    static const Change strike[] = {{.name = "strike", .value = 1}, {0}};
    const Sound sound = render_path(SOURCE_DIR "/patches/waves/bell.blk",
                                    (Setup){.frames = frames, .rate = 44100, .changes = strike});
    return (Excerpt){sound.channels[0], 44100, .window = 16384, .hop = 2048};
}

static void expect_partial(Partial partial, double hz, double decay, double tolerance) {
    ck_assert_double_eq_tol(partial.hz, hz, tolerance * hz);
    ck_assert_double_eq_tol(partial.decay, decay, tolerance * decay);
}

START_TEST(the_bell_rings_as_its_table_says) {
    const Excerpt sound = struck_bell(24000);
    for (size_t k = 0; k < COUNT_OF(bell); k += 2) {
        Partial pair[2] = {partial_near(sound, bell[k].hz), partial_near(sound, bell[k + 1].hz)};
        if (bell[k + 1].hz - bell[k].hz < 10)
            pair_near(sound, (bell[k].hz + bell[k + 1].hz) / 2, pair);
        for (size_t m = k; m < k + 2; m++) {
            expect_partial(pair[m - k], bell[m].hz, M_PI * bell[m].hz / bell[m].q, 1e-3);
            ck_assert_double_eq_tol(pair[m - k].hz, bell[m].hz, 1e-3);
        }
    }
}
END_TEST

// The second partial's two modes are 0.8 Hz apart, so they cancel most after 0.625 s and add up after 1.25 s.
START_TEST(the_bell_beats) {
    Excerpt sound = struck_bell(60000);
    sound.window = 2048;
    for (int half_beats = 1; half_beats <= 2; half_beats++) {
        const double time = 0.625 * half_beats;
        double levels[2];
        for (size_t m = 0; m < 2; m++) {
            const double decay = M_PI * bell[2 + m].hz / bell[2 + m].q;
            levels[m] = 6000 * 2 * decay / 44100 * bell[2 + m].admittance * exp(-decay * time);
        }
        const double expected = half_beats == 1 ? levels[0] - levels[1] : levels[0] + levels[1];
        const double level = cabs(amplitude_at(sound, 1702.7, (size_t)(time * 44100) - sound.window / 2));
        ck_assert_double_eq_tol(level, expected, 0.005 * expected);
    }
}
END_TEST

START_TEST(a_membrane_follows_its_closed_form) {
    const Sound sound = render_text(
        "(patch ((skin (.membrane :size '(0.31 0.23) :speed 110 :stiffness 0.5 :loss 3 :hf-loss 0.004\n"
        "                         :density 0.26 :modes 8)))\n"
        "  (-> (.imp1) (.ser (at skin 0.31 0.4)))\n"
        "  (-> (.velocity (at skin 0.15 0.83)) (.da)))",
        (Setup){.frames = 50000});
    static const int modes[][2] = {{1, 1}, {2, 1}, {1, 2}, {3, 1}, {2, 2}, {3, 2}, {1, 3}, {4, 1}};
    const Excerpt excerpt = {sound.channels[0], 48000, .window = 48000, .hop = 2000};
    for (size_t k = 0; k < COUNT_OF(modes); k++) {
        const double gamma2 = pow(M_PI * modes[k][0] / 0.31, 2) + pow(M_PI * modes[k][1] / 0.23, 2);
        const double sigma = 3 + 0.004 * gamma2;
        const double hz = sqrt(110 * 110 * gamma2 + 0.25 * gamma2 * gamma2 - sigma * sigma) / (2 * M_PI);
        expect_partial(partial_near(excerpt, hz), hz, sigma, 1e-4);
    }
}
END_TEST

// An impulse J gives each mode the velocity 2 J/(ρ l) times its shape at both points.
START_TEST(a_lossless_modal_string_has_the_velocity_of_the_wave_equation) {
    enum { FRAMES = 500 };
    const Sound sound =
        render_text("(patch ((s (.modal-string :size 0.7 :speed 200 :density 0.01 :modes 12)))\n"
                    "  (-> (.imp1 (srate)) (.ser (at s 0.2)))\n"
                    "  (-> (.velocity (at s 0.45)) (.da)))",
                    (Setup){.frames = FRAMES});
    double expected[FRAMES] = {0};
    for (size_t n = 0; n < FRAMES; n++)
        for (int p = 1; p <= 12; p++)
            expected[n] += (n ? 2 : 1) / (0.01 * 0.7) * sin(p * M_PI * 0.2) * sin(p * M_PI * 0.45) *
                           cos(p * M_PI * 200 / 0.7 * (double)n / 48000);
    expect_close(sound.channels[0], expected, FRAMES, 1e-11);
}
END_TEST

START_TEST(ties_go_to_the_lower_p) {
    const Sound sound = render_text("(patch ((skin (.membrane :size '(0.3 0.3) :speed 100 :modes 2))\n"
                                    "        (one (.membrane :size '(0.3 0.3) :speed 100 :modes 1)))\n"
                                    "  (-> (.imp1) (.ser (at skin 0.2 0.5)) (.da 0))\n"
                                    "  (-> (.imp1) (.ser (at one 0.2 0.5)) (.da 1)))",
                                    (Setup){.frames = 300});
    expect_twins(sound, 1e-12); // mode (1, 2) has a node at y = 0.5, and (2, 1) has none
}
END_TEST

START_TEST(a_moving_pickup_reads_what_fixed_ones_do_as_it_passes) {
    const Sound sound = render_text(
        "(patch ((skin (.membrane :size '(0.4 0.3) :speed 90 :loss 5 :modes 30))\n"
        "        (is-late (> (.sin-osc :freq 70) 0)))\n"
        "  (-> (.imp1) (.ser (at skin 0.3 0.4)))\n"
        "  (-> (.velocity (at skin (if is-late 0.8 0.1) 0.6)) (.da 0))\n"
        "  (-> (if is-late (.velocity (at skin 0.8 0.6)) (.velocity (at skin 0.1 0.6))) (.da 1)))",
        (Setup){.frames = 2000});
    expect_twins(sound, 1e-12);
}
END_TEST

// Without loss, the work done on the body can never be got back with interest, however the load moves.
START_TEST(a_moving_load_stays_passive) {
    const Sound sound = render_text("(patch ((skin (.membrane :size '(0.4 0.3) :speed 90 :modes 30))\n"
                                    "        (load (.damper 3)))\n"
                                    "  (-> (.imp1) (.ser (at skin 0.3 0.4)) (.da 0))\n"
                                    "  (.par load (at skin (+ 0.5 (.sin-osc :freq 900 :ampl 0.7)) 0.35))\n"
                                    "  (-> (.power load) (.da 1)))",
                                    (Setup){.frames = 48000});
    double absorbed = 0;
    for (size_t n = 0; n < sound.frames; n++)
        absorbed += sound.channels[1][n];
    ck_assert_double_le(absorbed, sound.channels[0][0] * (1 + 1e-9));
    ck_assert_double_gt(absorbed, 0.5 * sound.channels[0][0]);
}
END_TEST

START_TEST(knobs_mean_what_constants_do) {
    const Sound sound = render_text(
        "(defun body (k) (.modal :modes (list (list (* k 30) 500 1) '(9000 0.8 2) '(23000 40 1)) :scale k))\n"
        "(defun skin (k) (at (.membrane :size (list (* k 0.3) 0.2) :speed (* k 80) :loss k :modes 9) 0.2 "
        "0.3))\n"
        "(defun hit (k) (-> (.imp1) (.ser (.damper 2) (body k) (skin k))))\n"
        "(patch ((knob (.var 1))) (-> (hit knob) (.da 0)) (-> (hit 1) (.da 1)))",
        (Setup){.frames = 4096, .has_free_rate = true});
    expect_twins(sound, 1e-11);
}
END_TEST

// Passed through a block of its own, each value hides its formula, and is computed alone.
START_TEST(modes_of_one_formula_are_computed_together) {
    const char *const body =
        "(defun body (pass)\n"
        "  (.modal :modes (loop with f = (+ 110 (.sin-osc :freq 50)) with q = (.var 900 :name \"q\")\n"
        "                       for k from 1 to 300\n"
        "                       collect (mapcar pass (list (* f k (sqrt (+ 1 (/ (* k k) (srate))))) (/ q k)\n"
        "                                                  (if (> f (+ 109 (/ k 150))) k (- f)))))))\n";
    const char *const together = "(-> (.imp1) (.ser (body #'identity)) (.da 0))";
    const char *const alone = "(-> (.imp1) (.ser (body (lambda (x) (-> x (.thru))))) (.da 1))";
    const Change changes[] = {{"q", 40, .frame = 200}, {0}};
    expect_twins(render_text(FORMAT("%s(patch () %s %s)", body, together, alone),
                             (Setup){.frames = 400, .changes = changes}),
                 1e-12);
    write_file("a.blk", FORMAT("%s(patch () %s)", body, together));
    RUN_OK(BLOCKC, "export", "a.blk", "-o", ".");
    size_t roots = 0;
    for (const char *c = read_file("a.c", NULL); (c = strstr(c, "sqrt(")); c++)
        roots++;
    ck_assert_uint_lt(roots, 10);
}
END_TEST

START_TEST(a_ringing_mode_keeps_its_level_when_its_values_change) {
    const Change changes[] = {
        {"scale", 7, 4801, false}, {"y", 0.1, 4900, false}, {"scale", 0.5, 9617, false}, {0}};
    const Sound sound =
        render_text("(patch ((scale (.var 1)) (y (.var 1e9)))\n"
                    "  (-> (.imp1) (.ser (.modal :modes (list (list 433 1e9 y)) :scale scale)) (.da)))",
                    (Setup){.frames = 14400, .changes = changes});
    const double level = peak_of(sound.channels[0], 4800);
    ck_assert_double_eq_tol(peak_of(sound.channels[0] + 4800, 4800), level, 1e-4 * level);
    ck_assert_double_eq_tol(peak_of(sound.channels[0] + 9600, 4800), level, 1e-4 * level);
}
END_TEST

START_TEST(modes_out_of_range_are_silent) {
    const Sound sound = render_text("(patch ()\n"
                                    "  (-> (.imp1) (.ser (.modal :modes '((500 30 1) (24000 30 1) (1e6 30 1) "
                                    "(9000 0.1 1) (0 9 1) (9 0 1)))) (.da 0))\n"
                                    "  (-> (.imp1) (.ser (.modal :modes '((500 30 1)))) (.da 1)))",
                                    (Setup){.frames = 300});
    expect_twins(sound, 1e-13);
}
END_TEST

START_TEST(shapes_weight_the_modes_between_ports) {
    const Sound sound =
        render_text("(patch ((body (.modal :modes '((300 20 1) (800 50 2)) :shapes '((1 0.5) (-2 3)))))\n"
                    "  (-> (.imp1) (.ser (port body 0)))\n"
                    "  (-> (.ser (port body 1)) (.da 0))\n"
                    "  (-> (.imp1) (.ser (.modal :modes '((300 20 -2) (800 50 3)))) (.da 1)))",
                    (Setup){.frames = 500});
    expect_twins(sound, 1e-12);
}
END_TEST

START_TEST(a_table_reads_the_same_however_it_was_saved) {
    static const char *const tables[] = {
        "\xef\xbb\xbfGlocke\r\n\r\nHz;G\xc3\xbcte;Y\r\n850,8;880;0,0723\r\n;;\r\n1702,3;4968;0,1497\r\n",
        "Cloche \xe0 Belfort\r850.8\t880\t0.0723\r\r1702.3\t4968\t0.1497",
        "hz q y\n  850.8   880  7.23e-2\n 1702.3  4968  .1497\n\n"};
    write_file("modes.csv", tables[_i]);
    expect_twins(
        render_text(
            "(patch ()\n"
            "  (-> (.imp1) (.ser (.modal :modes (read-table \"modes.csv\"))) (.da 0))\n"
            "  (-> (.imp1) (.ser (.modal :modes '((850.8 880 0.0723) (1702.3 4968 0.1497)))) (.da 1)))",
            (Setup){.frames = 100}),
        1e-15);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_bell_rings_as_its_table_says);
    tcase_add_test(tests, the_bell_beats);
    tcase_add_test(tests, a_membrane_follows_its_closed_form);
    tcase_add_test(tests, a_lossless_modal_string_has_the_velocity_of_the_wave_equation);
    tcase_add_test(tests, ties_go_to_the_lower_p);
    tcase_add_test(tests, a_moving_pickup_reads_what_fixed_ones_do_as_it_passes);
    tcase_add_test(tests, a_moving_load_stays_passive);
    tcase_add_test(tests, knobs_mean_what_constants_do);
    tcase_add_test(tests, modes_of_one_formula_are_computed_together);
    tcase_add_test(tests, a_ringing_mode_keeps_its_level_when_its_values_change);
    tcase_add_test(tests, modes_out_of_range_are_silent);
    tcase_add_test(tests, shapes_weight_the_modes_between_ports);
    tcase_add_loop_test(tests, a_table_reads_the_same_however_it_was_saved, 0, 3);
}
