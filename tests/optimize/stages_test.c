// Each benchmark takes the fast path that is meant for it, and gives there what the plain code gives.
#include "optimize/agreement.h"

enum { FRAMES = 4096 };

static const struct {
    const char *name, *words;
} workloads[] = {
    {"equalizer", "a linear region of 4 states"},
    {"tonestack", "a linear region of 3 states"},
    {"bell", "20 equal sections side by side"},
    {"strings", "operations, on vectors of frames"},
    {"clipper", "a table stands in"},
    {"mesh", "frame by frame, asleep when silent"},
};

static Setup with_noise(void) {
    const double **const inputs = NEW(test_context(), const double *);
    *inputs = random_signal(&(Random){.state = 3}, FRAMES);
    return (Setup){.frames = FRAMES, .inputs = inputs};
}

START_TEST(a_benchmark_takes_its_fast_path) {
    const char *const path = FORMAT(SOURCE_DIR "/tools/benchmarks/workloads/%s.blk", workloads[_i].name);
    expect_tuned_as_plain(read_file(path, NULL), workloads[_i].words, with_noise(), 1e-9);
}
END_TEST

// On vectors of 2, 4 or 8 lanes, these leave a last group of every size.
static const int bank_sizes[] = {12, 13, 18, 24, 26, 34, 47};

START_TEST(a_bank_runs_each_of_its_sections_once) {
    expect_tuned_as_plain(
        FORMAT("(patch ((modes (loop for k from 1 to %d collect (list (* 310 k) 200 0.05))))"
               "  (-> (.ad) (.ser (.modal :modes modes)) (.da)))",
               bank_sizes[_i]),
        "equal sections side by side", with_noise(), 1e-9);
}
END_TEST

// The changes come closer together than a matrix takes to build, and further apart, and between whole steps.
START_TEST(a_fold_follows_its_knobs) {
    Setup setup = with_noise();
    setup.changes =
        (const Change[]){{"r", 50, 3, false},      {"r", 9000, 11, false},  {"bias", 2, 1001, false},
                         {"r", 1e-3, 2003, false}, {"r", 1e6, 3333, false}, {0}};
    expect_tuned_as_plain("(patch ((r (.var 1k)) (bias (.var 0.5 :smooth 1ms)) (c (.C 100n)) (l (.L 2)))"
                          "  (.par (.E (+ bias (.ad)) r) c (.ser l (.C 1m)))"
                          "  (-> (.voltage c) (.da 0)) (-> (.current l) (.da 1)))",
                          "1 input and 2 outputs, folded", setup, 1e-9);
}
END_TEST

// Four equal poles in one direct form. The matrix serves until the knob takes them close to 1; there even a
// fused multiplication shows in the eighth digit, and the matrix would in the fifth.
START_TEST(an_ill_conditioned_fold_keeps_to_its_plain_step) {
    Setup setup = with_noise();
    setup.changes = (const Change[]){{"p", 0.995, 500, false}, {0}};
    expect_tuned_as_plain("(patch ((p (.var 0.3)) (y (.thru)))"
                          "  (-> (+ (.ad) (* 4 p (-> y (.d))) (* -6 p p (-> y (.dn 2)))"
                          "         (* 4 p p p (-> y (.dn 3))) (* -1 p p p p (-> y (.dn 4)))) y (.da)))",
                          "folded", setup, 1e-6);
}
END_TEST

// The scan's own factor and the fold's last one make a single product.
START_TEST(a_scan_reads_the_scaled_output_of_a_fold) {
    expect_tuned_as_plain("(patch ((r (.var 1)))"
                          "  (-> (* 0.2 (loop for k from 1 to 3 sum (-> (.ad) (.bandpass (* k 310)) (.d))))"
                          "      (.par (.R r) (.C 374u)) (.da)))",
                          "a linear region of 8 states", with_noise(), 1e-9);
}
END_TEST

// The loop is cut at a delay that then shrinks to 2 frames, so the chunks must shrink with it.
START_TEST(a_cut_loop_follows_its_delay) {
    Setup setup = with_noise();
    setup.changes = (const Change[]){
        {"length", 2, 700, false}, {"length", 299.5, 1500, false}, {"length", 9.25, 3001, false}, {0}};
    expect_tuned_as_plain(
        "(patch ((length (.var 100.3)) (y (.thru)))"
        "  (-> (.ad) y (.delay :length length :max-length 300) (.coeff 0.9) y) (-> y (.da)))",
        "on vectors of frames", setup, 1e-9);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_benchmark_takes_its_fast_path, 0, COUNT_OF(workloads));
    tcase_add_loop_test(tests, a_bank_runs_each_of_its_sections_once, 0, COUNT_OF(bank_sizes));
    tcase_add_test(tests, a_fold_follows_its_knobs);
    tcase_add_test(tests, an_ill_conditioned_fold_keeps_to_its_plain_step);
    tcase_add_test(tests, a_scan_reads_the_scaled_output_of_a_fold);
    tcase_add_test(tests, a_cut_loop_follows_its_delay);
}
