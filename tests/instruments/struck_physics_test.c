// What the struck and plucked instruments do because they are physical models.
#include "instruments/player.h"

#include <math.h>

enum { CONTROLLER = 0xb0, PITCH_BEND = 0xe0 };

static Spectrum spectrum_between(Clip clip, double from, double to) {
    return spectrum_of(clip_between(clip, from, to));
}

static double partial_level(Spectrum spectrum, int key, double ratio) {
    return peak_near(spectrum, ratio * key_hz(key), 30).level;
}

static double partial_ratio(Spectrum spectrum, int key, double upper, double lower) {
    return partial_level(spectrum, key, upper) - partial_level(spectrum, key, lower);
}

START_TEST(piano_partials_follow_the_law_of_a_stiff_string) {
    const double stiffness = 3.5e-4;
    Instrument *const piano = open_keys_of("piano", "60");
    const Spectrum spectrum = spectrum_of(play_note(piano, 60, LOUD, 0.25));
    for (int n = 2; n <= 10; n++) {
        const double hz = n * key_hz(60) * sqrt((1 + stiffness * n * n) / (1 + stiffness));
        ck_assert_double_eq_tol(cents_between(peak_near(spectrum, hz, 60).hz, hz), 0, 2);
    }
    ck_assert_double_gt(cents_between(peak_near(spectrum, 10 * key_hz(60), 60).hz, 10 * key_hz(60)), 25);
    close_instrument(piano);
}
END_TEST

// The wave from the hammer comes back from the near end after 0.12 periods.
START_TEST(returning_waves_ripple_the_force_of_a_piano_hammer) {
    Instrument *const piano = open_keys_of("piano", "60");
    const Clip force = probe_of(piano, (Take){0.01, 96000, .notes = NOTES({60, LOUD, 0, 1})}, "hammer force");
    double crests[3];
    size_t count = 0;
    size_t touching = 0;
    for (size_t n = 1; n + 1 < force.count; n++) {
        const double *const f = force.samples + n;
        touching += *f > 0;
        if (*f > f[-1] && *f > f[1] && count < COUNT_OF(crests))
            crests[count++] = (double)n / force.rate;
    }
    ck_assert_uint_eq(count, COUNT_OF(crests));
    ck_assert_double_eq_tol((crests[2] - crests[0]) / 2 * key_hz(60), 0.12, 0.025);
    ck_assert_double_eq_tol((double)touching / force.rate, 2e-3, 1e-3);
    close_instrument(piano);
}
END_TEST

// Middle C is struck and let go. What remains is the lower C's second partial, if its damper is off.
START_TEST(a_piano_key_held_down_silently_rings_in_sympathy) {
    Instrument *const piano = open_keys_of("piano", "48 60");
    const Note struck = {60, LOUD, 0, 0.2};
    const Clip alone = play(piano, (Take){0.7, .notes = NOTES(struck)});
    const Clip with_held = play(piano, (Take){0.7, .notes = NOTES(struck, {48, 1, 0, 1})});
    const Spectrum held = spectrum_between(with_held, 0.55, 0.7);
    ck_assert_double_gt(partial_level(held, 60, 1),
                        partial_level(spectrum_between(alone, 0.55, 0.7), 60, 1) + 20);
    ck_assert_double_gt(partial_ratio(held, 48, 2, 1), 10);
    close_instrument(piano);
}
END_TEST

START_TEST(the_soft_pedal_and_the_lid_darken_a_piano) {
    Instrument *const piano = open_keys_of("piano", "60");
    const Note *const note = NOTES({60, LOUD, 0, 1});
    const Take soft = {0.1, .notes = note, .changes = CHANGES({"soft", 1, .is_initial = true})};
    const Take shut = {0.1, .notes = note, .changes = CHANGES({"lid", 0, .is_initial = true})};
    const Clip open = play_note(piano, 60, LOUD, 0.1);
    ck_assert_double_lt(rms_level(play(piano, soft)), rms_level(open) - 3);
    ck_assert_double_lt(centroid_of(spectrum_of(play(piano, soft))), 0.9 * centroid_of(spectrum_of(open)));
    ck_assert_double_lt(centroid_of(spectrum_of(play(piano, shut))), 0.9 * centroid_of(spectrum_of(open)));
    close_instrument(piano);
}
END_TEST

START_TEST(the_pedal_holds_a_note_as_its_key_does) {
    Instrument *const piano = open_keys_of(_i ? "electric-piano" : "piano", "60");
    const Take pedalled = {0.3, .notes = NOTES({60, MEDIUM, 0, 0.02}),
                           .messages = MESSAGES({10, {CONTROLLER, SUSTAIN_PEDAL, 127}})};
    const Clip held = play_note(piano, 60, MEDIUM, 0.3);
    expect_close(play(piano, pedalled).samples, held.samples, held.count, 1e-5);
    close_instrument(piano);
}
END_TEST

// The field is even about the pole, so a tine that rests nearer to it gives more of the octave.
START_TEST(the_pickup_makes_the_harmonics_of_a_tine) {
    Instrument *const piano = open_keys_of("electric-piano", "48");
    const Spectrum soft = spectrum_of(play_note(piano, 48, SOFT, 0.2));
    const Spectrum loud = spectrum_of(play_note(piano, 48, LOUD, 0.2));
    const Take centred = {0.2, .notes = NOTES({48, SOFT, 0, 1}),
                          .changes = CHANGES({"offset", 0.1, .is_initial = true})};
    ck_assert_double_gt(partial_ratio(loud, 48, 3, 1), partial_ratio(soft, 48, 3, 1) + 20);
    ck_assert_double_gt(partial_ratio(spectrum_of(play(piano, centred)), 48, 2, 1),
                        partial_ratio(soft, 48, 2, 1) + 10);
    close_instrument(piano);
}
END_TEST

static double a_string_after(const Instrument *guitar, int key) {
    const Take take = {0.65, .notes = NOTES({key, LOUD, 0, 0.3})};
    return partial_level(spectrum_between(probe_of(guitar, take, "A string"), 0.55, 0.65), key, 1);
}

// Key 57 is the open A string's second partial, and key 58 is none of them.
START_TEST(an_unplucked_guitar_string_rings_in_sympathy) {
    Instrument *const guitar = open_instrument("guitar");
    ck_assert_double_gt(a_string_after(guitar, 57), a_string_after(guitar, 58) + 20);
    close_instrument(guitar);
}
END_TEST

static Spectrum touched_at(const Instrument *guitar, double place) {
    const Take take = {0.35, .notes = NOTES({53, LOUD, 0, 1}),
                       .changes =
                           CHANGES({"finger-at", place, .is_initial = true}, {"finger", 0.6, .frame = 1000})};
    return spectrum_between(play(guitar, take), 0.2, 0.35);
}

START_TEST(a_fingertip_leaves_a_harmonic_or_stops_the_string) {
    Instrument *const guitar = open_instrument("guitar");
    const Spectrum half = touched_at(guitar, 0.5);
    const Spectrum third = touched_at(guitar, 1.0 / 3);
    ck_assert_double_gt(partial_ratio(half, 53, 2, 1), 30);
    ck_assert_double_gt(partial_ratio(half, 53, 2, 3), 30);
    ck_assert_double_gt(partial_ratio(third, 53, 3, 1), 30);
    ck_assert_double_gt(partial_ratio(third, 53, 3, 2), 30);
    ck_assert_double_lt(band_level(touched_at(guitar, 0.42), 100, 5000), band_level(half, 100, 5000) - 20);
    close_instrument(guitar);
}
END_TEST

START_TEST(the_wheel_bends_a_ringing_string) {
    Instrument *const instrument = open_instrument(_i ? "lute" : "guitar");
    const Take take = {0.25, .notes = NOTES({61, LOUD, 0, 1}),
                       .messages = MESSAGES({2400, {PITCH_BEND, 0, 0x60}})};
    const Peak bent = peak_near(spectrum_between(play(instrument, take), 0.1, 0.25), key_hz(62), 150);
    ck_assert_double_eq_tol(cents_between(bent.hz, key_hz(62)), 0, 3);
    close_instrument(instrument);
}
END_TEST

START_TEST(a_note_below_the_strings_sounds_octaves_higher) {
    Instrument *const instrument = open_instrument(_i ? "lute" : "guitar");
    const Peak first = peak_near(spectrum_of(play_note(instrument, 14, LOUD, 0.2)), key_hz(38), 600);
    ck_assert_double_eq_tol(cents_between(first.hz, key_hz(38)), 0, 3);
    close_instrument(instrument);
}
END_TEST

START_TEST(a_string_that_is_taken_while_it_rings_leaves_no_offset) {
    Instrument *const instrument = open_instrument(_i ? "lute" : "guitar");
    Note notes[14] = {[12] = {72, SOFT, 0.05, 1}};
    for (int k = 0; k < 12; k++)
        notes[k] = (Note){48 + k, MEDIUM, 0, 1};
    const Clip clip = play(instrument, (Take){0.3, .notes = notes});
    ck_assert_double_lt(offset_level(clip_between(clip, 0.15, 0.3)), -80);
    close_instrument(instrument);
}
END_TEST

// Twins 10 cents apart at 2093 Hz beat 12 times a second, and first oppose each other after 41 ms.
START_TEST(a_bell_has_a_hum_and_a_minor_third_and_warbles) {
    Instrument *const bell = open_instrument("bell");
    const Take take = {0.1, .notes = NOTES({96, MEDIUM, 0, 1}),
                       .changes = CHANGES({"warble", 10, .is_initial = true})};
    const Clip clip = play(bell, take);
    ck_assert_double_gt(partial_ratio(spectrum_of(clip), 96, 0.5, 0.75), 40);
    ck_assert_double_gt(partial_ratio(spectrum_of(clip), 96, exp2(3.0 / 12), exp2(4.0 / 12)), 40);
    ck_assert_double_gt(partial_level(spectrum_between(clip, 0.067, 0.097), 96, 1),
                        partial_level(spectrum_between(clip, 0.026, 0.056), 96, 1) + 3);
    close_instrument(bell);
}
END_TEST

static Spectrum drum_struck_at(const Instrument *drum, double place) {
    const Take take = {0.15, .changes = CHANGES({"place", place, .is_initial = true},
                                                {"pitch", key_hz(57), .is_initial = true},
                                                {"strike", 0.6, .frame = 1})};
    return spectrum_between(play(drum, take), 0.02, 0.15);
}

START_TEST(a_blow_in_the_middle_of_a_drum_misses_the_modes_with_a_node_there) {
    const double second_mode = hypot(2 / 0.42, 1 / 0.37) / hypot(1 / 0.42, 1 / 0.37);
    Instrument *const drum = open_instrument("drum");
    const Spectrum middle = drum_struck_at(drum, 0);
    ck_assert_double_eq_tol(cents_between(peak_between(middle, 100, 300).hz, key_hz(57)), 0, 3);
    ck_assert_double_lt(partial_ratio(middle, 57, second_mode, 1), -60);
    ck_assert_double_gt(partial_ratio(drum_struck_at(drum, 0.6), 57, second_mode, 1), -15);
    close_instrument(drum);
}
END_TEST

START_TEST(a_body_rings_on_when_the_mallet_has_moved_to_another) {
    Instrument *const set = open_instrument("percussion");
    const Note bar = {60, MEDIUM, 0, 0.01};
    const Note cowbell = {62, MEDIUM, 0.05, 0.01};
    const Clip first = play(set, (Take){0.1, .notes = NOTES(bar)});
    const Clip second = play(set, (Take){0.1, .notes = NOTES(cowbell)});
    double *const sum = new_zeros(first.count);
    for (size_t n = 0; n < first.count; n++)
        sum[n] = first.samples[n] + second.samples[n];
    expect_close(play(set, (Take){0.1, .notes = NOTES(bar, cowbell)}).samples, sum, first.count, 1e-5);
    ck_assert_double_eq_tol(peak_between(spectrum_between(second, 0.05, 0.1), 200, 700).hz, 562, 1);
    close_instrument(set);
}
END_TEST

// The key is played too softly to matter.
START_TEST(the_trigger_strikes_as_usual_while_a_key_is_down) {
    Instrument *const instrument = open_instrument(_i ? "drum" : "percussion");
    const Change *const strike = CHANGES({"strike", 1, .frame = 2400});
    const Clip alone = play(instrument, (Take){0.1, .changes = strike});
    const Clip after_key = play(instrument, (Take){0.1, .notes = NOTES({61, 1, 0, 1}), .changes = strike});
    expect_close(after_key.samples, alone.samples, alone.count, 0.02);
    close_instrument(instrument);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, piano_partials_follow_the_law_of_a_stiff_string);
    tcase_add_test(tests, returning_waves_ripple_the_force_of_a_piano_hammer);
    tcase_add_test(tests, a_piano_key_held_down_silently_rings_in_sympathy);
    tcase_add_test(tests, the_soft_pedal_and_the_lid_darken_a_piano);
    tcase_add_loop_test(tests, the_pedal_holds_a_note_as_its_key_does, 0, 2);
    tcase_add_test(tests, the_pickup_makes_the_harmonics_of_a_tine);
    tcase_add_test(tests, an_unplucked_guitar_string_rings_in_sympathy);
    tcase_add_test(tests, a_fingertip_leaves_a_harmonic_or_stops_the_string);
    tcase_add_loop_test(tests, the_wheel_bends_a_ringing_string, 0, 2);
    tcase_add_loop_test(tests, a_note_below_the_strings_sounds_octaves_higher, 0, 2);
    tcase_add_loop_test(tests, a_string_that_is_taken_while_it_rings_leaves_no_offset, 0, 2);
    tcase_add_test(tests, a_bell_has_a_hum_and_a_minor_third_and_warbles);
    tcase_add_test(tests, a_blow_in_the_middle_of_a_drum_misses_the_modes_with_a_node_there);
    tcase_add_test(tests, a_body_rings_on_when_the_mallet_has_moved_to_another);
    tcase_add_loop_test(tests, the_trigger_strikes_as_usual_while_a_key_is_down, 0, 2);
}
