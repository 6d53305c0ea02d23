// :initial and :start 'dc, against closed forms.
#include "harness/harness.h"

#include <math.h>

enum { FRAMES = 300, RATE = 48000 };

// Frame n of a decay from 1 at frame -1, by the trapezoidal rule.
static double decayed(double time_constant, size_t n) {
    const double half_step = 0.5 / (RATE * time_constant);
    return pow((1 - half_step) / (1 + half_step), (double)n + 1);
}

static const struct {
    const char *form;
    double first, time_constant;
} decays[] = {
    {"(.par (.C 1u :initial 2) (.R 1k))", 2, 1e-3},
    {"(.par (.C 1u :initial knob) (.R 1k))", 3, 1e-3},
    {"(.par (.C (* knob 1u) :initial 2) (.R 1k))", 2, 3e-3},
    {"(.ser (.L 1 :initial 2) (.R 1k))", 2, 1e-3},
    {"(.ser (.mass 0.01 :initial -2) (.damper 5))", -2, 2e-3},
    {"(.par (.spring 1e3 :initial 4) (.damper 2))", 4, 2e-3},
    {"(.par (.nl-capacitor (lambda (q) (* 1e6 q)) :initial 2u) (.R 1k))", 2, 1e-3},
    {"(.ser (.nl-inductor (lambda (flux) (/ flux 2)) :initial 4) (.R 1k))", 2, 2e-3},
    {"(.par (.C 1u :initial 2) (.nl-resistor (lambda (v) (/ v 1k))))", 2, 1e-3},
    {"(.par (.C 1u :initial 2) (.ser (.ideal-diode) (.R 1k)))", 2, 1e-3},
    {"(let ((c (.C 1u :initial 1))) (.par c (.C 3u :initial 1) (.R 1k)) (.current c))", -0.25e-3, 4e-3},
    {"(let ((l (.L 1 :initial 1))) (.ser l (.L 3 :initial 1) (.R 1k)) (.voltage l))", -250, 4e-3},
    {"(let ((x (.xformer 2))) (.par (port x 0) (.C 1u :initial 1)) (.par (port x 1) (.R 4k)))", 2, 1e-3},
    {"(with-nodes (m o) (wire (.opamp) gnd m o) (wire (.par (.C 1u :initial 1) (.R 1k)) m o) (.voltage o))",
     -1, 1e-3},
};

static double *render(const char *start, const char *form, bool has_free_rate) {
    const Change turn[] = {{"knob", 3, .is_initial = true}, {0}};
    const char *const text =
        FORMAT("(patch :start '%s ((knob (.var 1 :smooth 5ms))) (-> %s (.da)))", start, form);
    const Sound sound =
        render_text(text, (Setup){FRAMES, RATE, .changes = turn, .has_free_rate = has_free_rate});
    ck_assert_int_eq(sound.unconverged, 0);
    return sound.channels[0];
}

START_TEST(initial_values_decay_without_ringing) {
    double expected[FRAMES];
    for (size_t n = 0; n < FRAMES; n++)
        expected[n] = decays[_i / 2].first * decayed(decays[_i / 2].time_constant, n);
    expect_close(render("rest", decays[_i / 2].form, _i % 2), expected, FRAMES, 1e-9);
}
END_TEST

// So the first frame sees half a step of the source.
START_TEST(sources_are_off_before_the_first_frame) {
    const double half_step = 0.5 / (RATE * 1e-3);
    ck_assert_double_eq_tol(render("rest", "(.par (.E 5 1k) (.C 1u :initial 2))", false)[0],
                            (2 * (1 - half_step) + 5 * half_step) / (1 + half_step), 1e-12);
}
END_TEST

static const struct {
    const char *form;
    double value;
} steady_states[] = {
    {"(.par (.E knob 1k) (.R 2k) (.C 1))", 2},
    {"(let ((c (.C 1u))) (.par (.E 4 1k) (.ser c (.C 3u))) (.voltage c))", 3},
    {"(let ((l (.L 1))) (.par (.E 4 1) l (.L 3)) (.current l))", 3},
    {"(.par (.J 1m) (.diode :is 1n :vt 0.025) (.C 1m))", 0.025 * 13.815511557963774}, // log(1e6 + 1)
    {"(let ((c (.C 1u))) (.par (.E 2) (.ser (.diode) c)) (.voltage c))", 2},
    {"(let ((c (.C 1u))) (.par (.E 2 10) (.ser (.ideal-diode) c)) (.voltage c))", 2},
    {"(.par (.E 2 1k) (.nl-capacitor (lambda (q) (+ (* 1e6 q) (* 1e18 q q q)))))", 2},
    {"(let ((c (.contact :stiffness 1e7 :exponent 2 :gap 1m))) (.ser (.E -10) (.mass 0.1) c) c)", 1e-3},
    {"(let ((c (.contact :stiffness 1e4 :gap 2m))) (.ser (.E -30) (.spring 1e4) (.mass 0.1) c) c)", 0.5e-3},
    {"(.par (.E 2 1k) (.ser (.switch knob :on 1k) (.L 1)))", 1},
    {"(let ((s (.selector knob 2))) (.par (.E 2 1k) (port s 0)) (.par (port s 1) (.C 1)) (.par (port s 2) "
     "(.C 1)))",
     2},
    {"(let ((l (.w-line :impedance 50 :length 20.5))) (.par (port l 1) (.E 3 200)) (.par (.R 100) (port l "
     "0)))",
     1},
    {"(.par (.J 2) (.z :bs '(1 2) :as '(1 0.5)))", 4},
    {"(-> knob (.lowpass 100) (.dn 30) (.delay :length 3.3) (.iir :bs '(1) :as '(1 -0.5)))", 6},
    {"(with-rate 4 (.par (.E (-> knob (.lowpass 10)) 1k) (.R 2k) (.C 1)))", 2},
    {"(let ((x (.d))) (-> (cos x) x))", 0.7390851332151607},
    {"(with-nodes (m o) (wire (.E 1 1k) m gnd) (wire (.C 1u) m o) (wire (.opamp :rail 12) gnd m o) (.voltage "
     "o))",
     -12},
};

START_TEST(the_steady_state_holds_from_the_first_frame) {
    double expected[FRAMES];
    for (size_t n = 0; n < FRAMES; n++)
        expected[n] = steady_states[_i / 2].value;
    expect_close(render("dc", steady_states[_i / 2].form, _i % 2), expected, FRAMES, 1e-7);
}
END_TEST

// The search begins in the op-amp's unstable middle, which leads away from the solution.
START_TEST(a_latch_finds_its_operating_point) {
    const double *const out = render(
        "dc",
        "(with-nodes (supply in plus minus out load) (wire (.E 9) supply gnd)"
        "  (wire (.R 1k49) in supply) (wire (.R 778k) minus supply) (wire (.R 17k6) load in) (wire (.R 12k3) "
        "plus in)"
        "  (wire (.opamp :rail 9) plus minus out) (wire (.R 100) out load) (wire (.bjt) minus gnd load)"
        "  (wire (.diode) minus plus) (wire (.diode) in plus) (wire (.C 1u) in gnd) (.voltage out))",
        false);
    for (size_t n = 0; n < FRAMES; n++)
        ck_assert_double_eq_tol(out[n], out[0], 1e-6);
}
END_TEST

START_TEST(generators_do_not_count_and_are_not_disturbed) {
    const char *const form =
        "(.par (.E (+ (.noise) (.imp1) (.saw-osc :freq 90) (.sin-osc :freq 9)) 1k) (.C 1u))";
    expect_close(render("dc", form, false), render("rest", form, false), FRAMES, 1e-12);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, initial_values_decay_without_ringing, 0, 2 * COUNT_OF(decays));
    tcase_add_test(tests, sources_are_off_before_the_first_frame);
    tcase_add_loop_test(tests, the_steady_state_holds_from_the_first_frame, 0, 2 * COUNT_OF(steady_states));
    tcase_add_test(tests, a_latch_finds_its_operating_point);
    tcase_add_test(tests, generators_do_not_count_and_are_not_disturbed);
}
