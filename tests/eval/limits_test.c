// Each limit is refused with a message, under a cap on memory. Those that take a second or more to reach run
// only with BLOCKC_SWEEP set.
#include "harness/harness.h"

#include <string.h>

static const struct {
    const char *forms, *words;
} excesses[] = {
    {"(defun f () (+ 1 (f))) (f)", "limit of 10,000"},
    {"(defun f () (g)) (defun g () (mapcar (lambda (x) (f)) '(1))) (f)", "limit of 10,000"},
    {"(loop do (.membrane :size '(1 1) :speed 9 :modes 100000))", "200 million steps"},
    {"(-> (.ad) (.dn 2e8) (.da))", "1 GiB"},
    {"(dotimes (k 2000) (-> (.ad) (.coeff k) (.dn 1e5) (.da)))", "1 GiB"},
    {"(with-rate 1024 (-> (.ad) (.delay :time 10) (.da)))", "1 GiB"},
    {"(loop)", "200 million steps"},
    {"(loop do (format nil \"~f\" pi))", "200 million steps"},
    {"(loop for k from 0 collect k)", "200 million steps"},
    {"(let ((xs '(1))) (loop do (setq xs (append xs xs))))", "1.5 GiB"},
    {"(loop do (.R 1))", "1,000,000"},
    {"(dotimes (k 20000) (-> (.ad) (with-rate 1024 (.tanh)) (.da)))", "30 million taps"},
};
enum { QUICK_EXCESSES = 6 };

// The address sanitizer reserves terabytes, so it cannot run under a cap.
static Outcome check_under_cap(const char *path) {
#ifdef __SANITIZE_ADDRESS__
    return RUN(BLOCKC, "check", path);
#else
    return RUN("prlimit", "--as=4000000000", BLOCKC, "check", path);
#endif
}

START_TEST(an_excess_is_refused) {
    write_file("a.blk", FORMAT("(patch ()\n%s)", excesses[_i].forms));
    expect_failure(check_under_cap("a.blk"), 1, excesses[_i].words);
}

START_TEST(a_source_may_be_16_megabytes_and_no_more) {
    enum { LIMIT = 16 << 20 };
    static const char patch[] = "(patch () (-> 0 (.da)))";
    char *const text = NEW_ARRAY(test_context(), char, LIMIT + 1);
    memset(text, ' ', LIMIT + 1);
    memcpy(text, patch, sizeof patch - 1);
    write_bytes("a.blk", text, LIMIT + 1);
    expect_failure(check_under_cap("a.blk"), 1, "16 MB");
    write_bytes("a.blk", text, LIMIT);
    ck_assert_int_eq(check_under_cap("a.blk").status, 0);
}

START_TEST(testing_for_passivity_takes_bounded_time) {
    write_file("a.blk", "(patch ((taps (loop for k from 1 to 4000 collect (/ k))))\n"
                        "  (dotimes (k 200) (-> (.par (.z :bs taps :as taps)) (.da))))");
    const Outcome outcome = check_under_cap("a.blk");
    ck_assert_int_eq(outcome.status, 0);
    expect_contains(outcome.err, "not tested");
}

START_TEST(junctions_nest_deeper_than_any_other_limit) {
    write_file("a.blk", "(patch ((chain (.R 1)))\n"
                        "  (dotimes (k 11000) (setq chain (.ser (.R 1) chain)))\n"
                        "  (-> 1 (.par chain) (.da)))");
    ck_assert_double_eq_tol(render_path("a.blk", (Setup){.frames = 1}).channels[0][0], 11001, 1e-6);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_excess_is_refused, 0,
                        is_sweeping() ? (int)COUNT_OF(excesses) : QUICK_EXCESSES);
    if (is_sweeping())
        tcase_add_test(tests, testing_for_passivity_takes_bounded_time);
    tcase_add_test(tests, a_source_may_be_16_megabytes_and_no_more);
    tcase_add_test(tests, junctions_nest_deeper_than_any_other_limit);
}
