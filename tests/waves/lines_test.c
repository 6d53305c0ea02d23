// Waveguides and K-nodes: energy, drift, and which junctions are computed in which way.
#include "waves/partials.h"

#include <math.h>
#include <string.h>

// `(chain line loss drive)` is six junctions in a row; it returns the fourth.
#define CHAIN                                                                                                \
    "(defun k (y) (.k-pipe :admittance y))\n"                                                                \
    "(defun w (y) (.w-line :admittance y))\n"                                                                \
    "(defun chain (line loss drive)\n"                                                                       \
    "  (let* ((pipes (mapcar line '(1 1.7 0.6 2.3 1.1)))\n"                                                  \
    "         (inner (mapcar (lambda (a b) (.par (port a 1) (port b 0))) pipes (rest pipes))))\n"            \
    "    (-> drive (.par (port (first pipes) 0)))\n"                                                         \
    "    (.par (port (nth 4 pipes) 1) (.y :admittance loss :type 'K))\n"                                     \
    "    (third inner)))\n"

// The patch itself keeps the worst difference and the peak. It runs 250 frames for each that is stored.
START_TEST(a_lossy_chain_of_k_nodes_matches_its_twin_for_ten_minutes) {
    const char *const patch =
        CHAIN "(defun highest (x) (let* ((last (.d)) (now (max last (abs x)))) (-> now last) now))\n"
              "(patch ()\n"
              "  (with-rate 250\n"
              "    (let* ((drive (+ 0.3 (.noise))) (twin (chain #'w 0.05 drive)))\n"
              "      (-> (highest (- (chain #'k 0.05 drive) twin)) (.da 0))\n"
              "      (-> (highest twin) (.da 1)))))";
    ck_assert_uint_eq(occurrences(info_of(patch), "(K-node)"), 6);
    const Sound sound = render_text(patch, (Setup){.frames = 600 * 48000 / 250, .uses_cc = true});
    const double peak = sound.channels[1][sound.frames - 1];
    ck_assert_double_gt(peak, 1);
    ck_assert_double_lt(sound.channels[0][sound.frames - 1], 1e-9 * peak);
}
END_TEST

static const struct {
    const char *patch, *note;
    size_t k_nodes;
} choices[] = {
    {"(patch () (-> (chain #'k 0.1 (.imp1)) (.da)))", "(K-node)", 6},
    {"(patch () (-> (chain #'k (/ 4800 (srate)) (.imp1)) (.da)))", "(K-node)", 6},
    {"(patch () (-> (chain #'k 0 (.imp1)) (.da)))", "lossless", 0},
    {"(patch ((y (.var 2))) (-> (chain (lambda (x) (k (if (= x 0.6) y x))) 0.1 (.imp1)) (.da)))", "varies",
     4},
    {"(patch () (-> (chain (lambda (x) (if (= x 0.6) (w x) (k x))) 0.1 (.imp1)) (.da)))", "mixed", 4},
    {"(patch ((c (.kw-converter))) (-> (.imp1) (.par (port c 0)) (.da)) (.par (port c 1) (.R 2)))",
     "(K-node)", 1},
};

START_TEST(info_shows_which_junctions_are_k_nodes) {
    const char *const info = info_of(FORMAT(CHAIN "%s", choices[_i].patch));
    expect_contains(info, choices[_i].note);
    ck_assert_uint_eq(occurrences(info, "(K-node)"), choices[_i].k_nodes);
}
END_TEST

START_TEST(k_nodes_do_not_jump_when_an_admittance_next_door_changes) {
    const Change changes[] = {{"y", 0.4, 100, false}, {0}};
    expect_twins(render_text(CHAIN "(patch ((y (.var 2)) (x (.noise)))\n"
                                   "  (-> (chain (lambda (a) (k (if (= a 0.6) y a))) 0.1 x) (.da 0))\n"
                                   "  (-> (chain (lambda (a) (w (if (= a 0.6) y a))) 0.1 x) (.da 1)))",
                             (Setup){.frames = 1000, .changes = changes}),
                 1e-12);
}
END_TEST

// Pipes at random between a few junctions, loops and parallel pipes included. Some junctions are mixed.
static const char *random_network(uint64_t seed, const char *line) {
    enum { JUNCTIONS = 5, PIPES = 9 };
    Random random = {.state = seed};
    Text members[JUNCTIONS];
    Text text = {.context = test_context()};
    for (size_t j = 0; j < JUNCTIONS; j++) {
        members[j] = text;
        text_add(&members[j], j && !random_below(&random, 4) ? "(.C 10u)" : "(.z :impedance 9 :type 'K)");
    }
    text_add(&text, "(let (");
    for (size_t p = 0; p < PIPES; p++) {
        text_printf(&text, "(p%zu (%s :%s %g))", p, line, p % 2 ? "admittance" : "impedance",
                    random_log_between(&random, 0.2, 5));
        for (size_t end = 0; end < 2; end++)
            text_printf(&members[p || end ? random_below(&random, JUNCTIONS) : 0], " (port p%zu %zu)", p,
                        end);
    }
    text_add(&text, ") (+ (.current (port p0 0)) (.current (port p3 1))");
    for (size_t j = 0; j < JUNCTIONS; j++)
        text_printf(&text, " (-> (* %zu x) (.par %s))", (j + 1) % 3, text_string(&members[j]));
    return FORMAT("%s))", text_string(&text));
}

START_TEST(random_k_networks_match_their_twins_in_potential_and_flow) {
    expect_twins(render_text(FORMAT("(patch ((x (.noise))) (-> %s (.da 0)) (-> %s (.da 1)))",
                                    random_network(_i, ".k-pipe"), random_network(_i, ".w-line")),
                             (Setup){.frames = 2000}),
                 1e-11);
}
END_TEST

// A line of one frame holds the energy w²/4z of each wave w = v + z i that enters it; a capacitor and a coil
// hold the same of theirs. Here they are joined through a transformer, a gyrator and K-pipes.
START_TEST(a_lossless_network_keeps_its_energy_for_a_minute) {
    const Sound sound =
        render_text("(defun held (p z) (/ (expt (+ (.voltage p) (* z (.current p))) 2) (* 4 z)))\n"
                    "(defun line-energy (line z frames)\n"
                    "  (let ((entering (+ (held (port line 0) z) (held (port line 1) z))))\n"
                    "    (-> entering (.fir :coeffs (loop repeat frames collect 1)))))\n"
                    "(patch ((a (.w-line :impedance 3 :length 7)) (b (.k-pipe :admittance 0.5)) (c (.k-pipe "
                    ":admittance 2))\n"
                    "        (x (.xformer 1.7)) (g (.gyrator 2.5)) (cap (.C (/ 0.1 (srate)))) (coil (.L (/ 4 "
                    "(srate)))))\n"
                    "  (-> (.imp1) (.par (port a 0) cap (port x 0)))\n"
                    "  (.ser (port x 1) coil (port b 0))\n"
                    "  (.par (port b 1) (port c 0))\n"
                    "  (.par (port c 1) (port g 0))\n"
                    "  (.ser (port g 1) (port a 1))\n"
                    "  (-> (+ (line-energy a 3 7) (line-energy b 2 1) (line-energy c 0.5 1) (held cap 5) "
                    "(held coil 8)) (.da)))",
                    (Setup){.frames = 60 * 48000, .uses_cc = true});
    const double *const energy = sound.channels[0];
    double worst = 0;
    for (size_t n = 0; n < sound.frames; n++)
        worst = fmax(worst, fabs(energy[n] / energy[0] - 1));
    ck_assert_double_gt(energy[0], 0.1);
    ck_assert_double_lt(worst, 1e-8);
}
END_TEST

static const char *const delays[] = {"",
                                     ":length 17",
                                     ":time 0.41ms :order 5",
                                     ":length 1.25 :order 1",
                                     ":length 9.7 :order 0",
                                     ":length 6.3 :order 'allpass",
                                     ":length (+ 9 (.sin-osc :freq 200 :ampl 12)) :max-length 16"};

START_TEST(a_matched_line_is_a_delay) {
    expect_twins(render_text(FORMAT("(patch ((x (.noise)) (line (.w-line :admittance 0.02 %s)))\n"
                                    "  (.par (.E (* 2 x) 50) (port line 1))\n"
                                    "  (-> (.par (.R 50) (port line 0)) (.da 0))\n"
                                    "  (-> x (.delay %s) (.da 1)))",
                                    delays[_i], _i ? delays[_i] : ":length 1"),
                             (Setup){.frames = 600}),
                 1e-13);
}
END_TEST

START_TEST(a_tuned_delay_is_exact_at_its_frequency) {
    enum { FRAMES = 400, SETTLED = 200 };
    const double length = 1.3 + 0.37 * _i;
    const Sound sound =
        render_text(FORMAT("(patch () (-> (.sin-osc :freq 6k) (.tuned-delay %.17g 6k) (.da)))", length),
                    (Setup){.frames = FRAMES});
    for (size_t n = SETTLED; n < FRAMES; n++)
        ck_assert_double_eq_tol(sound.channels[0][n], sin(M_PI / 4 * ((double)n - length)), 1e-11);
}
END_TEST

START_TEST(classic_names_mean_the_same) {
    expect_twins(
        render_text(
            "(in-package :bc)\n"
            "(defun tube (a b join)\n"
            "  (funcall join (.E (.imp1) 1) (port a 0))\n"
            "  (funcall join (port a 1) (port b 0))\n"
            "  (funcall join (port b 1) (.R 9)))\n"
            "(patch ()\n"
            "  (-> (+ (tube (.dline-1 2) (.dline-n 3 :delay-length 5) #'.pair)\n"
            "         (tube (.dline-1 2) (.dline-n 3 :delay-length 5) #'.root)) (.da 0))\n"
            "  (-> (* 2 (tube (.w-line :impedance 2) (.w-line :impedance 3 :length 5) #'.par)) (.da 1)))",
            (Setup){.frames = 100}),
        1e-15);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_lossy_chain_of_k_nodes_matches_its_twin_for_ten_minutes);
    tcase_add_loop_test(tests, info_shows_which_junctions_are_k_nodes, 0, COUNT_OF(choices));
    tcase_add_test(tests, k_nodes_do_not_jump_when_an_admittance_next_door_changes);
    tcase_add_loop_test(tests, random_k_networks_match_their_twins_in_potential_and_flow, 1, 21);
    tcase_add_test(tests, a_lossless_network_keeps_its_energy_for_a_minute);
    tcase_add_loop_test(tests, a_matched_line_is_a_delay, 0, COUNT_OF(delays));
    tcase_add_loop_test(tests, a_tuned_delay_is_exact_at_its_frequency, 0, 6);
    tcase_add_test(tests, classic_names_mean_the_same);
}
