// `blockc graph`: what is drawn, and what is joined to what.
#include "analyze/study.h"

#include <stdlib.h>

#define CLIPPER                                                                                              \
    "(patch ((drive (.var 4)) (load (.C 47n)) (tank (.par (.E (* drive (.ad)) 4k7) load (.diode-pair))))\n"  \
    "  (-> (.voltage load) (.da)))"

// The connections as Graphviz reads them, a line each: `a > b: label` for a signal, `a - b` for a port.
static const char *connections(const char *dot) {
    write_file("patch.dot", dot);
    const char *const script =
        "E { printf(\"\\n%s %s %s\", tail.label, color == \"#0072b2\" ? \">\" : \"-\", head.label);"
        "    if (hasAttr($, \"label\") && label != \"\") printf(\": %s\", label); }"
        "END { printf(\"\\n\"); }";
    return RUN_OK("gvpr", script, "patch.dot").out;
}

static void expect_lines(const char *text, const char *const *lines) {
    for (; *lines; lines++)
        expect_contains(text, FORMAT("\n%s\n", *lines));
}

START_TEST(signals_are_arrows_and_ports_meet_at_junctions) {
    const char *const drawn = connections(STUDY("graph", CLIPPER).out);
    expect_lines(drawn, WORDS("drive > * drive …", "in0 > * drive …", "* drive … > .E … 4k7",
                              ".E … 4k7 - tank\\npar", "load\\n.C 47n - tank\\npar",
                              ".diode-pair - tank\\npar", "load\\n.C 47n > out0: voltage"));
    ck_assert_uint_eq(occurrences(drawn, "\n"), 8);
}
END_TEST

START_TEST(one_call_of_maths_is_one_box) {
    const char *const drawn =
        connections(STUDY("graph", "(patch ((k (.var 1))) (-> (* 5 k k (.ad)) (.da)))").out);
    expect_lines(drawn, WORDS("k > * 5 k k …", "in0 > * 5 k k …", "* 5 k k … > out0"));
    ck_assert_uint_eq(occurrences(drawn, "\n"), 4);
}
END_TEST

START_TEST(a_netlist_shows_its_nodes_and_pins) {
    const char *const patch =
        "(patch () (with-nodes (top tap) (wire (.E (.ad)) top gnd) (wire (.pot 10k 0.5) gnd tap top)\n"
        "  (-> (.voltage tap) (.da))))";
    const char *const drawn = connections(STUDY("graph", patch).out);
    expect_lines(drawn, WORDS(".E - top: +", ".E - gnd", "tap > out0"));
    ck_assert_uint_eq(occurrences(drawn, "wiper"), 1);
}
END_TEST

START_TEST(a_port_on_a_body_shows_its_place) {
    const char *const patch =
        "(patch ((skin (.grid 9 7 :spacing 0.01 :speed 300 :mass 1e-4)) (rim (at skin 8 0)))\n"
        "  (-> (.ad) (.ser (at skin 2 3))) (-> (.velocity rim) (.da)))";
    expect_lines(connections(STUDY("graph", patch).out),
                 WORDS("skin\\n.grid 9 7 - ser: at skin 2 3", "skin\\n.grid 9 7 > out0: velocity\\nrim"));
}
END_TEST

START_TEST(library_blocks_are_closed_unless_asked) {
    const char *const patch = "(defun .twice () (-> (.coeff 2) (.d)))\n"
                              "(patch ((wire (.string :freq 220))) (-> (.ad) (.twice) (.ser wire) (.da)))";
    const char *const closed = STUDY("graph", patch).out;
    expect_lines(connections(closed), WORDS(".coeff 2 > .d", "wire\\n.string :freq 220 - ser"));
    ck_assert_uint_eq(occurrences(closed, ".tuned-delay"), 0);
    ck_assert_uint_gt(occurrences(STUDY("graph", patch, "--open").out, ".tuned-delay"), 0);
}
END_TEST

START_TEST(many_copies_are_drawn_once_unless_asked) {
    const char *const patch = "(patch () (dotimes (k 200) (-> (.ad) (.ser (.R 1k) (.C 1u)) (.da))))";
    expect_lines(connections(STUDY("graph", patch).out), WORDS(".R 1k\\n× 200 - ser\\n× 200"));
    ck_assert_uint_eq(occurrences(STUDY("graph", patch, "--all").out, "\".R 1k\""), 200);
    expect_contains(STUDY("graph", patch, "--schedule").out, "tree (× 200)");
}
END_TEST

START_TEST(the_schedule_has_the_nonlinear_element_at_its_root) {
    const char *const dot = STUDY("graph", CLIPPER, "--schedule").out;
    expect_contains(dot, "tree, Newton's method");
    expect_lines(connections(dot), WORDS(".diode-pair\\n(.nl-resistor) - tank\\npar",
                                         "tank\\npar - load\\n.C 47n", "tank\\npar - .E … 4k7"));
}
END_TEST

START_TEST(the_schedule_shows_separate_networks_and_rigid_cores) {
    const char *const patch =
        "(patch ((line (.w-line :impedance 600 :length 9)))\n"
        "  (-> (.ad) (.ser (port line 0)))\n"
        "  (with-nodes (a b c) (wire (port line 1) a gnd) (wire (.R 1k) a b) (wire (.R 2k) a c)\n"
        "    (wire (.C 1u) b c) (wire (.R 3k) b gnd) (wire (.L 1) c gnd) (-> (.voltage b c) (.da))))";
    const char *const dot = STUDY("graph", patch, "--schedule").out;
    ck_assert_uint_eq(occurrences(dot, ": tree"), 1);
    ck_assert_uint_eq(occurrences(dot, ": rigid core"), 1);
    expect_contains(STUDY("graph", "(patch () (-> (.ad) (.da)))", "--schedule").out, "signals only");
}
END_TEST

START_TEST(a_deep_ladder_is_written_but_not_laid_out) {
    const char *const patch = "(patch ((rest (.R 1k)))\n"
                              "  (dotimes (k 2000) (setq rest (.ser (.R 1k) (.par (.C 1n) rest))))\n"
                              "  (-> (.ad) rest (.da)))";
    ck_assert_uint_eq(occurrences(STUDY("graph", patch, "--all").out, "\".C 1n\""), 2000);
    expect_failure(RUN(BLOCKC, "graph", "patch.blk", "--all", "-o", "x.svg"), 1, "too large to lay out");
}
END_TEST

START_TEST(without_graphviz_the_old_picture_stays) {
    write_file("x.svg", "old");
    setenv("PATH", test_folder(), 1);
    expect_failure(RUN(BLOCKC, "graph", saved(CLIPPER), "-o", "x.svg"), 1, "install Graphviz");
    ck_assert_str_eq(read_file("x.svg", NULL), "old");
}
END_TEST

#define CASES SOURCE_DIR "/tests/cases/*/*.blk"

START_TEST(every_case_can_be_drawn) {
    Text all = {.context = test_context()};
    for (size_t k = 0; k < count_matches(CASES); k++)
        if (!strstr(nth_match(CASES, k), "/error-"))
            text_add(&all, RUN_OK(BLOCKC, "graph", nth_match(CASES, k), _i ? "--schedule" : "--open").out);
    write_file("all.dot", text_string(&all));
    ck_assert_str_eq(RUN_OK("dot", "-Tplain", "all.dot").err, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, signals_are_arrows_and_ports_meet_at_junctions);
    tcase_add_test(tests, one_call_of_maths_is_one_box);
    tcase_add_test(tests, a_netlist_shows_its_nodes_and_pins);
    tcase_add_test(tests, a_port_on_a_body_shows_its_place);
    tcase_add_test(tests, library_blocks_are_closed_unless_asked);
    tcase_add_test(tests, many_copies_are_drawn_once_unless_asked);
    tcase_add_test(tests, the_schedule_has_the_nonlinear_element_at_its_root);
    tcase_add_test(tests, the_schedule_shows_separate_networks_and_rigid_cores);
    tcase_add_test(tests, a_deep_ladder_is_written_but_not_laid_out);
    tcase_add_test(tests, without_graphviz_the_old_picture_stays);
    tcase_add_loop_test(tests, every_case_can_be_drawn, 0, 2);
}
