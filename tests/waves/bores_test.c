// The library's tubes, meshes and reverberator against acoustics.
#include "waves/partials.h"

#include <math.h>

#define SIXTY_DB 6.907755278982137
#define SOUND_SPEED 343.0

// The pressure at a closed end, after an impulse of flow.
static Excerpt tapped(const char *bore, size_t window) {
    const Sound sound = render_text(FORMAT("(patch () (-> (.imp1 1u) (.par %s) (.da)))", bore),
                                    (Setup){.frames = window + 1000});
    return (Excerpt){sound.channels[0] + 500, 48000, window, .hop = 400};
}

START_TEST(a_tube_resonates_at_odd_quarter_waves_of_its_corrected_length) {
    const Excerpt sound =
        tapped(FORMAT("(.tube :length 0.6 :radius 8m :loss 0 :end '%s)", _i ? "flanged" : "open"), 4000);
    const double length = 0.6 + 0.008 * (_i ? 0.8216 : 0.6133);
    for (int n = 1; n <= 7; n += 2) {
        const double hz = n * SOUND_SPEED / (4 * length);
        const double ka = 2 * M_PI * hz / SOUND_SPEED * 0.008;
        const double decay = ka * ka / (_i ? 2 : 4) * SOUND_SPEED / length;
        const Partial partial = partial_near(sound, hz);
        ck_assert_double_eq_tol(cents_between(partial.hz, hz), 0, 0.5);
        ck_assert_double_eq_tol(partial.decay, decay, 0.03 * decay);
    }
}
END_TEST

START_TEST(walls_take_what_theory_says) {
    const Excerpt sound = tapped("(.tube :length 1.2 :radius 20m :end 'closed)", 4000);
    for (int n = 1; n <= 27; n *= 3) {
        const Partial partial = partial_near(sound, n * SOUND_SPEED / 2.4);
        const double decay = 3e-5 * sqrt(partial.hz) / 0.02 * SOUND_SPEED;
        ck_assert_double_eq_tol(partial.decay, decay, 0.1 * decay);
    }
}
END_TEST

START_TEST(a_tuned_tube_has_its_nominal_pitch) {
    const Excerpt sound = tapped("(.tube :length 0.5 :radius 7m :tuned-at 343 :end 'closed)", 2000);
    ck_assert_double_eq_tol(cents_between(partial_near(sound, 343).hz, 343), 0, 0.5);
}
END_TEST

// Closed at x from the tip and ideally open at the other end, a cone resonates where tan kL = -kx.
static double cone_resonance(double length, double x, int n) {
    double k = n * M_PI / (length + fabs(x));
    for (int round = 0; round < 200; round++)
        k = ((x > 0 ? n : n - 1) * M_PI - atan(k * x)) / length;
    return k * SOUND_SPEED / (2 * M_PI);
}

START_TEST(a_cone_resonates_as_spherical_waves_do) {
    const double radii[] = {0.003, 0.02};
    const double near = radii[_i];
    const double far = radii[1 - _i];
    const Excerpt sound = tapped(FORMAT("(let ((c (.cone :length 0.6 :radius %g :end-radius %g :loss 0)))"
                                        "  (.ser (port c 1)) (port c 0))",
                                        near, far),
                                 8000);
    for (int n = 1; n <= 5; n++) {
        const double hz = cone_resonance(0.6, 0.6 * near / (far - near), n);
        ck_assert_double_eq_tol(cents_between(partial_near(sound, hz).hz, hz), 0, 1);
    }
}
END_TEST

// Its negative inertance must never show, whatever the ends are.
START_TEST(a_cone_is_stable) {
    static const char *const ends[] = {"(.open)", "(.short)", "(.Ra 1e5)", "(.La 1e5)"};
    static const char *const cones[] = {":loss 0", ":tuned-at 3k :length 0.05",
                                        ":loss 5 :radius 30m :end-radius 1m",
                                        ":length (+ 0.4 (* 0.2 (< (.sin-osc :freq 0.2) 0.5))) :max-length 1"};
    Text patch = {.context = test_context()};
    text_add(&patch, "(patch ()");
    for (size_t k = 0; k < COUNT_OF(ends); k++)
        text_printf(&patch,
                    "(let ((c (.cone %s))) (.par (port c 1) %s) (-> (.imp1) (.par (port c 0)) (.da %zu)))",
                    cones[_i], ends[k], k);
    const Sound sound =
        render_text(FORMAT("%s)", text_string(&patch)), (Setup){.frames = 160000, .rate = 16000});
    for (size_t k = 0; k < COUNT_OF(ends); k++)
        ck_assert_double_lt(peak_of(sound.channels[k] + 144000, 16000),
                            0.1 * peak_of(sound.channels[k], 16000));
}
END_TEST

// A mode of wave numbers k has cos Ω = mean(cos k), and a fixed border lies one step outside.
START_TEST(a_mesh_has_the_modes_of_its_lattice) {
    static const struct {
        const char *size, *point;
        int extents[3];
    } meshes[] = {{"(7 5)", "(1 1)", {7, 5}}, {"(4 3 5)", "(0 1 1)", {4, 3, 5}}};
    const char *const patch = FORMAT("(patch () (-> (.imp1) (.mesh '%s :at '(%s) :decay 0.8) (.da)))",
                                     meshes[_i].size, meshes[_i].point);
    const Excerpt sound = {render_text(patch, (Setup){.frames = 1300}).channels[0] + 10, 48000, 1200,
                           .hop = 20};
    double mean = 0;
    for (int axis = 0; axis < 2 + _i; axis++)
        mean += cos(M_PI / (meshes[_i].extents[axis] + 1)) / (2 + _i);
    const double hz = acos(mean) * 48000 / (2 * M_PI);
    const Partial partial = partial_near(sound, hz);
    ck_assert_double_eq_tol(partial.hz, hz, 1e-6 * hz);
    ck_assert_double_eq_tol(SIXTY_DB / partial.decay, 0.8, 1e-3);
    expect_contains(info_of(patch), "(K-node)");
}
END_TEST

static double energy_of(const double *samples, size_t count) {
    double energy = 0;
    for (size_t k = 0; k < count; k++)
        energy += samples[k] * samples[k];
    return energy;
}

START_TEST(the_reverberator_decays_as_asked_into_two_unrelated_channels) {
    enum { PART = 24000 };
    const Sound sound = render_text("(patch ((room (.waveguide-reverb :decay 1.5)))\n"
                                    "  (-> (.imp1) (.lowpass 500) room (.da 0)) (-> (out room 1) (.da 1)))",
                                    (Setup){.frames = 3 * PART});
    const double *const left = sound.channels[0] + PART;
    const double *const right = sound.channels[1] + PART;
    ck_assert_double_eq_tol(10 * log10(energy_of(left, PART) / energy_of(left + PART, PART)), 20, 1.5);
    double product = 0;
    for (size_t n = 0; n < PART; n++)
        product += left[n] * right[n];
    ck_assert_double_lt(fabs(product), 0.3 * sqrt(energy_of(left, PART) * energy_of(right, PART)));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_tube_resonates_at_odd_quarter_waves_of_its_corrected_length, 0, 2);
    tcase_add_test(tests, walls_take_what_theory_says);
    tcase_add_test(tests, a_tuned_tube_has_its_nominal_pitch);
    tcase_add_loop_test(tests, a_cone_resonates_as_spherical_waves_do, 0, 2);
    tcase_add_loop_test(tests, a_cone_is_stable, 0, 4);
    tcase_add_loop_test(tests, a_mesh_has_the_modes_of_its_lattice, 0, 2);
    tcase_add_test(tests, the_reverberator_decays_as_asked_into_two_unrelated_channels);
}
