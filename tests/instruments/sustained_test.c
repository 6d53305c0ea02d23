// What every bowed or blown instrument must do: speak in tune and evenly, with no offset or click, and stop.
#include "instruments/player.h"

#include <math.h>
#include <stdio.h>

enum { SPREAD = 3, FAINTEST = 1, NOTE_OFF = 0x80, NOTE_ON = 0x90, BEND = 0xE0, MOST_EVENTS = 60 };

typedef struct Subject {
    const char *name;
    int lowest, highest;
    double dies_in; // seconds after release, by which any note has fallen by 60 dB
    bool is_bowed, ignores_velocity;
} Subject;

static const Subject subjects[] = {
    {"violin", 55, 100, 0.9, true, false}, {"clarinet", 50, 94, 0.2, false, false},
    {"oboe", 58, 93, 0.3, false, false},   {"flute", 60, 96, 0.4, false, false},
    {"organ", 36, 96, 1.5, false, true},
};

static const double rates[] = {44100, 96000, 48000, 88200};

// A spread of keys has the highest and the lowest.
static int key_count(const Subject *subject) {
    return is_sweeping() ? subject->highest - subject->lowest + 1 : SPREAD;
}

static int nth_key(const Subject *subject, int n) {
    return subject->highest - n * (subject->highest - subject->lowest) / (key_count(subject) - 1);
}

static int middle_key(const Subject *subject) {
    return (subject->lowest + subject->highest) / 2;
}

// The time that a note is given to settle.
static double settled_after(int key) {
    return fmax(is_sweeping() ? 0.25 : 0.15, 30 / key_hz(key));
}

// The level of all that lies between the harmonics, and below the first.
static double level_between_harmonics(Spectrum spectrum, double hz) {
    double loudest = -INFINITY;
    for (int n = 0; n < 6; n++)
        loudest = fmax(loudest, band_level(spectrum, (n + 0.25) * hz, (n + 0.75) * hz));
    return loudest;
}

// A note speaks if its fundamental is strong and it is periodic. Returns by how many cents it is off.
static double expect_to_speak(const Instrument *instrument, int key, int velocity, double rate) {
    const double hz = key_hz(key);
    const double from = settled_after(key);
    const double to = from + fmax(is_sweeping() ? 0.25 : 0.08, 18 / hz);
    const Clip held =
        clip_between(play(instrument, (Take){to, rate, .notes = NOTES({key, velocity, 0, to})}), from, to);
    const Spectrum spectrum = spectrum_of(held);
    const Peak first = peak_near(spectrum, hz, 60);
    const double cents = cents_between(first.hz, hz);
    const double level = rms_level(held);
    const double noise = level_between_harmonics(spectrum, hz) - level;
    ck_assert_msg(
        fabs(cents) < 3 && level > -50 && first.level > level - 15 && noise < -25,
        "%s, key %d at velocity %d and %g Hz: %.2f cents, %.1f dB, fundamental %.1f dB, noise %.1f dB",
        instrument->name, key, velocity, rate, cents, level, first.level, noise);
    return fabs(cents);
}

START_TEST(every_note_speaks_in_tune) {
    const Subject *const subject = &subjects[_i];
    Instrument *const instrument = open_instrument(subject->name);
    const int velocities[] = {SOFT, LOUD, FAINTEST, MEDIUM, 100};
    const size_t velocity_count = subject->ignores_velocity ? 1 : is_sweeping() ? COUNT_OF(velocities) : 2;
    double worst = 0;
    for (int n = 0; n < key_count(subject); n++)
        for (size_t r = 0; r < (is_sweeping() ? COUNT_OF(rates) : 1); r++)
            for (size_t v = 0; v < velocity_count; v++)
                worst = fmax(worst, expect_to_speak(instrument, nth_key(subject, n), velocities[v],
                                                    rates[((size_t)n + r) % COUNT_OF(rates)]));
    if (is_sweeping())
        printf("%s: within %.2f cents\n", subject->name, worst);
    close_instrument(instrument);
}

// The height of the largest step in the wave. Its sixth difference is ten times that, and blind to smooth
// tones.
static double step_level(Clip clip) {
    double largest = 1e-30;
    for (const double *x = clip.samples + 3; x < clip.samples + clip.count - 3; x++)
        largest = fmax(largest, fabs(x[-3] + x[3] - 6 * (x[-2] + x[2]) + 15 * (x[-1] + x[1]) - 20 * x[0]));
    return 20 * log10(largest / 10);
}

// A click is a step that is larger than the steady tone's own, and less than 50 dB below its peak.
static void expect_no_click(const char *what, Clip whole, Clip steady) {
    const double allowed = fmax(step_level(steady) + 6, peak_level(steady) - 50);
    ck_assert_msg(step_level(whole) < allowed, "%s has a step of %.1f dB, over %.1f", what, step_level(whole),
                  allowed);
}

// Returns the note's peak.
static double expect_clean_note(const Subject *subject, const Instrument *instrument, int key) {
    const double start = 0.01;
    const double release = start + settled_after(key) + fmax(0.05, 6 / key_hz(key));
    const double end = release + subject->dies_in * (is_sweeping() || key == subject->lowest ? 1 : 0.6);
    const Clip clip = play(instrument, (Take){end, .notes = NOTES({key, MEDIUM, start, release - start})});
    const Clip steady = clip_between(clip, settled_after(key), release);
    const char *const what = FORMAT("%s, key %d", subject->name, key);
    const double fall = peak_level(clip) - peak_level(clip_between(clip, end - 0.02, end));
    ck_assert_msg(peak_level(clip_between(clip, 0, start)) < -200, "%s sounds before it is played", what);
    ck_assert_msg(offset_level(steady) < -65, "%s has an offset of %.1f dB", what, offset_level(steady));
    ck_assert_msg(fall > 60, "%s falls by %.1f dB", what, fall);
    // The slips of a string are sharper while the bow bites. They come in every period, and count as its
    // tone.
    expect_no_click(what, clip, subject->is_bowed ? clip_between(clip, start + 0.02, release) : steady);
    return peak_level(clip);
}

START_TEST(notes_are_even_and_clean_and_die) {
    const Subject *const subject = &subjects[_i];
    Instrument *const instrument = open_instrument(subject->name);
    double least = INFINITY;
    double most = -INFINITY;
    for (int n = 0; n < key_count(subject); n++) {
        const double level = expect_clean_note(subject, instrument, nth_key(subject, n));
        least = fmin(least, level);
        most = fmax(most, level);
    }
    ck_assert_msg(least > -24 && most - least < 6, "%s peaks from %.1f to %.1f dB", subject->name, least,
                  most);
    if (is_sweeping())
        printf("%s: peaks from %.1f to %.1f dB\n", subject->name, least, most);
    close_instrument(instrument);
}

// At a quarter of the volume, so that it is not the limiter that keeps the chord within full scale.
static void expect_chord_not_to_clip(const Instrument *instrument, int root) {
    const Take take = {0.25,
                       .notes =
                           NOTES({root, LOUD, 0, 1}, {root + 7, LOUD, 0, 1}, {root + 12, LOUD, 0, 1},
                                 {root + 16, LOUD, 0, 1}, {root + 19, LOUD, 0, 1}, {root + 24, LOUD, 0, 1}),
                       .changes = CHANGES({"volume", 0.25, .is_initial = true})};
    const double level = peak_level(play(instrument, take)) - 20 * log10(0.25);
    ck_assert_msg(level > -15 && level < 0, "%s peaks at %.1f dB over key %d", instrument->name, level, root);
}

static void expect_repeated_note_to_part(const Subject *subject, const Instrument *instrument) {
    const int key = middle_key(subject);
    const Clip clip =
        play(instrument, (Take){0.4, .notes = NOTES({key, LOUD, 0, 0.2}, {key, SOFT, 0.2, 0.2})});
    const Clip first = clip_between(clip, 0.15, 0.2);
    const double dip = rms_level(first) - rms_level(clip_between(clip, 0.23, 0.24));
    ck_assert_msg(dip > 3, "%s dips by %.1f dB", instrument->name, dip);
    expect_no_click(FORMAT("%s, repeated", instrument->name), clip_between(clip, 0.15, 0.4), first);
}

// The second note overlaps the first, and is then bent up a whole tone in small steps.
static void expect_legato_and_bend(const Subject *subject, const Instrument *instrument) {
    const int key = middle_key(subject);
    Message bends[33] = {0};
    for (size_t k = 0; k < 32; k++)
        bends[k] = (Message){9600 + 100 * k, {BEND, 127, (unsigned char)(65 + 2 * k)}};
    const Clip clip =
        play(instrument, (Take){0.5, .notes = NOTES({key, MEDIUM, 0, 0.12}, {key + 3, MEDIUM, 0.1, 0.4}),
                                .messages = bends});
    const Clip bent = clip_between(clip, 0.4, 0.5);
    const double cents =
        cents_between(peak_near(spectrum_of(bent), key_hz(key + 5), 300).hz, key_hz(key + 5));
    ck_assert_msg(fabs(cents) < 3, "%s bends to %.1f cents off", instrument->name, cents);
    expect_no_click(FORMAT("%s, bent", instrument->name), clip, bent);
}

START_TEST(chords_and_phrases_are_clean) {
    const Subject *const subject = &subjects[_i];
    Instrument *const instrument = open_instrument(subject->name);
    for (int root = subject->lowest; root <= (is_sweeping() ? subject->highest - 24 : subject->lowest);
         root++)
        expect_chord_not_to_clip(instrument, root);
    expect_repeated_note_to_part(subject, instrument);
    expect_legato_and_bend(subject, instrument);
    close_instrument(instrument);
}

// Any key at any velocity, with jumps of the pitch wheel. All is released before `frames`.
static const Message *random_messages(Random *random, size_t frames) {
    Message *const messages = NEW_ARRAY(test_context(), Message, MOST_EVENTS + 1);
    for (size_t k = 0; k < MOST_EVENTS; k += 3) {
        const unsigned char key = (unsigned char)random_below(random, 128);
        const size_t down = random_below(random, frames - 1);
        const size_t up = down + 1 + random_below(random, frames - 1 - down);
        messages[k] = (Message){down, {NOTE_ON, key, (unsigned char)(1 + random_below(random, LOUD))}};
        messages[k + 1] = (Message){up, {NOTE_OFF, key, 0}};
        messages[k + 2] =
            (Message){random_below(random, frames), {BEND, 0, (unsigned char)random_below(random, 128)}};
    }
    return messages;
}

// Each knob starts at one end stop and is thrown to the other. The volume stays low, below the limiter.
static const Change *random_changes(Random *random, const Patch *patch, size_t frames, double volume) {
    Change *const changes = NEW_ARRAY(test_context(), Change, 2 * (size_t)patch->param_count + 2);
    Change *next = changes;
    for (int k = 0; k < patch->param_count; k++) {
        PatchParam param;
        patch->describe_param(k, &param);
        const bool rises = random_below(random, 2);
        if (strcmp(param.name, "volume") == 0)
            param.min = param.max = volume;
        *next++ = (Change){param.name, rises ? param.min : param.max, .is_initial = true};
        *next++ = (Change){param.name, rises ? param.max : param.min, .frame = random_below(random, frames)};
    }
    return changes;
}

START_TEST(wild_playing_stays_bounded) {
    const Subject *const subject = &subjects[_i];
    Instrument *const instrument = open_instrument(subject->name);
    const double volume = 0.01;
    const double playing = is_sweeping() ? 1 : 0.3;
    const double end = is_sweeping() ? playing + 4 : playing;
    for (uint64_t seed = 1; seed <= (is_sweeping() ? 40 : 1); seed++) {
        Random random = {.state = seed};
        const double rate = rates[(seed - 1) % COUNT_OF(rates)];
        const size_t frames = (size_t)(playing * rate);
        const Message *const messages = random_messages(&random, frames);
        const Change *const changes = random_changes(&random, instrument->patch, frames, volume);
        const Clip clip = play(instrument, (Take){end, rate, .changes = changes, .messages = messages});
        const double level = peak_level(clip) - 20 * log10(volume);
        ck_assert_msg(level > -40 && level < 12, "%s, seed %d, peaks at %.1f dB", subject->name, (int)seed,
                      level);
        if (end > playing)
            ck_assert_double_lt(peak_level(clip_between(clip, end - 0.1, end)), peak_level(clip) - 60);
    }
    close_instrument(instrument);
}

void add_tests(TCase *tests) {
    if (is_sweeping())
        tcase_set_timeout(tests, 0);
    tcase_add_loop_test(tests, every_note_speaks_in_tune, 0, COUNT_OF(subjects));
    tcase_add_loop_test(tests, notes_are_even_and_clean_and_die, 0, COUNT_OF(subjects));
    tcase_add_loop_test(tests, chords_and_phrases_are_clean, 0, COUNT_OF(subjects));
    tcase_add_loop_test(tests, wild_playing_stays_bounded, 0, COUNT_OF(subjects));
}
