// What tells the bowed and blown instruments apart.
#include "instruments/player.h"

#include <math.h>

#define SETTLED 0.3
#define END 0.4

typedef struct Tone {
    double hz;
    Spectrum spectrum;
} Tone;

static Tone tone_of(const Instrument *instrument, int key, int velocity, const Change *changes) {
    const Clip clip =
        play(instrument, (Take){END, .notes = NOTES({key, velocity, 0, END}), .changes = changes});
    return (Tone){key_hz(key), spectrum_of(clip_between(clip, SETTLED, END))};
}

static double harmonic(Tone tone, int n) {
    return peak_near(tone.spectrum, n * tone.hz, 50).level;
}

// By how many dB the first and third harmonics exceed the second and fourth.
static double odd_over_even(Tone tone) {
    return (harmonic(tone, 1) + harmonic(tone, 3) - harmonic(tone, 2) - harmonic(tone, 4)) / 2;
}

static int step_of(int quick) {
    return is_sweeping() ? 1 : quick;
}

// The violin's own player and body, with the force of one string on the bridge as the output.
static const char *violin_bridge_patch(void) {
    const char *const text = read_file(SOURCE_DIR "/patches/instruments/violin.blk", NULL);
    return FORMAT("%.*s (patch ((key (.var 60)) (velocity (.var 0))"
                  "             (end (violinist (note-hz key) 1 velocity 1 1 0)))"
                  "  (.ser (.modal :modes +body+) end) (-> (.force end) (.da)))",
                  (int)(strstr(text, "(defpatch") - text), text);
}

// A sawtooth flies back once in a period, and ramps for most of it. Its harmonics fall as 1/n, and faster
// where losses round the corner.
static void expect_sawtooth(const char *patch, int key, int velocity) {
    const double rate = 96000;
    const Setup setup = {.frames = (size_t)(END * rate),
                         .rate = rate,
                         .changes = CHANGES({"key", key, .is_initial = true},
                                            {"velocity", velocity / 127.0, .is_initial = true})};
    const Clip force =
        clip_between((Clip){render_text(patch, setup).channels[0], setup.frames, rate}, SETTLED, END);
    double steepest = 0;
    for (const double *x = force.samples; x < force.samples + force.count; x++)
        steepest = fabs(x[0] - x[-1]) > fabs(steepest) ? x[0] - x[-1] : steepest;
    double flybacks = 0;
    double ramping = 0;
    for (const double *x = force.samples; x < force.samples + force.count; x++) {
        flybacks += (x[0] - x[-1]) / steepest > 0.5 && (x[-1] - x[-2]) / steepest <= 0.5;
        ramping += ((x[0] - x[-1]) / steepest < 0.1) / (double)force.count;
    }
    const Tone tone = {key_hz(key), spectrum_of(force)};
    const double second = harmonic(tone, 2) - harmonic(tone, 1);
    ck_assert_msg(fabs(flybacks - tone.hz * (END - SETTLED)) < 1.1 && ramping > 0.65 && fabs(second + 6) < 2,
                  "key %d at velocity %d: %g flybacks, ramps for %.2f, second harmonic at %.1f dB", key,
                  velocity, flybacks, ramping, second);
}

START_TEST(the_violins_string_moves_in_helmholtzs_sawtooth) {
    const char *const patch = violin_bridge_patch();
    for (int key = 55; key <= 100; key += step_of(15)) {
        expect_sawtooth(patch, key, SOFT);
        expect_sawtooth(patch, key, LOUD);
    }
}

// Below Schelleng's least force, the string slips more than once in a period.
START_TEST(a_bow_that_is_too_light_loses_the_fundamental) {
    Instrument *const violin = open_instrument("violin");
    const Tone firm = tone_of(violin, 69, MEDIUM, NULL);
    const Tone light = tone_of(violin, 69, MEDIUM, CHANGES({"pressure", 0.1, .is_initial = true}));
    ck_assert_double_lt(harmonic(light, 1), harmonic(firm, 1) - 12);
    close_instrument(violin);
}

START_TEST(the_clarinets_low_notes_favour_odd_harmonics) {
    Instrument *const clarinet = open_instrument("clarinet");
    for (int key = 50; key <= 66; key += step_of(16)) {
        ck_assert_double_gt(odd_over_even(tone_of(clarinet, key, SOFT, NULL)), 15);
        ck_assert_double_gt(odd_over_even(tone_of(clarinet, key, LOUD, NULL)), 15);
    }
    close_instrument(clarinet);
}

START_TEST(the_oboes_low_notes_do_not) {
    Instrument *const oboe = open_instrument("oboe");
    for (int key = 58; key <= 74; key += step_of(16)) {
        ck_assert_double_lt(fabs(odd_over_even(tone_of(oboe, key, SOFT, NULL))), 5);
        ck_assert_double_lt(fabs(odd_over_even(tone_of(oboe, key, LOUD, NULL))), 5);
    }
    close_instrument(oboe);
}

// The breath rises while the note sounds, and the fingering stays.
START_TEST(the_flute_overblows_to_the_octave) {
    Instrument *const flute = open_instrument("flute");
    for (int key = 60; key <= 84; key += step_of(12)) {
        const Take take = {0.7, .notes = NOTES({key, MEDIUM, 0, 0.7}),
                           .changes = CHANGES({"blow", 4.5, .frame = 12000})};
        const Clip clip = play(flute, take);
        const Tone before = {key_hz(key), spectrum_of(clip_between(clip, 0.15, 0.25))};
        const Tone after = {key_hz(key), spectrum_of(clip_between(clip, 0.6, 0.7))};
        ck_assert_double_gt(harmonic(before, 1), harmonic(before, 2) + 6);
        ck_assert_double_gt(harmonic(after, 2), fmax(harmonic(after, 1) + 30, harmonic(before, 1)));
    }
    close_instrument(flute);
}

static Tone rank_of(const Instrument *organ, int key, const char *stop) {
    return tone_of(organ, key, MEDIUM,
                   CHANGES({"principal", 0, .is_initial = true}, {"octave", 0, .is_initial = true},
                           {stop, 1, .is_initial = true}));
}

static void expect_in_tune(Tone tone, int n) {
    const Peak loudest = peak_between(tone.spectrum, 20, 20000);
    ck_assert_double_eq_tol(cents_between(loudest.hz, n * tone.hz), 0, 3);
}

START_TEST(the_organs_ranks_are_in_tune_and_its_stopped_pipes_hollow) {
    Instrument *const organ = open_instrument("organ");
    for (int key = is_sweeping() ? 36 : 60; key <= (is_sweeping() ? 96 : 60); key++) {
        const Tone open = rank_of(organ, key, "principal");
        const Tone stopped = rank_of(organ, key, "gedackt");
        expect_in_tune(open, 1);
        expect_in_tune(stopped, 1);
        expect_in_tune(rank_of(organ, key, "octave"), 2);
        ck_assert_double_gt(odd_over_even(stopped), odd_over_even(open) + 10);
    }
    close_instrument(organ);
}

START_TEST(a_stronger_note_is_louder_and_brighter) {
    const char *const names[] = {"violin", "clarinet", "oboe", "flute"};
    Instrument *const instrument = open_instrument(names[_i]);
    const Tone soft = tone_of(instrument, 64, SOFT, NULL);
    const Tone loud = tone_of(instrument, 64, LOUD, NULL);
    const double louder = band_level(loud.spectrum, 20, 20000) - band_level(soft.spectrum, 20, 20000);
    const double brighter = centroid_of(loud.spectrum) / centroid_of(soft.spectrum);
    ck_assert_msg(louder > 8 && brighter > 1.05, "%s gains %.1f dB, and its centroid a factor of %.2f",
                  names[_i], louder, brighter);
    close_instrument(instrument);
}

void add_tests(TCase *tests) {
    if (is_sweeping())
        tcase_set_timeout(tests, 0);
    tcase_add_test(tests, the_violins_string_moves_in_helmholtzs_sawtooth);
    tcase_add_test(tests, a_bow_that_is_too_light_loses_the_fundamental);
    tcase_add_test(tests, the_clarinets_low_notes_favour_odd_harmonics);
    tcase_add_test(tests, the_oboes_low_notes_do_not);
    tcase_add_test(tests, the_flute_overblows_to_the_octave);
    tcase_add_test(tests, the_organs_ranks_are_in_tune_and_its_stopped_pipes_hollow);
    tcase_add_loop_test(tests, a_stronger_note_is_louder_and_brighter, 0, 4);
}
