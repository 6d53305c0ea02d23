// Chains, terminals, maths on signals and parameters.
#include "blocks/signal.h"

static const struct {
    const char *expression; // of the inputs 3 and -2
    double value;
} cases[] = {
    {"(.ad) (-> (.coeff 2) (.add 1)) (.neg)", -7},
    {"(.ad) (inputs (.mul))", 9},
    {"(list (.ad 0) (.ad 1)) (inputs (.sub))", 5},
    {"(list (.ad 0) (.ad 1) 10) (.thru)", 11},
    {"(.ad) (list (.coeff 2) (.coeff 5))", 21},
    {"(.ad) (in (.sub) 1)", -3},
    {"(.ad) (.sub 1)", -2},
    {"(.ad) (.div nil 2) (.inv) (.abs)", 2.0 / 3},
    {"(.ad) (.map (lambda (x) (* x x x)))", 27},
    {"(.thru)", 0},
    {"(let ((a (.thru)) (b (.thru))) (-> 4 (in (.macro :in (list a b) :out (- a b)) 1)))", -4},
    {"(out (.macro :out (list (.ad 0) (.ad 1))) 1)", -2},
    {"(if (> (.ad 1) 0) (sqrt (.ad 1)) 5)", 5},
    {"(if (.ad) 1 (/ 1 0))", 1},
    {"(cond ((< (.ad) 0) 1) ((< (.ad 1) 0) 2) (t 3))", 2},
    {"(+ (and (.ad) (.ad 1)) (or (not (.ad)) 10))", 8},
    {"(mod (.ad 1) (.ad))", 1},
    {"(expt (.ad 1) (.ad))", -8},
    {"(< (.ad 1) 0 (.ad))", 1},
    {"(/ (srate) 1k)", 48},
    {"(.power (let ((r (.R 2))) (.par (.E (.ad)) r) r))", 4.5},
    {"(.ad) (.par (list (.R 2) (.G 1/2)) (.open) (.C 0))", 3},
    {"(.ad) (.ser (.Ra 2) (.short) (.La 0))", 1.5},
    {"(.par (.J (.ad) 4) (.R 4))", 6},
    {"(.par (-> (.ad) (.E 1 2)) (.damper 2))", 2},
};

START_TEST(expressions_have_their_values) {
    const double *const out = signal_frames(cases[_i].expression, 1, (double[]){3}, (double[]){-2});
    ck_assert_double_eq_tol(out[0], cases[_i].value, 1e-12);
}

START_TEST(a_parameter_made_again_is_the_same) {
    const Change changes[] = {{"gain", 9, .frame = 1}, {"hit", 3, .frame = 2}, {0}};
    const Sound sound =
        render_text("(defun knob () (let ((Gain (.var 1 :max 5))) gain))"
                    "(patch ((hit (.trig))) (-> (+ hit (knob) (.var 1 :name \"GAIN\" :max 5)) (.da)))",
                    (Setup){.frames = 4, .changes = changes});
    expect_close(sound.channels[0], (double[]){2, 10, 13, 10}, 4, 0);
}

START_TEST(a_parameter_is_found_in_any_letter_case) {
    write_file("a.blk", "(patch ((H\u00D6HE (.var 1)) (\u03A9 (.var 1))) (-> (+ h\u00F6he \u03C9) (.da)))");
    const Outcome outcome =
        RUN_OK(BLOCKC, "render", "a.blk", "-o", "-", "-n", "1", "--set", "H\u00D6he=2", "--set", "\u03A9=5");
    ck_assert_double_eq(parse_csv(outcome.out).channels[0][0], 7);
}

START_TEST(a_log_knob_that_reaches_zero_gets_a_warning) {
    const Sound sound =
        render_text("(patch ((a (.var 1 :min 0 :max 2 :scale 'log))) (-> a (.da)))", (Setup){.frames = 1});
    expect_contains(sound.warnings, "this one is linear");
}

START_TEST(channels_add_and_gaps_are_silent) {
    const Sound sound =
        render_text("(patch () (-> 1 (.da 2)) (-> 2 (.probe \"p\") (.da 2)))", (Setup){.frames = 1});
    ck_assert_uint_eq(sound.channel_count, 4);
    for (size_t k = 0; k < 4; k++)
        ck_assert_double_eq(sound.channels[k][0], ((double[]){0, 0, 3, 2})[k]);
}

START_TEST(shadowing_leaves_library_blocks_alone) {
    const Sound sound = render_text("(defun .d () (.coeff 0)) (defun tan (x) 0) (defparameter pi 3)"
                                    "(patch () (-> (.imp1) (.lowpass 1k) (.da)))",
                                    (Setup){.frames = 32});
    expect_close(sound.channels[0], impulse_response("(.lowpass 1k)", 32), 32, 0);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, expressions_have_their_values, 0, COUNT_OF(cases));
    tcase_add_test(tests, a_parameter_made_again_is_the_same);
    tcase_add_test(tests, a_parameter_is_found_in_any_letter_case);
    tcase_add_test(tests, a_log_knob_that_reaches_zero_gets_a_warning);
    tcase_add_test(tests, channels_add_and_gaps_are_silent);
    tcase_add_test(tests, shadowing_leaves_library_blocks_alone);
}
