// The laws of the bow, the reed and the jet, against their closed forms.
#include "instruments/player.h"

#include <math.h>

#define RATE 48000.0
#define AIR_DENSITY 1.2

enum { DRIVES = 2000 };

static Sound render_for(double seconds, const char *text) {
    const Sound sound = render_text(text, (Setup){.frames = (size_t)(seconds * RATE)});
    ck_assert_int_eq(sound.unconverged, 0);
    return sound;
}

static Clip last_part(Sound sound, size_t channel, double seconds) {
    const size_t count = (size_t)(seconds * RATE);
    return (Clip){sound.channels[channel] + sound.frames - count, count, RATE};
}

// The input jumps at random between -1 and 1, so that the solver never starts near its answer.
static Sound render_jumps(const char *text) {
    Random random = {.state = 6};
    const double *const input = random_signal(&random, DRIVES);
    const Sound sound = render_text(text, (Setup){.frames = DRIVES, .inputs = &input});
    ck_assert_int_eq(sound.unconverged, 0);
    return sound;
}

static void expect_near(double actual, double expected, double share) {
    ck_assert_double_eq_tol(actual, expected, share * fabs(expected));
}

// ---- The bow

// The load is light enough that the friction curve has folds.
START_TEST(a_bow_pulls_by_its_friction_curve) {
    const Sound sound =
        render_jumps("(patch ((bow (.bow :velocity 0.5 :force 2 :static 0.9 :dynamic 0.3 :slip 0.2))"
                     "        (load (.damper 1)))"
                     "  (-> (* 3 (.ad)) bow (.da 0)) (.par bow load)"
                     "  (-> (.force load) (.da 1))"
                     "  (-> (- (+ 0.5 (* 3 (.ad))) (.velocity load)) (.da 2)))");
    double expected[DRIVES];
    for (size_t n = 0; n < DRIVES; n++) {
        const double sliding = sound.channels[2][n];
        expected[n] = 2 * sliding / hypot(sliding, 0.01) * (0.3 + 0.6 * 0.2 / (0.2 + fabs(sliding)));
    }
    expect_close(sound.channels[1], expected, DRIVES, 1e-6);
    expect_close(sound.channels[0], sound.channels[2], DRIVES, 1e-6);
}

START_TEST(a_lifted_bow_leaves_the_string_alone) {
    const Sound sound =
        render_jumps("(patch () (-> (.par (.bow :velocity 1 :force (min (.ad) 0)) (.damper 1)) (.da)))");
    ck_assert_double_lt(peak_level((Clip){sound.channels[0], DRIVES, RATE}), -200);
}

// Helmholtz: bowed at a share b of its length, the string goes with the bow for 1 - b of each period, and the
// force on the bridge is a sawtooth of amplitude impedance * velocity / b.
START_TEST(a_bowed_string_sticks_and_slips_as_helmholtz_found) {
    const double place = 1 / 6.5;
    const Sound sound = render_for(
        1, "(patch ((wire (.string :freq 200 :decay 0.8s :cutoff 700 :position (/ 6.5) :impedance 0.2)))"
           "  (.par (.bow :velocity (.ease 0.2 17ms) :force (* (.ease 0.8 6ms) (- 1 (.ease 0.4 0.1s))) :slip "
           "2) (port wire 0))"
           "  (-> (.velocity (port wire 0)) (.da 0)) (-> wire (.da 1)))");
    const Clip velocity = last_part(sound, 0, 0.2);
    size_t slips = 0;
    size_t stuck = 0;
    for (size_t n = 0; n < velocity.count; n++) {
        const double *const now = &velocity.samples[n];
        slips += now[-1] > -0.45 && now[0] <= -0.45;
        stuck += fabs(now[0] - 0.2) < 0.1;
    }
    ck_assert_uint_eq(slips, 40);
    expect_near((double)stuck / (double)velocity.count, 1 - place, 0.03); // losses round the corners

    const Spectrum force = spectrum_of(last_part(sound, 1, 0.2));
    for (int n = 1; n <= 4; n++)
        ck_assert_double_eq_tol(peak_near(force, 200.0 * n, 20).level,
                                20 * log10(0.2 * 0.2 / place * 2 / (M_PI * n)), 1);
}

// ---- The reed

START_TEST(air_passes_a_reed_by_bernoullis_law) {
    const Sound sound = render_jumps("(patch ((reed (.reed :pressure 2k :closing 4k :area 8u :curl 0.2))"
                                     "        (load (.Ra 2M)))"
                                     "  (-> (* 5k (.ad)) reed (.da 0)) (.par reed load)"
                                     "  (-> (.flow load) (.da 1))"
                                     "  (-> (- (+ 2k (* 5k (.ad))) (.pressure load)) (.da 2)))");
    double openings[DRIVES];
    double drops[DRIVES];
    for (size_t n = 0; n < DRIVES; n++) {
        const double gap = 1 - sound.channels[2][n] / 4000;
        openings[n] = (gap + hypot(gap, 0.2)) / 2;
        const double speed = sound.channels[1][n] / (8e-6 * openings[n]);
        drops[n] = AIR_DENSITY * speed * fabs(speed) / 2 + 5 * speed;
    }
    expect_close(sound.channels[0], openings, DRIVES, 1e-6);
    expect_close(sound.channels[2], drops, DRIVES, 1e-6);
}

// The reed is so stiff that viscosity does not count. `share` is of the pressure that shuts it.
static double lossless_clarinet_level(double share) {
    const Sound sound =
        render_for(0.5, FORMAT("(patch ((bore (.w-line :impedance 1M :length 10)))"
                               "  (.ser (port bore 1))"
                               "  (-> (.par (.reed :pressure (* %g 1G) :closing 1G :area 5m :curl 1m)"
                               "            (port bore 0))"
                               "      (.coeff 1n) (.da)))",
                               share));
    return rms_level(last_part(sound, 0, 0.01));
}

// Without losses, a cylinder speaks from a third of the closing pressure. Its square wave has the amplitude
// sqrt((3 share - 1)(1 - share)), until from a half the reed beats and the amplitude is the share itself.
START_TEST(a_reed_on_a_cylinder_has_its_threshold_and_amplitude) {
    ck_assert_double_lt(lossless_clarinet_level(0.32), -100);
    ck_assert_double_eq_tol(lossless_clarinet_level(0.36), 10 * log10(0.08 * 0.64), 0.05);
    ck_assert_double_eq_tol(lossless_clarinet_level(0.45), 10 * log10(0.35 * 0.55), 0.05);
}

START_TEST(a_reed_with_mass_resonates) {
    const double tones[] = {100, 1000, 2000};
    const double ratio = tones[_i] / 1000;
    const Sound sound =
        render_for(0.2, FORMAT("(patch ((reed (.reed :pressure (.sin-osc :freq %g :ampl 50)"
                               "                     :closing 5k :curl 1m :resonance 1k :q 4)))"
                               "  (.ser reed) (-> (- reed 1) (.da)))",
                               tones[_i]));
    ck_assert_double_eq_tol(peak_near(spectrum_of(last_part(sound, 0, 0.1)), tones[_i], 50).level,
                            20 * log10(0.01 / hypot(1 - ratio * ratio, ratio / 4)), 0.1);
}

// ---- The jet

// The jet is cut for 500 Hz at 400 Pa. Gives the pressure across it, and the flow that is forced through it.
static Sound driven_jet(double pressure, double hz, double flow) {
    return render_for(
        0.1, FORMAT("(patch ((jet (.jet :length (jet-length 400 500) :area 100u :gain 20 :offset 0)))"
                    "  (-> %g jet)"
                    "  (-> (.sin-osc :freq %g :ampl %g) (.par jet) (.da 0)) (-> (.flow jet) (.da 1)))",
                    pressure, hz, flow));
}

static double jet_length(void) {
    return 0.4 * sqrt(2 * 400 / AIR_DENSITY) / (4 * 500);
}

// Where a quarter of a wave fits on the jet, its dipole is a pure negative resistance. Four times the
// pressure moves that up an octave.
START_TEST(a_jet_is_a_negative_resistance_at_its_pitch) {
    const double hz = 500.0 * (_i + 1);
    const Sound sound = driven_jet(400.0 * (_i + 1) * (_i + 1), hz, 1e-8);
    const double resistance = -0.064 * AIR_DENSITY * jet_length() * 20 * 2 * M_PI * hz / 100e-6;
    const Clip flow = last_part(sound, 1, 0.02);
    double *const expected = new_zeros(flow.count);
    for (size_t n = 0; n < flow.count; n++)
        expected[n] = resistance * flow.samples[n];
    expect_close(last_part(sound, 0, 0.02).samples, expected, flow.count, 0.002);
}

// Once the whole jet swings in and out, its flow is a square wave, whatever the drive.
START_TEST(a_jet_saturates) {
    const double square = 4 / M_PI * jet_length() * sqrt(2 * 400 / AIR_DENSITY);
    const Spectrum spectrum = spectrum_of(last_part(driven_jet(400, 500, _i ? 0.1 : 0.01), 0, 0.04));
    ck_assert_double_eq_tol(peak_near(spectrum, 500, 50).level,
                            20 * log10(0.064 * AIR_DENSITY * 2 * M_PI * 500 * square), 0.1);
}

START_TEST(a_jet_without_wind_does_nothing) {
    ck_assert_double_lt(peak_level(last_part(driven_jet(-100.0 * _i, 500, 1e-4), 0, 0.1)), -200);
}

// ---- What ends a bore

START_TEST(an_end_adds_the_length_that_it_says) {
    const char *const ends[][2] = {{"(.tone-holes 8m 5k)", "(tone-holes-length 5k 2k)"},
                                   {"(.radiation 8m)", "(radiation-length 8m 2k)"}};
    const Sound sound = render_for(
        0.1, FORMAT("(patch ((bore (.tube :length (- (/ 343 8k) %s) :radius 8m :loss 0 :tuned-at 2k)))"
                    "  (.par (port bore 1) %s)"
                    "  (-> (.sin-osc :freq 2k) (.par (port bore 0)) (.da 0))"
                    "  (-> (.sin-osc :freq 2k) (.da 1)))",
                    ends[_i][1], ends[_i][0]));
    // At resonance the pressure is in phase with the flow. A quarter of a period is 6 frames.
    const Clip pressure = last_part(sound, 0, 0.01);
    const double *const flow = last_part(sound, 1, 0.01).samples;
    double in_phase = 0;
    double across = 0;
    for (size_t n = 0; n < pressure.count; n++) {
        in_phase += pressure.samples[n] * flow[n];
        across += pressure.samples[n] * (flow - 6)[n];
    }
    ck_assert_double_lt(fabs(across), 1e-4 * in_phase);
}

START_TEST(impossible_values_are_refused) {
    const char *const mistakes[][2] = {
        {"(.bow :slip 0)", "slip"},         {"(.bow :creep -1)", "creep"},
        {"(.bow :static -1)", "static"},    {"(.reed :closing 0)", "closing"},
        {"(.reed :area -1u)", "area"},      {"(.reed :resonance 0)", "resonance"},
        {"(.jet :length 0)", "length"},     {"(.jet :area 0)", "area"},
        {"(.jet :max-time 0)", "max-time"}, {"(.tone-holes 8m 0)", "cutoff"},
    };
    for (size_t k = 0; k < COUNT_OF(mistakes); k++)
        expect_error(FORMAT("(patch ()\n(-> (.par %s (.z :impedance 1)) (.da)))", mistakes[k][0]), 2,
                     mistakes[k][1]);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_bow_pulls_by_its_friction_curve);
    tcase_add_test(tests, a_lifted_bow_leaves_the_string_alone);
    tcase_add_test(tests, a_bowed_string_sticks_and_slips_as_helmholtz_found);
    tcase_add_test(tests, air_passes_a_reed_by_bernoullis_law);
    tcase_add_test(tests, a_reed_on_a_cylinder_has_its_threshold_and_amplitude);
    tcase_add_loop_test(tests, a_reed_with_mass_resonates, 0, 3);
    tcase_add_loop_test(tests, a_jet_is_a_negative_resistance_at_its_pitch, 0, 2);
    tcase_add_loop_test(tests, a_jet_saturates, 0, 2);
    tcase_add_loop_test(tests, a_jet_without_wind_does_nothing, 0, 2);
    tcase_add_loop_test(tests, an_end_adds_the_length_that_it_says, 0, 2);
    tcase_add_test(tests, impossible_values_are_refused);
}
