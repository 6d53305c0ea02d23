// `blockc render`: lengths, rates, settings, formats and engines.
#include "harness/sound_file.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

#define KNOB_AND_TRIGGERS                                                                                    \
    "(patch ((level (.var 1 :min 0 :max 5k)) (one (.trig)) (two (.trig 2)))\n"                               \
    "  (-> level (.da 0)) (-> (+ one two) (.da 1)))"
#define SINE "(patch () (-> (.sin-osc :freq 1k :ampl 0.5) (.da)))"
#define THROUGH "(patch () (-> (.ad) (.da)))"

#define RENDER(...) RUN_OK(BLOCKC, "render", "a.blk", __VA_ARGS__)

static double *sine(double rate, size_t frames) {
    double *const samples = new_zeros(frames);
    for (size_t k = 0; k < frames; k++)
        samples[k] = 0.5 * sin(2 * M_PI * 1000 * (double)k / rate);
    return samples;
}

static void write_sine(const char *path, int rate, size_t frames) {
    const SF_INFO info = {(sf_count_t)frames, rate, 1, SF_FORMAT_WAV | SF_FORMAT_DOUBLE, 0, 0};
    write_sound_file(path, (SoundFile){info, sine(rate, frames)});
}

START_TEST(the_default_is_five_seconds_of_float_at_48_kilohertz) {
    write_file("a.blk", SINE);
    ck_assert_str_eq(RENDER("-o", "a.wav").err, "");
    const SoundFile sound = read_sound_file("a.wav");
    ck_assert_int_eq(sound.info.format, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    ck_assert_int_eq(sound.info.samplerate, 48000);
    ck_assert_int_eq(sound.info.frames, 240000);
    expect_close(sound.samples, sine(48000, 240000), 240000, 1e-7);
}
END_TEST

static const struct {
    const char *path, *encoding;
    int format;
    double tolerance;
} formats[] = {
    {"a.wav", "pcm16", SF_FORMAT_WAV | SF_FORMAT_PCM_16, 0x1p-15},
    {"a.WAV", "pcm24", SF_FORMAT_WAV | SF_FORMAT_PCM_24, 0x1p-23},
    {"a.wav", "double", SF_FORMAT_WAV | SF_FORMAT_DOUBLE, 1e-11},
    {"a.flac", "pcm24", SF_FORMAT_FLAC | SF_FORMAT_PCM_24, 0x1p-23},
    {"a.aiff", "pcm16", SF_FORMAT_AIFF | SF_FORMAT_PCM_16, 0x1p-15},
    {"a.caf", "float", SF_FORMAT_CAF | SF_FORMAT_FLOAT, 1e-7},
};

START_TEST(the_ending_and_the_encoding_choose_the_format) {
    write_file("a.blk", SINE);
    RENDER("-o", formats[_i].path, "--encoding", formats[_i].encoding, "-r", "44.1k", "-d", "100ms");
    const SoundFile sound = read_sound_file(formats[_i].path);
    ck_assert_int_eq(sound.info.format, formats[_i].format);
    ck_assert_int_eq(sound.info.frames, 4410);
    expect_close(sound.samples, sine(44100, 4410), 4410, formats[_i].tolerance);
}
END_TEST

START_TEST(integer_output_says_when_it_clipped) {
    write_file("a.blk", "(patch () (-> 2 (.da 0)) (-> -3 (.da 1)))");
    expect_contains(RENDER("-o", "a.wav", "-n", "4", "--encoding", "pcm16").err, "8 samples clipped");
    expect_close(read_sound_file("a.wav").samples, (double[]){32767.0 / 32768, -1}, 2, 0);
    ck_assert_str_eq(RENDER("-o", "a.wav", "-n", "4").err, "");
}
END_TEST

START_TEST(csv_has_the_probes_and_all_digits) {
    write_file("a.blk", "(patch () (-> 0.1 (.probe \"a, \\\"b\\\"\") (.coeff 10) (.da)))");
    ck_assert_str_eq(RENDER("-o", "-", "-n", "1").out, "out0,\"a, \"\"b\"\"\"\n1,0.10000000000000001\n");
}
END_TEST

START_TEST(settings_land_on_their_frames) {
    write_file("a.blk", KNOB_AND_TRIGGERS);
    const Outcome outcome = RENDER("-o", "-", "-r", "1k", "-n", "4", "--set", "LEVEL=4k7", "--at",
                                   "2.6ms:level=9k", "--at", "1ms:one=0.25");
    ck_assert_str_eq(outcome.out, "out0,out1\n4700,2\n4700,0.25\n4700,0\n5000,0\n");
    expect_contains(outcome.err, "held at 5000");
    expect_contains(outcome.err, "firing the trigger `two`");
}
END_TEST

START_TEST(triggers_fire_unless_told_not_to) {
    write_file("a.blk", KNOB_AND_TRIGGERS);
    ck_assert_str_eq(RENDER("-o", "-", "-n", "2").out, "out0,out1\n1,3\n1,0\n");
    const Outcome manual = RENDER("-o", "-", "-n", "1", "--no-auto");
    ck_assert_str_eq(manual.out, "out0,out1\n1,0\n");
    ck_assert_str_eq(manual.err, "");
}
END_TEST

START_TEST(a_patch_that_takes_notes_gets_middle_c_for_a_second) {
    write_file("a.blk", "(patch ((hit (.trig))) (-> (+ hit (* 127 (.midi-key 60))) (.da)))");
    const Outcome outcome = RENDER("-o", "-", "-r", "2", "-d", "2");
    expect_contains(outcome.err, "middle C");
    expect_close(parse_csv(outcome.out).channels[0], (double[]){100, 100, 0, 0}, 4, 1e-12);
    ck_assert_str_eq(RENDER("-o", "-", "-n", "1", "--no-auto").out, "out0\n0\n");
}
END_TEST

START_TEST(the_input_sets_rate_and_length_and_ends_in_silence) {
    write_file("a.blk", THROUGH);
    write_sine("in.wav", 22050, 3000);
    RENDER("-i", "in.wav", "-o", "a.wav");
    const SF_INFO info = read_sound_file("a.wav").info;
    ck_assert(info.samplerate == 22050 && info.frames == 3000);
    const double *const longer = parse_csv(RENDER("-i", "in.wav", "-o", "-", "-n", "3100").out).channels[0];
    expect_close(longer, sine(22050, 3000), 3000, 0);
    expect_close(longer + 3000, (double[100]){0}, 100, 0);
}
END_TEST

START_TEST(an_input_at_another_rate_keeps_its_pitch_and_timing) {
    write_file("a.blk", THROUGH);
    write_sine("in.wav", 44100, 4410);
    const Outcome outcome = RENDER("-i", "in.wav", "-o", "-", "-r", "48000");
    expect_contains(outcome.err, "resampling");
    const Sound sound = parse_csv(outcome.out);
    ck_assert_uint_eq(sound.frames, 4800);
    expect_close(sound.channels[0] + 500, sine(48000, 4800) + 500, 3800, 1e-5);
}
END_TEST

START_TEST(single_precision_is_close_and_not_the_same) {
    write_file("a.blk", "(patch () (-> (.imp1) (.iir :bs '(1) :as '(1 -0.9)) (.da)))");
    const double *const exact = parse_csv(RENDER("-o", "-", "-n", "50").out).channels[0];
    const double *const single =
        parse_csv(RENDER("-o", "-", "-n", "50", "--precision", "float").out).channels[0];
    expect_close(single, exact, 50, 1e-6);
    ck_assert(first_difference(single, exact, 50, 1e-12));
}
END_TEST

START_TEST(tcc_needs_no_compiler_and_cc_says_that_it_does) {
    write_file("a.blk", SINE);
    setenv("CC", "./absent", 1);
    RENDER("-o", "a.wav", "--engine", "tcc");
    RENDER("-o", "a.wav", "-d", "60");
    expect_failure(RUN(BLOCKC, "render", "a.blk", "-o", "b.wav", "--engine", "cc"), 1, "use --engine tcc");
    expect_failure(RUN(BLOCKC, "build", "a.blk", "-o", "b"), 1, "needs a C compiler");
    ck_assert_uint_eq(count_matches("*"), 2);
}
END_TEST

START_TEST(cc_takes_words_from_the_environment_and_leaves_nothing) {
    write_file("a.blk", SINE);
    ck_assert_int_eq(mkdir("scratch space", 0700), 0);
    setenv("TMPDIR", FORMAT("%s/scratch space", test_folder()), 1);
    setenv("CC", "cc -Werror '-DTWO_WORDS=a b'", 1);
    const Sound sound = parse_csv(RENDER("-o", "-", "-n", "100", "--engine", "cc").out);
    expect_close(sound.channels[0], sine(48000, 100), 100, 1e-12);
    ck_assert_uint_eq(count_matches("scratch space/*"), 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_default_is_five_seconds_of_float_at_48_kilohertz);
    tcase_add_loop_test(tests, the_ending_and_the_encoding_choose_the_format, 0, COUNT_OF(formats));
    tcase_add_test(tests, integer_output_says_when_it_clipped);
    tcase_add_test(tests, csv_has_the_probes_and_all_digits);
    tcase_add_test(tests, settings_land_on_their_frames);
    tcase_add_test(tests, triggers_fire_unless_told_not_to);
    tcase_add_test(tests, a_patch_that_takes_notes_gets_middle_c_for_a_second);
    tcase_add_test(tests, the_input_sets_rate_and_length_and_ends_in_silence);
    tcase_add_test(tests, an_input_at_another_rate_keeps_its_pitch_and_timing);
    tcase_add_test(tests, single_precision_is_close_and_not_the_same);
    tcase_add_test(tests, tcc_needs_no_compiler_and_cc_says_that_it_does);
    tcase_add_test(tests, cc_takes_words_from_the_environment_and_leaves_nothing);
}
