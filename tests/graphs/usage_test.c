// Mistakes in graphs and grids, the length of their C, and the example patches.
#include "cli/compile.h"
#include "harness/harness.h"

#include <math.h>

#define KEYS " :spacing 0.01 :speed 300 :mass 1e-4)"
#define FORK "(.graph :edges '((0 1 5) (1 3 4))" KEYS
#define GRID "(.grid 9 7" KEYS
#define EXAMPLES SOURCE_DIR "/patches/graphs/*.blk"

// The body is on line 2 and the port on line 3.
static const struct {
    const char *body, *port;
    size_t line;
    const char *words;
} mistakes[] = {
    {"(.graph :edges '((0 1 5) (1 2 0))" KEYS, "(at g 0)", 2, "from vertex 1 to 2 has no segments"},
    {"(.graph :edges '((0 1 -3))" KEYS, "(at g 0)", 2, "no segments"},
    {"(.graph :edges '((0 1 2.5))" KEYS, "(at g 0)", 2, "whole"},
    {"(.graph :edges '((0 1))" KEYS, "(at g 0)", 2, "(from to segments)"},
    {"(.graph :edges '(0 1 5)" KEYS, "(at g 0)", 2, "(from to segments)"},
    {"(.graph :edges '((-1 1 5))" KEYS, "(at g 1)", 2, "-1"},
    {"(.graph :edges nil" KEYS, "(at g 0)", 2, "needs :edges"},
    {"(.graph :edges '((0 1 900000) (0 1 900000))" KEYS, "(at g 0)", 2, "the limit is"},
    {"(.graph :edges '((0 1 5)) :dirichlet '(2)" KEYS, "(at g 0)", 2, "no vertex 2"},
    {"(.graph :edges '((0 1 5)) :neumann '(7)" KEYS, "(at g 0)", 2, "no vertex 7"},
    {"(.graph :edges '((0 1 5)) :dirichlet 1 :neumann 1" KEYS, "(at g 0)", 2, "both"},
    {"(.graph :edges '((0 1 5)) :mass 1)", "(at g 0)", 2, "needs :spacing"},
    {"(.grid 3 3 :spacing 1)", "(at g 0 0)", 2, "needs :mass"},
    {"(.grid 3 3 :spacing 0 :mass 1)", "(at g 0 0)", 2, "above 0"},
    {"(.grid 3 3 :spacing 1e-300 :mass 1)", "(at g 0 0)", 2, "at least 1e-12 m"},
    {"(.grid 3 3 :loss -1" KEYS, "(at g 0 0)", 2, "0 or more"},
    {"(.grid 0 3" KEYS, "(at g 0 0)", 2, "nx"},
    {"(.grid (.var 3 :name \"n\") 3" KEYS, "(at g 0 0)", 2, "signal"},
    {"(.grid 3000 3000" KEYS, "(at g 0 0)", 2, "too large"},
    {"(.grid 3 3 :shape 'round" KEYS, "(at g 0 0)", 2, "hex"},
    {"(.grid 3 3 :spacing 0.01 :speed 1e200 :mass 1)", "(at g 0 0)", 2,
     "largest stable :speed at this sample rate is 367.376"},
    {"(.fd-string :freq (.var 200 :name \"hz\"))", "(at g 0)", 2, "needs :points"},
    {"(.fd-string :freq 2000 :points 100)", "(at g 0)", 2, "use fewer points"},
    {"(.fd-plate :decay 0)", "(at g 0 0)", 2, "decay"},
    {FORK, "(at g 4)", 3, "no vertex 4"},
    {FORK, "(at g 2)", 3, "no edge starts or ends there"},
    {FORK, "(at g :edge 2 :point 0)", 3, "from 0 to 1"},
    {FORK, "(at g :edge 1 :point 5)", 3, "from 0 to 4"},
    {FORK, "(at g :edge 1 :along 1.5)", 3, "a fraction from 0 to 1"},
    {FORK, "(at g :point 1)", 3, "needs one place"},
    {GRID, "(at g 9 0)", 3, "x = 9 is outside the grid"},
    {GRID, "(at g 0 -1)", 3, "y runs from 0 to 6"},
    {GRID, "(at g 0.5 0.5)", 3, "whole"},
    {GRID, "(at g 1)", 3, "needs one place"},
    {GRID, "(with-rate 2 (at g 1 1))", 3, "another rate"},
    {GRID, "(.ser (at g 1 1) (.R 1k))", 3, "mechanical"},
};

START_TEST(a_mistake_is_reported_at_its_place) {
    expect_error(
        FORMAT("(patch\n((g %s))\n(-> (.imp1) (.ser %s) (.da)))", mistakes[_i].body, mistakes[_i].port),
        mistakes[_i].line, mistakes[_i].words);
}
END_TEST

static double length_of_c(const char *body, const char *place) {
    const char *const text =
        FORMAT("(patch ((g (%s :stiffness 0.1 :hf-loss 0.001" KEYS ")) (-> (.ad) (.ser (at g %s)) (.da)))",
               body, place);
    Compilation compilation;
    ck_assert_msg(
        compile(&compilation, "test.blk", &(CompileOptions){.purpose = PURPOSE_EXPORT, .text = text}), "%s",
        compilation.context.messages);
    const size_t length = strlen(compilation.c.source);
    compilation_free(&compilation);
    return (double)length;
}

START_TEST(the_c_does_not_grow_with_a_grid) {
    const char *const kind =
        FORMAT(":shape '%s :border '%s", _i & 1 ? "hex" : "rect", _i & 2 ? "free" : "fixed");
    ck_assert_double_eq_tol(length_of_c(FORMAT(".grid 200 200 %s", kind), "5 5") /
                                length_of_c(FORMAT(".grid 20 20 %s", kind), "5 5"),
                            1, 0.03);
}
END_TEST

START_TEST(nor_with_the_edges_of_a_graph) {
    const char *const form = ".graph :edges '((0 1 %d) (1 2 %d) (1 3 50))";
    ck_assert_double_eq_tol(
        length_of_c(FORMAT(form, 5000, 4000), "1") / length_of_c(FORMAT(form, 50, 40), "1"), 1, 0.03);
}
END_TEST

START_TEST(an_example_sounds_below_full_scale) {
    const char *const path = nth_match(EXAMPLES, (size_t)_i);
    const bool is_effect = strstr(path, "reverb");
    const size_t frames = is_effect ? 600 : 4800;
    Random random = {.state = 1};
    double *const noise = random_signal(&random, frames);
    for (size_t k = 0; k < frames; k++)
        noise[k] /= 2;
    const Change strike[] = {{is_effect ? "mix" : "strike", 1, 0, is_effect}, {0}};
    const Sound sound = render_path(
        path,
        (Setup){.frames = frames, .rate = 44100, .changes = strike, .inputs = (const double *[]){noise}});
    ck_assert_str_eq(sound.warnings, "");
    for (size_t channel = 0; channel < sound.channel_count; channel++) {
        const double peak = peak_of(sound.channels[channel], frames);
        ck_assert_msg(peak > 0.02 && peak < 1, "%s peaks at %g", path, peak);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_mistake_is_reported_at_its_place, 0, COUNT_OF(mistakes));
    tcase_add_loop_test(tests, the_c_does_not_grow_with_a_grid, 0, 4);
    tcase_add_test(tests, nor_with_the_edges_of_a_graph);
    tcase_add_loop_test(tests, an_example_sounds_below_full_scale, 0, (int)count_matches(EXAMPLES));
}
