// A network that cannot be solved or started gets an error that names what is at fault.
#include "harness/harness.h"

enum { MOST_NAMES = 3 };

// The faulty forms are on line 2, after these.
#define BINDINGS "((supply (.E 9)) (a (node)) (b (node)) (c (node))) (wire supply a gnd)\n"

typedef struct Mistake {
    const char *forms, *words;
    const char *names[MOST_NAMES];
} Mistake;

static const Mistake from_rest[] = {
    {"(.par (.E 1) (.E 2) (.R 1))", "fixed twice", {"the .E on line 2 (2 of them)"}},
    {"(.ser (.J 1) (.open) (.R 1))", "nowhere to go", {"the .J on", "the .open on"}},
    {"(.par (.J 1) (.R 1) (.G -1))", "cancel", {"the .R on", "the .G on"}},
    {"(wire (.short) a gnd)", "fixed twice", {"`supply`", "the .short on", "node `a`"}},
    {"(wire (.E 1) a b) (wire (.E 2) b c) (wire (.E 3) c gnd) (wire (.R 1) b gnd)",
     "no unique",
     {"`supply`"}},
    {"(wire (.J 1) a b)", "no unique", {"the .J on", "node `b`"}},
    {"(wire (.opamp) a gnd b) (wire (.R 1k) b gnd)", "without feedback", {"the .opamp on"}},
    {"(wire (.triode) a b gnd)", "nothing determines", {"the .triode on", "node `b`"}},
    {"(wire (.xformer 2) a gnd b gnd) (wire (.E 1) b gnd)", "no unique", {"`supply`", "the .E on line 2"}},
    {"(wire (.vcvs 1) b gnd b gnd) (wire (.R 1) a b)", "no unique", {"the .vcvs on"}},
    {"(-> (.voltage b) (.da))", "nothing is wired", {"node `b`"}},
    {"(.bjt)", "not connected", {"the .bjt on"}},
    {"(.pot 1k 0.5)", "not connected", {"the .pot on"}},
    {"(.diode)", "not connected", {"the .diode on"}},
    {"(wire (.bjt) a b)", "takes 3 nodes", {"c b e"}},
    {"(wire (wire (.R 1) a b) b c)", "already connected", {"the .R on"}},
    {"(wire (.R 1) a b) (wire (.mass 1) b gnd)", "mechanical", {"the .R on", "the .mass on"}},
    {"(.par (.diode) (.contact :stiffness 1))", "mechanical", {"the .diode on", "the .contact on"}},
    {"(with-rate 2 (wire (.R 1) a gnd))", "cannot cross", {"`supply`"}},
    {"(.par (.R 1) (.nl-resistor (lambda (v) (-> v (.d)))))", "outside the law", {0}},
    {"(.nl-ports 2 (lambda (x y) x))", "2 values", {0}},
    {"(.nl-resistor :points '((1 0) (0 1)))", "rising", {0}},
    {"(let ((x (.C 1u :initial 1)) (y (.C 2u :initial 2))) (.par x y))", "contradict", {"`x`", "`y`"}},
    {"(let ((x (.L 1 :initial 1)) (y (.L 2))) (.ser x y (.R 1)))", "contradict", {"`x`", "`y`"}},
    {"(wire (.C 1u :initial 9) a gnd)", "contradict", {"`supply`", "the .C on"}},
    {"(.ser (.L 1 :initial -1) (.diode))", "contradict", {"the .L on", "the .diode on"}},
    {"(.par (.C 1u :initial 1) (.ideal-diode))", "contradict", {"the .C on", "the .ideal-diode on"}},
};

static const Mistake from_steady_state[] = {
    {"(.par (.J 1m) (.C 1u))", "no operating point", {"the .J on", "the .C on"}},
    {"(wire (.L 1) a gnd)", "no operating point", {"`supply`", "the .L on"}},
    {"(.par (.J -1m) (.diode) (.C 1u))", "no operating point", {"the .diode on"}},
    {"(wire (.R 1k) a b) (wire (.C 1u) b c) (wire (.opamp) gnd b c)",
     "no operating point",
     {"the .opamp on", "the .C on"}},
    {"(-> 1 (.integ) (.da))", "no operating point", {"the .integ on"}},
    {"(.par (.C 1u :initial 1) (.R 1))", "cannot be combined", {"the .C on"}},
};

static void expect_refusal(const char *start, const Mistake *mistake) {
    const char *const text = FORMAT("(patch :start '%s " BINDINGS "%s)", start, mistake->forms);
    const char *const message = without_excerpts(expect_error(text, 2, mistake->words));
    for (size_t k = 0; k < MOST_NAMES && mistake->names[k]; k++)
        expect_contains(message, mistake->names[k]);
}

START_TEST(a_faulty_network_is_refused) {
    expect_refusal("rest", &from_rest[_i]);
}
END_TEST

START_TEST(a_circuit_without_an_operating_point_is_refused) {
    expect_refusal("dc", &from_steady_state[_i]);
}
END_TEST

START_TEST(a_start_that_a_knob_makes_impossible_is_refused) {
    write_file("knob.blk",
               "(patch ((v (.var 1)))\n(-> (.par (.C 1u :initial v) (.C 1u :initial 1) (.R 1k)) (.da)))");
    RUN_OK(BLOCKC, "render", "knob.blk", "-n", "9", "-o", "-");
    expect_failure(RUN(BLOCKC, "render", "knob.blk", "--set", "v=2", "-n", "9", "-o", "-"), 1, "start");
}
END_TEST

START_TEST(a_floating_reading_gets_a_warning) {
    const char *const text =
        "(patch () (with-nodes (a b) (wire (.E 1) a b) (wire (.R 1) a b) (-> (.voltage a) (.da))))";
    expect_contains(render_text(text, (Setup){.frames = 1}).warnings, "no path leads from node `a`");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_faulty_network_is_refused, 0, COUNT_OF(from_rest));
    tcase_add_loop_test(tests, a_circuit_without_an_operating_point_is_refused, 0,
                        COUNT_OF(from_steady_state));
    tcase_add_test(tests, a_start_that_a_knob_makes_impossible_is_refused);
    tcase_add_test(tests, a_floating_reading_gets_a_warning);
}
