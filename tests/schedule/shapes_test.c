// Networks that differ only in their values get code of one shape, which the optimiser rolls into a loop.
#include "cli/compile.h"
#include "harness/harness.h"

// `r` differs from copy to copy.
static const char *const networks[] = {
    "(.par (.E (.ad) r) (.C 10n) (.diode) (.ser (.R 100) (.flip (.diode))))",
    "(with-nodes (v b c e) (wire (.E 9) v gnd) (wire (.ser (.E (.ad) r) (.C 100n)) b gnd) (wire (.R 430k) v "
    "b)"
    "  (wire (.R r) v c) (wire (.R 390) e gnd) (wire (.bjt) c b e) (.voltage c))",
    "(.ser (.E (.ad)) (.mass (* r 1u)) (.spring r) (.contact :stiffness (* r 1e5) :exponent 2.5 :gap 1u))",
};

static const char *copies_of(const char *network, int count) {
    return FORMAT("(patch () (dotimes (k %d) (let ((r (+ 2k (* 10 k)))) (-> %s (.da)))))", count, network);
}

static size_t count_solvers(const char *text) {
    Compilation compilation;
    ck_assert(compile(&compilation, "test.blk", &(CompileOptions){.text = text}));
    size_t count = 0;
    for (const char *at = compilation.c.source; (at = strstr(at, "Newton's method")); at++)
        count++;
    compilation_free(&compilation);
    return count;
}

START_TEST(copies_share_one_solver_and_sound_the_same) {
    enum { FRAMES = 200 };
    const size_t of_few = count_solvers(copies_of(networks[_i], 8));
    ck_assert_uint_gt(of_few, 0);
    ck_assert_uint_lt(of_few, 8);
    ck_assert_uint_eq(count_solvers(copies_of(networks[_i], 40)), of_few);

    const double *const input = random_signal(&(Random){.state = 1}, FRAMES);
    const char *const text = copies_of(networks[_i], 9);
    expect_close(render_text(text, (Setup){FRAMES, .inputs = &input}).channels[0],
                 render_text(text, (Setup){FRAMES, .inputs = &input, .is_plain = true}).channels[0], FRAMES,
                 1e-6);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, copies_share_one_solver_and_sound_the_same, 0, COUNT_OF(networks));
}
