// with-rate: its filters, its latency, and what crosses its edges.
#include "waves/partials.h"

#include <math.h>

enum { RATE = 48000, PASSBAND_POINTS = 45, STOPBAND_POINTS = 1500 };
static const int factors[] = {2, 3, 4, 8, 16};

static double gain_db(const double *response, size_t count, double cycles_per_frame) {
    const double complex turn = cexp(2 * M_PI * I * cycles_per_frame);
    double complex sum = 0;
    for (size_t k = 0; k < count; k++)
        sum = sum * turn + response[k];
    return 20 * log10(cabs(sum));
}

static void expect_figures(const double *response, size_t count, int factor) {
    for (int k = 0; k <= PASSBAND_POINTS; k++)
        ck_assert_double_eq_tol(gain_db(response, count, 0.45 * k / PASSBAND_POINTS / factor), 0, 0.001);
    for (int k = 0; k <= STOPBAND_POINTS; k++) {
        const double frequency = 0.55 + (factor / 2.0 - 0.55) * pow((double)k / STOPBAND_POINTS, 2);
        ck_assert_double_lt(gain_db(response, count, frequency / factor), -91);
    }
}

// Channel k answers an impulse that is k fast frames late, so the last channel comes first.
static const double *interleaved(Sound sound) {
    double *const all = new_zeros(sound.frames * sound.channel_count);
    for (size_t k = 0; k < sound.frames * sound.channel_count; k++)
        all[k] = sound.channels[sound.channel_count - 1 - k % sound.channel_count][k / sound.channel_count];
    return all;
}

// The two filters are measured apart: the downsampler by an impulse at each fast frame...
START_TEST(the_filter_out_of_a_faster_region_meets_its_figures) {
    const int factor = factors[_i];
    const Sound sound = render_text(
        FORMAT("(patch () (with-rate %d (dotimes (k %d) (-> (.imp1) (.dn k) (.da k)))))", factor, factor),
        (Setup){.frames = 70});
    expect_figures(interleaved(sound), sound.frames * (size_t)factor, factor);
}
END_TEST

// ...and the upsampler by holding one fast frame in each slow one, until the downsampler has settled on it.
START_TEST(the_filter_into_a_faster_region_meets_its_figures) {
    const int factor = factors[_i];
    enum { SPAN = 64, SETTLING = 64 };
    const size_t count = SPAN * (size_t)factor;
    const Sound sound =
        render_text(FORMAT("(defun counter () (let ((n (.d))) (-> (+ n 1) n) n))\n"
                           "(patch ((kick (= 0 (mod (counter) %d))))\n"
                           "  (with-rate %d\n"
                           "    (let* ((n (counter)) (kept (.d))\n"
                           "           (now (if (= (mod n %d) (floor (/ n %d))) kick kept)))\n"
                           "      (-> now kept (.da)))))",
                           SPAN + SETTLING, factor, (SPAN + SETTLING) * factor, (SPAN + SETTLING) * factor),
                    (Setup){.frames = count * (SPAN + SETTLING)});
    double *const response = new_zeros(count);
    for (size_t k = 0; k < count; k++)
        response[k] = sound.channels[0][(k + 1) * (SPAN + SETTLING) - 1] / factor;
    expect_figures(response, count, factor);
}
END_TEST

static const struct {
    const char *body;
    int latency;
} regions[] = {
    {"(-> (.ad) (with-rate 1 (.thru)) (.da))", 0},
    {"(-> (.ad) (with-rate 4 (.thru)) (.da))", 61},
    {"(with-rate 3 (-> (.ad) (.da)))", 61},
    {"(-> (.ad) (with-rate 2 (.thru)) (with-rate 8 (.thru)) (.da))", 122},
    {"(with-rate 61 (-> (.ad) (with-rate 2 (.thru)) (.da)))", 62},
    {"(with-rate 2 (-> (.par (.E (* 2 (.ad)) 50) (.R 50)) (.da)))", 61},
};

START_TEST(the_reported_latency_is_the_true_one) {
    enum { FRAMES = 600, SETTLED = 300 };
    double input[FRAMES];
    for (size_t n = 0; n < FRAMES; n++)
        input[n] = sin(0.21 * (double)n) + cos(2.7 * (double)n);
    const Sound sound =
        render_text(FORMAT("(patch () %s)", regions[_i].body),
                    (Setup){.frames = FRAMES, .block = 37, .inputs = (const double *[]){input}});
    ck_assert_int_eq(sound.latency, regions[_i].latency);
    expect_close(sound.channels[0] + SETTLED, input + SETTLED - sound.latency, FRAMES - SETTLED, 2e-4);
}
END_TEST

START_TEST(info_reports_the_latency) {
    expect_contains(info_of("(patch () (-> (.ad) (with-rate 4 (.tanh)) (.da)))"), "61");
}
END_TEST

START_TEST(a_source_inside_has_only_the_way_out_and_the_region_its_own_rate) {
    const Sound sound = render_text("(patch () (with-rate 4 (-> (.sin-osc :freq (/ (srate) 64)) (.da))))",
                                    (Setup){.frames = 200, .has_free_rate = true});
    ck_assert_int_eq(sound.latency, 30);
    for (size_t n = 100; n < 200; n++)
        ck_assert_double_eq_tol(sound.channels[0][n], sin(2 * M_PI / 16 * (double)(n - 30)), 1e-4);
}
END_TEST

START_TEST(oversampling_removes_the_aliases_of_a_cube) {
    const Sound sound = render_text("(patch ((x (.sin-osc :freq 15k)))\n"
                                    "  (-> (with-rate 4 (* x x x)) (.da 0)) (-> (* x x x) (.da 1)))",
                                    (Setup){.frames = 2000});
    const Excerpt clean = {sound.channels[0], RATE, .window = 1024};
    const Excerpt aliased = {sound.channels[1], RATE, .window = 1024};
    ck_assert_double_eq_tol(cabs(amplitude_at(aliased, 3000, 500)), 0.25, 1e-6);
    ck_assert_double_lt(cabs(amplitude_at(clean, 3000, 500)), 1e-5);
    ck_assert_double_eq_tol(cabs(amplitude_at(clean, 15000, 500)), 0.75, 1e-3);
}
END_TEST

START_TEST(a_slower_region_samples_and_holds) {
    const Sound sound = render_text("(defun counter () (let ((n (.d))) (-> (+ n 1) n) n))\n"
                                    "(patch ((n (counter)))\n"
                                    "  (-> (with-rate 1/49 (* 2 n)) (.da 0))\n"
                                    "  (-> (with-rate 1/3 (counter)) (.da 1))\n"
                                    "  (-> (with-rate 1/3 (with-rate 1/5 (+ n (srate)))) (.da 2))\n"
                                    "  (-> (with-rate 1/4 (-> n (.d))) (.da 3)))",
                                    (Setup){.frames = 300, .block = 37});
    ck_assert_int_eq(sound.latency, 0);
    for (size_t n = 0; n < sound.frames; n++) {
        ck_assert_double_eq(sound.channels[0][n], 2 * (n - n % 49));
        ck_assert_double_eq(sound.channels[1][n], floor((double)n / 3));
        ck_assert_double_eq(sound.channels[2][n], n - n % 15 + 3200);
        ck_assert_double_eq(sound.channels[3][n], n < 4 ? 0 : n - n % 4 - 4);
    }
}
END_TEST

START_TEST(parameters_cross_unfiltered) {
    const Change changes[] = {{"knob", 5, 3, false}, {0}};
    const Sound sound = render_text("(patch ((knob (.var 2))) (-> (with-rate 4 (* 3 knob)) (.da)))",
                                    (Setup){.frames = 6, .changes = changes});
    expect_close(sound.channels[0], (const double[]){6, 6, 6, 15, 15, 15}, 6, 0);
    ck_assert_int_eq(sound.latency, 0);
}
END_TEST

START_TEST(a_slower_region_answers_a_parameter_in_its_next_frame) {
    const Change changes[] = {{"knob", 5, 1, false}, {0}};
    const Sound sound = render_text("(patch ((knob (.var 2))) (-> (with-rate 1/4 (* 3 knob)) (.da)))",
                                    (Setup){.frames = 6, .changes = changes});
    expect_close(sound.channels[0], (const double[]){6, 6, 6, 6, 15, 15}, 6, 0);
}
END_TEST

// The compiler moves the work on a held signal into its region. A staircase made by hand stays outside.
START_TEST(what_follows_a_held_signal_is_the_same_wherever_it_is_computed) {
    expect_twins(
        render_text("(defun body (x)\n"
                    "  (-> (.imp1) (.ser (.string :freq (* 400 x) :stiffness 1e-3)\n"
                    "                    (.modal :modes '((300 90 1) (700 90 2) (900 90 3)) :scale x))))\n"
                    "(patch ((n (.d)) (kept (.d)) (wave (+ 2 (.sin-osc :freq 50))))\n"
                    "  (-> (+ n 1) n)\n"
                    "  (-> (body (with-rate 1/16 (-> wave (.thru)))) (.da 0))\n"
                    "  (let ((stairs (if (= 0 (mod n 16)) wave kept)))\n"
                    "    (-> stairs kept)\n"
                    "    (-> (body stairs) (.da 1))))",
                    (Setup){.frames = 2000, .block = 37, .uses_cc = _i}),
        1e-11);
}
END_TEST

START_TEST(a_loop_through_a_region_counts_its_filters_once) {
    const Sound sound = render_text("(patch ((clip (with-rate 2 (.tanh))))\n"
                                    "  (-> (.ad) clip (.da))\n"
                                    "  (-> clip (.d) (.coeff 0.5) clip))",
                                    (Setup){.frames = 1});
    ck_assert_int_eq(sound.latency, 61);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_filter_out_of_a_faster_region_meets_its_figures, 0, COUNT_OF(factors));
    tcase_add_loop_test(tests, the_filter_into_a_faster_region_meets_its_figures, 0, 3);
    tcase_add_loop_test(tests, the_reported_latency_is_the_true_one, 0, COUNT_OF(regions));
    tcase_add_test(tests, info_reports_the_latency);
    tcase_add_test(tests, a_source_inside_has_only_the_way_out_and_the_region_its_own_rate);
    tcase_add_test(tests, oversampling_removes_the_aliases_of_a_cube);
    tcase_add_test(tests, a_slower_region_samples_and_holds);
    tcase_add_test(tests, parameters_cross_unfiltered);
    tcase_add_test(tests, a_slower_region_answers_a_parameter_in_its_next_frame);
    tcase_add_loop_test(tests, what_follows_a_held_signal_is_the_same_wherever_it_is_computed, 0, 2);
    tcase_add_test(tests, a_loop_through_a_region_counts_its_filters_once);
}
