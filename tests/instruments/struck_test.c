// What every struck or plucked instrument must do: play in tune and evenly, without offset or click, and end.
#include "instruments/player.h"

#include <math.h>
#include <stdio.h>

enum { SPREAD = 4 };

typedef struct Subject {
    const char *name;
    int lowest, highest;
    double stops_in;      // seconds after release, by which it has fallen by `falls` dB
    double falls;         // in dB
    const char *few_keys; // of a keyboard: those that a spread needs
    bool is_unpitched;
} Subject;

// Open strings go on ringing in sympathy with a guitar's note, and drums have no dampers.
static const Subject subjects[] = {
    {"piano", 21, 108, 0.7, 60, "21 50 79 108", false},
    {"electric-piano", 28, 100, 0.5, 60, "28 52 76 100", false},
    {"guitar", 40, 88, 1.0, 35, NULL, false},
    {"lute", 43, 85, 0.4, 60, NULL, false},
    {"bell", 48, 96, 1.0, 30, NULL, false},
    {"drum", 60, 60, 0.7, 40, NULL, true},
    {"percussion", 60, 64, 1.0, 20, NULL, true},
};

static const double rates[] = {44100, 96000, 48000, 88200};

static Instrument *open_subject(const Subject *subject) {
    return subject->few_keys && !is_sweeping() ? open_keys_of(subject->name, subject->few_keys)
                                               : open_instrument(subject->name);
}

static int spread_step(const Subject *subject) {
    return (int)fmax((subject->highest - subject->lowest) / (SPREAD - 1.0), 1);
}

static int key_step(const Subject *subject) {
    return is_sweeping() ? 1 : spread_step(subject);
}

static int middle_key(const Subject *subject) {
    return subject->lowest + spread_step(subject);
}

// Returns by how many cents the note is off.
static double expect_in_tune(const Instrument *instrument, int key, int velocity, double rate) {
    const double hz = key_hz(key);
    const double seconds = fmax(is_sweeping() ? 0.4 : 0.15, 12 / hz);
    const Clip clip = play(instrument, (Take){seconds, rate, .notes = NOTES({key, velocity, 0, seconds})});
    const Peak first = peak_near(spectrum_of(clip), hz, 60);
    const double cents = cents_between(first.hz, hz);
    ck_assert_msg(fabs(cents) < 3 && first.level > -70,
                  "%s, key %d at velocity %d and %g Hz: %.2f cents, %.1f dB", instrument->name, key, velocity,
                  rate, cents, first.level);
    return fabs(cents);
}

// A spread takes the rates in turn, from the highest key at the lowest rate, where a string has least room.
static void expect_all_in_tune(const Subject *subject, const Instrument *instrument) {
    double worst = 0;
    size_t turn = 0;
    for (int key = subject->highest; key >= subject->lowest; key -= key_step(subject), turn++)
        for (size_t k = 0; k < (is_sweeping() ? COUNT_OF(rates) : 1); k++) {
            const double rate = rates[(turn + k) % COUNT_OF(rates)];
            worst = fmax(worst, expect_in_tune(instrument, key, SOFT, rate));
            worst = fmax(worst, expect_in_tune(instrument, key, LOUD, rate));
        }
    if (is_sweeping())
        printf("%s: within %.2f cents\n", subject->name, worst);
}

static void expect_even_levels(const Subject *subject, const Instrument *instrument) {
    double least = INFINITY;
    double most = -INFINITY;
    for (int key = subject->lowest; key <= subject->highest; key += key_step(subject)) {
        const double rate = rates[(size_t)key % COUNT_OF(rates)];
        const Sound sound = play_all(instrument, (Take){0.08, rate, .notes = NOTES({key, MEDIUM, 0, 1})});
        for (int side = 0; side < instrument->patch->output_count; side++) {
            const double level = peak_level((Clip){sound.channels[side], sound.frames, rate});
            least = fmin(least, level);
            most = fmax(most, level);
        }
    }
    ck_assert_msg(least > -24 && most - least < 7, "%s peaks from %.1f to %.1f dB", subject->name, least,
                  most);
    if (is_sweeping())
        printf("%s: peaks from %.1f to %.1f dB\n", subject->name, least, most);
}

// The note starts where the window has opened.
static Spectrum attack_of(const Instrument *instrument, int key, int velocity) {
    return spectrum_of(play(instrument, (Take){0.1, .notes = NOTES({key, velocity, 0.025, 1})}));
}

static void expect_brighter_when_harder(const Instrument *instrument, int key) {
    const double soft = centroid_of(attack_of(instrument, key, SOFT));
    const double loud = centroid_of(attack_of(instrument, key, LOUD));
    ck_assert_msg(loud > 1.08 * soft, "%s, key %d: centroids of %.0f and %.0f Hz", instrument->name, key,
                  soft, loud);
}

// The level of what lies above the third partial and 1.5 kHz, against the whole.
static double overtones_of(const Instrument *instrument, int key, int velocity) {
    const Spectrum spectrum = attack_of(instrument, key, velocity);
    return band_level(spectrum, fmax(3.5 * key_hz(key), 1500), 20000) - band_level(spectrum, 20, 20000);
}

static double treble_around(Clip clip, double time) {
    return band_level(spectrum_of(clip_between(clip, time - 0.02, time + 0.02)), 12000, 20000);
}

// A click would raise the far treble, which otherwise only falls.
static void expect_no_click(const char *name, Clip clip, double from) {
    const double allowed = fmax(treble_around(clip, from - 0.02) + 3, -100);
    for (int hop = 0; (from + 0.02 * hop + 0.03) * clip.rate < (double)clip.count; hop++)
        ck_assert_msg(treble_around(clip, from + 0.02 * hop) < allowed, "%s clicks %g s after release", name,
                      0.02 * hop);
}

static void expect_clean_note(const Subject *subject, const Instrument *instrument, int key) {
    const double start = 0.01;
    const double release = 0.3;
    const double end = release + subject->stops_in;
    const Clip clip = play(instrument, (Take){end, .notes = NOTES({key, LOUD, start, release - start})});
    const double fall = peak_level(clip) - peak_level(clip_between(clip, end - 0.04, end));
    ck_assert_double_lt(peak_level(clip_between(clip, 0, start)), -200);
    ck_assert_double_lt(offset_level(clip_between(clip, 0.05, release)), -70);
    ck_assert_msg(fall > subject->falls, "%s, key %d falls by %.1f dB", subject->name, key, fall);
    expect_no_click(FORMAT("%s, key %d", subject->name, key), clip, release);
}

START_TEST(notes_are_in_tune_even_and_clean) {
    const Subject *const subject = &subjects[_i];
    Instrument *const instrument = open_subject(subject);
    if (!subject->is_unpitched)
        expect_all_in_tune(subject, instrument);
    expect_even_levels(subject, instrument);
    expect_brighter_when_harder(instrument, middle_key(subject));
    for (int key = subject->lowest; key <= subject->highest; key += key_step(subject))
        ck_assert_msg(overtones_of(instrument, key, LOUD) > overtones_of(instrument, key, SOFT) + 1,
                      "%s, key %d is no brighter when loud", subject->name, key);
    for (int key = subject->lowest; key <= subject->highest; key++)
        if (is_sweeping() || key == subject->lowest + (subject->is_unpitched ? 0 : spread_step(subject)))
            expect_clean_note(subject, instrument, key);
    close_instrument(instrument);
}
END_TEST

static Clip play_chord(const Instrument *instrument, size_t count, int velocity, double volume) {
    static const int keys[] = {48, 55, 60, 64, 67, 72, 36, 43, 52, 76};
    Note notes[COUNT_OF(keys) + 1] = {0};
    for (size_t k = 0; k < count; k++)
        notes[k] = (Note){keys[k], velocity, 0, 1};
    return play(instrument, (Take){is_sweeping() ? 1 : 0.04, .notes = notes,
                                   .changes = CHANGES({"volume", volume, .is_initial = true})});
}

// A clipped wave stays at its peak, which a smooth one only touches.
static size_t longest_plateau(Clip clip) {
    const double top = pow(10, peak_level(clip) / 20) - 1e-4;
    size_t longest = 0;
    for (size_t n = 0, run = 0; n < clip.count; n++) {
        run = fabs(clip.samples[n]) > top ? run + 1 : 0;
        longest = run > longest ? run : longest;
    }
    return longest;
}

// Six notes at medium velocity leave the limiter alone. Ten at the loudest are turned down.
START_TEST(chords_do_not_clip) {
    Instrument *const instrument = open_instrument(subjects[_i].name);
    ck_assert_double_eq_tol(peak_level(play_chord(instrument, 6, MEDIUM, 1)),
                            peak_level(play_chord(instrument, 6, MEDIUM, 0.1)) + 20, 1e-6);
    const Clip loudest = play_chord(instrument, 10, LOUD, 1);
    ck_assert_double_lt(peak_level(loudest), -0.2);
    ck_assert_uint_le(longest_plateau(loudest), 3);
    close_instrument(instrument);
}
END_TEST

void add_tests(TCase *tests) {
    if (is_sweeping())
        tcase_set_timeout(tests, 0);
    tcase_add_loop_test(tests, notes_are_in_tune_even_and_clean, 0, COUNT_OF(subjects));
    tcase_add_loop_test(tests, chords_do_not_clip, 0, COUNT_OF(subjects));
}
