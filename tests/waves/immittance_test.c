// Immittances, reflectors, state-space ports and transformers against the elements that they stand for.
#include "waves/partials.h"

#include <math.h>
#include <string.h>

// Pairs of one-ports that must draw the same flow.
static const char *const twins[][2] = {
    {"(.z :impedance 5)", "(.R 5)"},
    {"(.y :admittance 0.2 :type 'K)", "(.R 5)"},
    {"(.z :num '(1m 0))", "(.L 1m)"},
    {"(.y :num '(0 1u 0 0) :den '(1 0))", "(.C 1u)"},
    {"(.y :num '(1e-8 30e-6 1) :den '(10m 30))", "(.par (.C 1u) (.ser (.L 10m) (.R 30)))"},
    {"(.z :num (list (.var 1m :name \"l\") 4))", "(.ser (.L 1m) (.R 4))"},
    {"(.z :bs '(96 -96) :as '(1 1))", "(.L 1m)"},
    {"(.z :num '(1m 0) :prewarp 12k)", "(.L (* 1m (/ pi 4)))"},
    // Of order 6 with its poles near 20 Hz, which is beyond the direct form in double precision.
    {"(.z :num '(3e-10 0 12e-6 0 0.11 0) :den '(1e-12 0 6e-8 0 11e-4 0 6))",
     "(.ser (.par (.C 10m) (.L 10m)) (.par (.C 10m) (.L 5m)) (.par (.C 10m) (.L (/ 10m 3))))"},
    {"(.z :sections (loop for k from 1 to 9 collect (list k 0 (- k) 2 (- (* 0.3 k)) 1.8)))",
     "(apply #'.ser (loop for k from 1 to 9 collect (.z :bs (list k 0 (- k)) :as (list 2 (- (* 0.3 k)) "
     "1.8))))"},
    {"(.reflector 8 :bs '(0.5))", "(.R 24)"},
    {"(.reflector 8 :bs '(1))", "(.open)"},
    {"(.reflector 96 :bs '(0 -2) :as '(2))", "(.L 1m)"},
    {"(.reflector 7 :bs (append (loop repeat 80 collect 0) '(1)))",
     "(let ((l (.w-line :impedance 7 :length 40))) (.par (port l 1)) (port l 0))"},
    {"(.state-space :a '((1)) :b '((2)) :c '((10)) :d '((10)))", "(.C (/ 1 960k))"},
    {"(.state-space :a '((0)) :b '((1)) :c '((0.5)) :kind 'impedance)",
     "(.state-space :a '((0)) :b '((0.5)) :c '((1)) :d 0)"},
    {"(let ((x (.xformer 4))) (.par (port x 1) (.C 1u)) (port x 0))", "(.C 16u)"},
    {"(let ((g (.gyrator 100))) (.par (port g 1) (.C 1u)) (port g 0))", "(.L 10m)"},
    {"(let ((g (.dualizer))) (.par (port g 1) (.spring 500)) (port g 0))", "(.L 2m)"},
    // Both ports in one network: an autotransformer, and a gyrator across itself, which is an open circuit.
    {"(let ((x (.xformer 2))) (.ser (.par (port x 0) (.R 10)) (port x 1)))", "(.R 90)"},
    {"(let ((g (.gyrator 5))) (.par (port g 0) (port g 1) (.R 7)))", "(.R 7)"},
    {"(let ((t2 (.state-space :a '((1)) :b '((2 2)) :c '((10) (10)) :d '((13 10) (10 14)))))"
     "  (.par (port t2 1) (.L 1m)) (port t2 0))",
     "(.ser (.R 3) (.par (.C (/ 1 960k)) (.ser (.R 4) (.L 1m))))"},
};

START_TEST(a_port_behaves_as_its_twin) {
    const Sound sound = render_text(FORMAT("(patch ((x (+ (.imp1) (.sin-osc :freq 31))))\n"
                                           "  (-> (.par (.E x 20) %s) (.da 0))\n"
                                           "  (-> (.par (.E x 20) %s) (.da 1)))",
                                           twins[_i][0], twins[_i][1]),
                                    (Setup){.frames = 4096});
    expect_twins(sound, 1e-11);
    ck_assert_str_eq(sound.warnings, "");
}
END_TEST

START_TEST(a_long_response_is_a_port_and_a_filter) {
    enum { TAPS = 3000, FRAMES = 3200 };
    Random random = {.state = 5};
    double *const taps = random_signal(&random, FRAMES);
    Text table = {.context = test_context()};
    taps[0] = 400;
    for (size_t k = 0; k < TAPS; k++)
        text_printf(&table, "%.17g\n", taps[k]);
    memset(taps + TAPS, 0, (FRAMES - TAPS) * sizeof *taps);
    write_file("response.csv", text_string(&table));
    const Sound sound = render_text("(patch ((taps (mapcar #'first (read-table \"response.csv\"))))\n"
                                    "  (-> (.imp1) (.par (.z :bs taps)) (.da 0))\n"
                                    "  (-> (.imp1) (.fir :coeffs taps) (.da 1))\n"
                                    "  (-> (.imp1) (.ser (.z :bs taps)) (.fir :coeffs taps) (.da 2)))",
                                    (Setup){.frames = FRAMES});
    expect_close(sound.channels[0], taps, FRAMES, 1e-13);
    expect_close(sound.channels[1], taps, FRAMES, 1e-13);
    ck_assert_double_eq_tol(sound.channels[2][0], 1, 1e-13);
    ck_assert_double_lt(peak_of(sound.channels[2] + 1, FRAMES - 1), 1e-13);
    ck_assert_str_eq(sound.warnings, "");
}
END_TEST

static const char *matrix_text(const double *cells, size_t rows, size_t columns, double scale) {
    Text text = {.context = test_context()};
    for (size_t k = 0; k < rows * columns; k++)
        text_printf(&text, "%s%.17g%s", k % columns ? " " : "(", scale * cells[k],
                    (k + 1) % columns ? "" : ")");
    return FORMAT("'(%s)", text_string(&text));
}

START_TEST(a_large_state_space_follows_its_matrices) {
    enum { ORDER = 23, FRAMES = 60 };
    Random random = {.state = 9};
    const double *const a = random_signal(&random, ORDER * ORDER);
    const double *const c = random_signal(&random, ORDER);
    double *x = random_signal(&random, ORDER);
    const Sound sound = render_text(
        FORMAT("(patch () (-> (.imp1) (.par (.state-space :a %s :b %s :c %s)) (.da)))",
               matrix_text(a, ORDER, ORDER, 0.25), matrix_text(x, ORDER, 1, 1), matrix_text(c, 1, ORDER, 1)),
        (Setup){.frames = FRAMES});
    double expected[FRAMES] = {0};
    for (size_t n = 1; n < FRAMES; n++) {
        double *const next = new_zeros(ORDER);
        for (size_t k = 0; k < ORDER * ORDER; k++)
            next[k / ORDER] += 0.25 * a[k] * x[k % ORDER];
        for (size_t k = 0; k < ORDER; k++)
            expected[n] += c[k] * x[k];
        x = next;
    }
    expect_close(sound.channels[0], expected, FRAMES, 1e-12);
}
END_TEST

START_TEST(live_coefficients_act_as_in_the_direct_form) {
    expect_twins(render_text("(patch ((x (.noise)) (k (.sin-osc :freq 700 :ampl 0.3))\n"
                             "        (bs (list (+ 2 k) k 0.1)) (as (list (- 1 k) 0.2 k)))\n"
                             "  (-> x (.par (.z :bs bs :as as)) (.da 0))\n"
                             "  (-> x (.iir :bs bs :as as) (.da 1)))",
                             (Setup){.frames = 1000}),
                 1e-12);
}
END_TEST

static const char *const active[] = {
    "(.z :impedance -1)",
    "(.y :admittance (.var -0.1 :name \"g\"))",
    "(.z :bs '(1 2))",
    "(.z :bs '(1) :as '(1 -1.1))",
    "(.y :num '(-1u 0))",
    "(.z :num '(1 0 0))",
    "(.z :num '(1) :den '(1e-8 1e-6 1))",
    "(.z :num '(1 -1e-2 1e8) :den '(1 1 1e8))",
    "(.z :sections '((1 0 0 1 0 0) (-1e-5 0 1e-5 1 -1.2 0.999999)))",
    "(.z :sections '((1 0 0 1 0 0) (-1 0 1 1 -1.2 1)))",
    "(.reflector 5 :bs '(0.6 0.5))",
};

START_TEST(an_active_immittance_gets_a_warning) {
    const Sound sound =
        render_text(FORMAT("(patch ()\n(-> (.par (.R 0.3) %s) (.da)))", active[_i]), (Setup){.frames = 1});
    expect_contains(sound.warnings, ":2:");
    expect_contains(sound.warnings, "not positive real");
}
END_TEST

static const char *const passive[] = {
    "(.z :bs '(1 1))",
    "(.z :bs '(1 0 -1) :as '(1 -1.9999 0.99999))",
    "(.z :sections '((1 0 -1 1 -1.2 1) (1 0 -1 1 0.3 1)))",
    "(.z :sections '((30 0 0 1 0 0) (-1 0 1 1 -1.2 0.9)))",
    "(.y :num '(1e-15 0) :den '(1e-20 0 1))",
    "(.z :impedance 0)",
};

START_TEST(a_passive_immittance_gets_none) {
    const Sound sound =
        render_text(FORMAT("(patch () (-> (.par (.R 0.3) %s) (.da)))", passive[_i]), (Setup){.frames = 1});
    ck_assert_str_eq(sound.warnings, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_port_behaves_as_its_twin, 0, COUNT_OF(twins));
    tcase_add_test(tests, a_long_response_is_a_port_and_a_filter);
    tcase_add_test(tests, a_large_state_space_follows_its_matrices);
    tcase_add_test(tests, live_coefficients_act_as_in_the_direct_form);
    tcase_add_loop_test(tests, an_active_immittance_gets_a_warning, 0, COUNT_OF(active));
    tcase_add_loop_test(tests, a_passive_immittance_gets_none, 0, COUNT_OF(passive));
}
