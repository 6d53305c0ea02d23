// The modes of strings, rings, bars and grids: in closed form, from `blockc modes`, and in the sound.
#include "graphs/net.h"
#include "waves/partials.h"

#include <math.h>
#include <stdlib.h>

// A row of points has the eigenvalues 4 sin²(π (first + p) / period) for p from 0 to below `count`.
typedef struct Row {
    size_t count;
    double first, period;
} Row;

typedef struct Body {
    const char *form, *place;
    Medium medium;
    Row across, along; // a grid's eigenvalues are the sums of two rows'
} Body;

#define STRING                                                                                               \
    { 300, 0, 2, 0.004, MASS, SPACING }
#define BAR                                                                                                  \
    { 0, 1.5, 2, 0.004, MASS, SPACING }
#define STIFF_STRING                                                                                         \
    { 200, 0.6, 3, 0.002, MASS, SPACING }
#define NO_ROW                                                                                               \
    { 1, 0, 1 }

static const Body bodies[] = {
    {".graph :edges '((0 1 20)) :dirichlet '(0 1)", "0", STRING, {21, 1, 44}, NO_ROW},
    {".graph :edges '((0 1 20)) :neumann '(0 1)", "0", STRING, {21, 0, 40}, NO_ROW},
    {".graph :edges '((0 1 20)) :dirichlet '(0) :neumann '(1)", "1", STRING, {21, 0.5, 42}, NO_ROW},
    {".graph :edges '((0 1 20))", "0", STRING, {21, 0, 42}, NO_ROW},
    {".graph :edges '((0 0 25))", "0", STIFF_STRING, {25, 0, 25}, NO_ROW},
    {".graph :edges '((0 1 12)) :dirichlet '(0 1)", "0", BAR, {13, 1, 28}, NO_ROW},
    {".grid 7 4", "0 0", STRING, {7, 1, 16}, {4, 1, 10}},
    {".grid 6 5 :border 'free", "0 0", STIFF_STRING, {6, 0, 12}, {5, 0, 10}},
};

static double row_eigenvalue(Row row, size_t p) {
    return 4 * pow(sin(M_PI * (row.first + (double)p) / row.period), 2);
}

// The root of (1 + kσ0) z² - (2 - k²c²λ - k²κ²λ² - 2kσ1λ) z + 1 - kσ0 - 2kσ1λ.
static Partial partial_of(Medium medium, double eigenvalue) {
    const double k = 1 / RATE;
    const double curvature = eigenvalue / (medium.spacing * medium.spacing);
    const double damping = 2 * k * medium.hf_loss * curvature;
    const double a = 1 + k * medium.loss;
    const double b =
        2 - pow(k * medium.speed, 2) * curvature - pow(k * medium.stiffness * curvature, 2) - damping;
    const double c = 1 - k * medium.loss - damping;
    return (Partial){acos(b / (2 * sqrt(a * c))) * RATE / (2 * M_PI), -log(c / a) / 2 * RATE};
}

static int compare_partials(const void *one, const void *other) {
    const Partial *const a = one;
    const Partial *const b = other;
    return (a->hz > b->hz) - (a->hz < b->hz);
}

typedef struct Partials {
    LIST(Partial) list;
    bool is_free;
} Partials;

// Those that oscillate, the lowest first.
static Partials closed_form(const Body *body) {
    Partials partials = {0};
    for (size_t p = 0; p < body->across.count; p++)
        for (size_t q = 0; q < body->along.count; q++) {
            const double eigenvalue = row_eigenvalue(body->across, p) + row_eigenvalue(body->along, q);
            if (eigenvalue > 0)
                LIST_PUSH(test_context(), partials.list, partial_of(body->medium, eigenvalue));
            partials.is_free |= eigenvalue == 0;
        }
    ck_assert_ptr_nonnull(partials.list.items);
    qsort(partials.list.items, partials.list.count, sizeof(Partial), compare_partials);
    return partials;
}

static const char *patch_of(const Body *body) {
    return FORMAT("(patch ((g %s)) (-> (.imp1) (.ser (at g %s)) (.da)))",
                  net_block((Net){.form = body->form}, body->medium), body->place);
}

static void expect_table(const char *csv, Partials expected, size_t count) {
    const Sound table = parse_csv(csv);
    size_t found = 0;
    for (size_t row = 0; row < table.frames; row++) {
        if (table.channels[0][row] == 0 && expected.is_free && row < 2)
            continue; // the drift of a free body, and the decay of its speed
        ck_assert_uint_lt(found, count);
        const Partial partial = expected.list.items[found++];
        ck_assert_double_eq_tol(table.channels[0][row] / partial.hz, 1, 1e-8);
        ck_assert_double_eq_tol(table.channels[1][row] * partial.decay / log(1000), 1, 1e-6);
        ck_assert_double_eq_tol(table.channels[2][row] * partial.decay / (M_PI * partial.hz), 1, 1e-6);
    }
    ck_assert_uint_eq(found, count);
}

START_TEST(the_table_has_every_mode_of_the_closed_form) {
    const Partials expected = closed_form(&bodies[_i]);
    write_file("body.blk", patch_of(&bodies[_i]));
    expect_table(RUN_OK(BLOCKC, "modes", "body.blk").out, expected, expected.list.count);
}
END_TEST

START_TEST(the_sound_has_its_peaks_there) {
    const Partials expected = closed_form(&bodies[_i]);
    const Sound sound = render_text(patch_of(&bodies[_i]), (Setup){.frames = 17000});
    const Excerpt excerpt = {sound.channels[0], RATE, 16000, 1000};
    for (size_t k = 0; k < 5; k++) {
        const Partial heard = partial_near(excerpt, round(expected.list.items[k].hz));
        ck_assert_double_eq_tol(heard.hz, expected.list.items[k].hz, 0.001);
        ck_assert_double_eq_tol(heard.decay / expected.list.items[k].decay, 1, 0.001);
    }
}
END_TEST

// On the square, most modes come twice.
START_TEST(a_large_body_gets_its_lowest_modes) {
    static const Body large[] = {
        {".grid 24 24", "0 0", STRING, {24, 1, 50}, {24, 1, 50}},
        {".graph :edges '((0 0 601))", "0", STRING, {601, 0, 601}, NO_ROW},
    };
    write_file("body.blk", patch_of(&large[_i]));
    const Outcome unasked = RUN_OK(BLOCKC, "modes", "body.blk");
    expect_contains(unasked.err, "only its lowest modes; --count N asks for more");
    expect_table(unasked.out, closed_form(&large[_i]), 40);
    const Outcome asked = RUN_OK(BLOCKC, "modes", "body.blk", "--count", "7");
    ck_assert_str_eq(asked.err, "");
    expect_table(asked.out, closed_form(&large[_i]), 7);
}
END_TEST

START_TEST(a_huge_body_is_refused) {
    write_file("body.blk", "(patch ((g (.grid 2000 2000 :spacing 0.01 :speed 300 :mass 1)))\n"
                           "  (-> (.imp1) (.ser (at g 3 3)) (.da)))");
    expect_failure(RUN(BLOCKC, "modes", "body.blk", "-o", "modes.svg"), 1, "too large");
    ck_assert(!file_exists("modes.svg"));
}
END_TEST

// ---- The library's bodies

static const struct {
    const char *block, *place;
    double second; // the second mode over the first, in the continuum
} tuned[] = {
    {".fd-string", ":along 0.2", 2},
    {".fd-string :stiffness 0.01", ":along 0.2", 2.0295},
    {".fd-bar", ":along 0.2", 4},
    {".fd-membrane :aspect 0.5 :points 15", ":across 0.2 :along 0.3", 1.2649},
    {".fd-plate :aspect 0.5 :points 15", ":across 0.2 :along 0.3", 1.6},
};

START_TEST(a_library_body_has_its_pitch_and_decay_at_any_rate) {
    static const char *const rates[] = {"44100", "96000"};
    write_file("body.blk",
               FORMAT("(patch ((g (%s :freq 220 :decay 1.7))) (-> (.imp1) (.ser (at g %s)) (.da)))",
                      tuned[_i].block, tuned[_i].place));
    for (size_t k = 0; k < COUNT_OF(rates); k++) {
        const Sound table =
            parse_csv(RUN_OK(BLOCKC, "modes", "body.blk", "--count", "2", "-r", rates[k]).out);
        ck_assert_double_eq_tol(table.channels[0][0], 220, 1e-6);
        ck_assert_double_eq_tol(table.channels[1][0], 1.7, 1e-6);
        ck_assert_double_eq_tol(table.channels[0][1] / 220 / tuned[_i].second, 1, 0.02);
    }
}
END_TEST

START_TEST(a_library_body_chooses_a_stable_number_of_points) {
    static const char *const blocks[] = {".fd-string", ".fd-string :stiffness 0.1", ".fd-bar", ".fd-plate",
                                         ".fd-membrane :aspect 2.3"};
    Random random = {.state = (uint64_t)_i};
    for (int k = 0; k < 8; k++) {
        const double hz = random_log_between(&random, 20, 3000);
        const double decay = random_log_between(&random, 0.05, 30);
        render_text(
            FORMAT("(patch ((g (%s :freq %g :decay %g))) (-> (.imp1) (.ser (at g %s :along 0.5)) (.da)))",
                   blocks[_i], hz, decay, _i > 2 ? ":across 0.5" : ""),
            (Setup){.frames = 2, .rate = 44100});
    }
}
END_TEST

START_TEST(a_live_pitch_stays_in_tune) {
    write_file("body.blk", "(patch ((hz (.var 200)) (g (.fd-string :freq hz :points 30)))\n"
                           "  (-> (.imp1) (.ser (at g :along 0.2)) (.da)))");
    const Sound table = parse_csv(RUN_OK(BLOCKC, "modes", "body.blk", "--set", "hz=331").out);
    ck_assert_double_eq_tol(table.channels[0][0], 331, 1e-6);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_table_has_every_mode_of_the_closed_form, 0, COUNT_OF(bodies));
    tcase_add_loop_test(tests, the_sound_has_its_peaks_there, 0, COUNT_OF(bodies));
    tcase_add_loop_test(tests, a_large_body_gets_its_lowest_modes, 0, 2);
    tcase_add_test(tests, a_huge_body_is_refused);
    tcase_add_loop_test(tests, a_library_body_has_its_pitch_and_decay_at_any_rate, 0, COUNT_OF(tuned));
    tcase_add_loop_test(tests, a_library_body_chooses_a_stable_number_of_points, 0, 5);
    tcase_add_test(tests, a_live_pitch_stays_in_tune);
}
