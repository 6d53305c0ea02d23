// The struck and plucked instruments under any playing: they stay bounded, and the optimiser changes nothing.
#include "instruments/player.h"

#include <math.h>

enum { NOTE_OFF = 0x80, NOTE_ON = 0x90, CONTROLLER = 0xb0, PITCH_BEND = 0xe0, KEYS = 128, MOST_KNOBS = 16 };

static const char *const names[] = {"piano", "electric-piano", "guitar",    "lute",
                                    "bell",  "drum",           "percussion"};
static const double rates[] = {44100, 48000, 96000, 192000};

// Unless sweeping, a keyboard has only these keys, and nothing else is played.
static const int few_keys[] = {28, 45, 72, 100};

static Instrument *open_subject(const char *name) {
    return strstr(name, "piano") && !is_sweeping() ? open_keys_of(name, "28 45 72 100")
                                                   : open_instrument(name);
}

static PatchParam param_of(const Instrument *instrument, int index) {
    PatchParam param;
    instrument->patch->describe_param(index, &param);
    return param;
}

// The limiter would hide a model that runs away, so the volume is held far down. Returns the peak without it.
static double unlimited_peak(const Instrument *instrument, Take take, Change *changes, size_t count) {
    changes[count] = (Change){"volume", 1e-3, .is_initial = true};
    changes[count + 1] = (Change){0};
    take.changes = changes;
    return peak_level(play(instrument, take)) + 60;
}

static bool is_knob(PatchParam param) {
    return !param.is_trigger && strcmp(param.name, "volume") != 0;
}

// Each bit of `corner` puts one knob at its upper or lower stop. Notes are struck again while they ring.
static void expect_to_play_in_corner(const Instrument *instrument, size_t corner) {
    Change changes[MOST_KNOBS + 2];
    size_t count = 0;
    for (int k = 0; k < instrument->patch->param_count; k++) {
        const PatchParam param = param_of(instrument, k);
        if (is_knob(param)) {
            changes[count] =
                (Change){param.name, corner >> count & 1 ? param.max : param.min, .is_initial = true};
            count++;
        }
    }
    const Take take = {is_sweeping() ? 1 : 0.05, .notes = NOTES({45, LOUD, 0, 0.001}, {45, LOUD, 0.001, 0.02},
                                                                {45, LOUD, 0.03, 1}, {100, LOUD, 0.01, 1})};
    const double level = unlimited_peak(instrument, take, changes, count);
    ck_assert_msg(level > -30 && level < 10, "%s peaks at %.1f dB in corner %zu", instrument->name, level,
                  corner);
}

START_TEST(the_knobs_may_be_at_their_stops) {
    Instrument *const instrument = open_subject(names[_i]);
    ck_assert_int_le(instrument->patch->param_count, MOST_KNOBS);
    size_t corners = 1;
    for (int k = 0; k < instrument->patch->param_count; k++)
        corners <<= is_knob(param_of(instrument, k));
    for (size_t corner = 0; corner < corners; corner++)
        expect_to_play_in_corner(instrument, corner);
    close_instrument(instrument);
}
END_TEST

// A jump of a hundredth of full scale would put about -77 dB into the far treble.
START_TEST(no_knob_clicks_in_a_ringing_note) {
    Instrument *const instrument = open_subject(names[_i]);
    for (int k = 0; k < instrument->patch->param_count; k++) {
        const PatchParam param = param_of(instrument, k);
        if (param.is_trigger)
            continue;
        const double far_stop = param.initial > (param.min + param.max) / 2 ? param.min : param.max;
        const Take take = {0.15, .notes = NOTES({45, MEDIUM, 0, 1}),
                           .changes = CHANGES({param.name, far_stop, .frame = 6000})};
        const double treble =
            band_level(spectrum_of(clip_between(play(instrument, take), 0.1, 0.15)), 12000, 20000);
        ck_assert_msg(treble < -95, "`%s` of %s clicks at %.1f dB", param.name, instrument->name, treble);
    }
    close_instrument(instrument);
}
END_TEST

static Message random_message(Random *random, size_t frames) {
    const size_t frame = random_below(random, frames);
    const unsigned char key = is_sweeping() ? random_below(random, KEYS)
                                            : (size_t)few_keys[random_below(random, COUNT_OF(few_keys))];
    const unsigned char value = random_below(random, KEYS);
    switch (random_below(random, 8)) {
    case 0: return (Message){frame, {CONTROLLER, SUSTAIN_PEDAL, value}};
    case 1: return (Message){frame, {PITCH_BEND, 0, value}};
    case 2:
    case 3: return (Message){frame, {NOTE_OFF, key, 0}};
    default: return (Message){frame, {NOTE_ON, key, value}};
    }
}

static const Message *random_messages(Random *random, size_t count, size_t frames) {
    Message *const messages = NEW_ARRAY(test_context(), Message, count + 1);
    for (size_t k = 0; k < count; k++)
        messages[k] = random_message(random, frames);
    return messages;
}

static void expect_to_survive_a_flood(const Instrument *instrument, uint64_t seed) {
    Random random = {.state = seed};
    const double rate = rates[seed % COUNT_OF(rates)];
    const size_t frames = is_sweeping() ? 100000 : 6000;
    const size_t events = frames / (seed % 3 ? 100 : 1000);
    Change *const changes = NEW_ARRAY(test_context(), Change, events + 2);
    size_t count = 0;
    while (count < events) {
        const PatchParam param =
            param_of(instrument, (int)random_below(&random, (size_t)instrument->patch->param_count));
        const double value =
            param.is_trigger ? random_between(&random, 0, 1) : random_between(&random, param.min, param.max);
        if (param.is_trigger || is_knob(param))
            changes[count++] = (Change){param.name, value, .frame = random_below(&random, frames)};
    }
    const Take take = {(double)frames / rate, rate, .messages = random_messages(&random, events, frames)};
    const double level = unlimited_peak(instrument, take, changes, count);
    ck_assert_msg(level > -60 && level < 24, "%s peaks at %.1f dB with seed %d", instrument->name, level,
                  (int)seed);
}

START_TEST(random_playing_stays_bounded) {
    Instrument *const instrument = open_subject(names[_i]);
    for (uint64_t seed = 1; seed <= (is_sweeping() ? 24 : 2); seed++)
        expect_to_survive_a_flood(instrument, seed);
    close_instrument(instrument);
}
END_TEST

START_TEST(optimised_code_sounds_as_the_plain_one) {
    Random random = {.state = 60 + (uint64_t)_i};
    const char *const path = FORMAT("%s/patches/instruments/%s.blk", SOURCE_DIR, names[_i]);
    Setup setup = {4096, .uses_cc = is_sweeping(), .messages = random_messages(&random, 24, 4096)};
    const Sound fast = render_path(path, setup);
    setup.is_plain = true;
    setup.uses_cc = false;
    const Sound plain = render_path(path, setup);
    ck_assert_double_gt(peak_level((Clip){plain.channels[0], plain.frames, 48000}), -30);
    expect_close(fast.channels[0], plain.channels[0], plain.frames, 1e-6);
}
END_TEST

void add_tests(TCase *tests) {
    if (is_sweeping())
        tcase_set_timeout(tests, 0);
    tcase_add_loop_test(tests, the_knobs_may_be_at_their_stops, 0, COUNT_OF(names));
    tcase_add_loop_test(tests, no_knob_clicks_in_a_ringing_note, 0, COUNT_OF(names));
    tcase_add_loop_test(tests, random_playing_stays_bounded, 0, COUNT_OF(names));
    tcase_add_loop_test(tests, optimised_code_sounds_as_the_plain_one, 0, COUNT_OF(names));
}
