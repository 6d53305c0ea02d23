// A value that is not selected does no harm, even a NaN: not in a fold, a scan or an array's padding.
#include "optimize/agreement.h"

enum { FRAMES = 2000 };

static const struct {
    const char *signal, *words;
} cases[] = {
    {"(if (> knob 5) (-> (log x) (.lowpass 300)) (-> x (.lowpass 500)))", "folded"},
    {"(let ((y (-> x (.lowpass 500))))"
     "  (if (> x 5) (-> y (.iir :bs '(1) :as (list 1 (- knob 4) 0.3))) y))",
     "folded"},
    {"(let ((y (.d))) (-> (if (< knob 1) (+ (* 0.5 y) (log x)) x) y) (if (< (abs y) 5) y 0))",
     "on vectors of frames"},
    {"(loop for k from 1 to 13 sum"
     "  (let ((y (-> x (.lowpass (* k 100))))) (if (< (+ y k) 0.01) (* y (log x)) y)))",
     "13 voices side by side"},
};

START_TEST(a_nan_stays_in_its_branch) {
    const double *const inputs[] = {random_signal(&(Random){.state = 3}, FRAMES)};
    const Change changes[] = {{"knob", 2, 1001, false}, {0}};
    expect_tuned_as_plain(FORMAT("(patch ((knob (.var 0)) (x (.ad))) (-> %s (.da)))", cases[_i].signal),
                          cases[_i].words, (Setup){.frames = FRAMES, .inputs = inputs, .changes = changes},
                          1e-9);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_nan_stays_in_its_branch, 0, COUNT_OF(cases));
}
