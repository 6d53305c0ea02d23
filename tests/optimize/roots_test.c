// A table of roots gives what its solver gives, far within the tolerance of a nonlinear element.
#include "optimize/agreement.h"

#include <math.h>

enum { FRAMES = 24000 };

// Noise that swells from 1 uV to 300 V and ends in silence: it evicts pieces and refits the line.
static const double *const *swell(void) {
    double *const signal = random_signal(&(Random){.state = 5}, FRAMES);
    const double **const inputs = NEW(test_context(), const double *);
    for (size_t n = 0; n < FRAMES; n++)
        signal[n] *= n < 20000 ? pow(10, 8.5 * (double)n / 20000 - 6) : 0;
    *inputs = signal;
    return inputs;
}

static const char *const circuits[] = {
    "(patch ((c (.C 47n))) (.par (.E (.ad) (* 4k7 (.var 1 :name \"knob\"))) c (.diode-pair))"
    "  (-> (.voltage c) (.da)))",
    "(patch ((c (.C 10n))) (.par (.E (+ 0.4 (.ad)) (* 1k (.var 1 :name \"knob\"))) c (.diode))"
    "  (-> (.voltage c) (.da)))",
    "(patch ((c (.C 1u))) (.par (.E (.ad) (* 50k (.var 1 :name \"knob\"))) c (.L 0.1) (.diode-pair))"
    "  (-> (.voltage c) (.da)))",
};

START_TEST(a_table_agrees_with_its_solver_at_every_level) {
    const Change changes[] = {{"knob", 0.3, 15000, false}, {"knob", 2, 15100, false}, {0}};
    const Setup setup = {.frames = FRAMES, .inputs = swell(), .changes = changes};
    const Sound tabled = expect_tuned_as_plain(circuits[_i], "a table stands in", setup, 1e-9);
    Setup plain = setup;
    plain.is_plain = true;
    const Sound solved = render_text(circuits[_i], plain);
    for (size_t start = 0; start < 20000; start += 2000) // the quiet parts by their own peaks
        expect_close(tabled.channels[0] + start, solved.channels[0] + start, 2000, 1e-8);
}
END_TEST

START_TEST(a_root_of_two_signals_has_no_table) {
    write_file("two.blk", "(patch () (-> (.par (.E (.ad) (+ 2k (.sin-osc :ampl 1k))) (.diode-pair)) (.da)))");
    ck_assert_ptr_null(strstr(RUN_OK(BLOCKC, "info", "two.blk").out, "a table stands in"));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_table_agrees_with_its_solver_at_every_level, 0, COUNT_OF(circuits));
    tcase_add_test(tests, a_root_of_two_signals_has_no_table);
}
