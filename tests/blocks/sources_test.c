// Oscillators, noise, the envelope and wavetables, against their formulas and statistics.
#include "blocks/signal.h"

#include <sndfile.h>

enum { FRAMES = 4800 };

START_TEST(the_sine_sums_its_frequency) {
    Random random = {.state = 1};
    const double *const x = random_signal(&random, FRAMES);
    double *const expected = new_zeros(FRAMES);
    double phase = 0;
    for (size_t n = 0; n < FRAMES; n++) {
        expected[n] = 0.5 * sin(2 * M_PI * phase);
        phase += 9000 * x[n] / RATE;
    }
    expect_close(signal_frames("(.sin-osc :freq (* 9k (.ad)) :ampl 0.5)", FRAMES, x, NULL), expected, FRAMES,
                 1e-12);
}

// The spline scales each harmonic, and so each alias, by the fourth power of a sinc.
START_TEST(the_saw_has_the_harmonics_of_a_smoothed_ramp) {
    const double *const saw = signal_frames("(.saw-osc :freq 1010)", FRAMES, NULL, NULL);
    for (int k = 1; k < 46; k++) {
        const double angle = M_PI * k * 1010 / RATE;
        const double level = 2 * cabs(spectrum_at(saw, FRAMES, k * 1010)) / FRAMES;
        ck_assert_double_eq_tol(level, 2 / (M_PI * k) * pow(sin(angle) / angle, 4), 1e-8);
    }
}

static double correlation(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t n = 0; n < count; n++)
        sum += a[n] * b[n];
    return 3 * sum / (double)count;
}

START_TEST(noise_is_white_independent_and_the_same_in_float) {
    enum { LONG = 100000, LAGS = 8 };
    const char *const patch = "(patch () (-> (.noise) (.da 0)) (-> (.noise) (.da 1)))";
    const Sound sound = render_text(patch, (Setup){.frames = LONG + LAGS});
    const double *const a = sound.channels[0];
    const double chance = 4 / sqrt(LONG);
    ck_assert_double_lt(cabs(spectrum_at(a, LONG, 0)) / LONG, chance);
    for (size_t lag = 0; lag < LAGS; lag++) {
        ck_assert_double_eq_tol(correlation(a, a + lag, LONG), lag == 0, chance);
        ck_assert_double_eq_tol(correlation(a, sound.channels[1] + lag, LONG), 0, chance);
    }
    const double *const single =
        render_text(patch, (Setup){.frames = LONG, .is_single_precision = true}).channels[0];
    for (size_t n = 0; n < LONG; n += 100)
        ck_assert_double_lt(fabs(remainder(single[n] - a[n], 2)), 1e-5);
}

START_TEST(the_envelope_keeps_its_times) {
    double *const gate = new_zeros(FRAMES);
    for (size_t n = 0; n < 3000; n++)
        gate[n] = 0.3;
    const double *const level = signal_frames(
        "(.ad) (.adsr :attack 64/48000 :decay 10ms :sustain 0.5 :release 20ms)", FRAMES, gate, NULL);
    const double found[] = {level[0], level[32], level[64], level[64 + 480], level[3000], level[3000 + 960]};
    expect_close(found, (double[]){0, 0.5, 1, 0.5005, 0.5, 0.0005}, COUNT_OF(found), 1e-9);
}

START_TEST(a_wavetable_plays_once_for_each_trigger) {
    const double trigger[] = {0, 2, 0, 0, 0, 0, -1, 0, 1, 1, 1, 1};
    const double expected[] = {0, 2, 4, 6, 0, 0, -1, -2, 1, 2, 3, 0};
    write_file("wave.csv", "time;value\n0;1\n0,1;2\n0,2;3\n");
    expect_close(signal_frames("(.wavetable '(1 2 3) (.ad))", 12, trigger, NULL), expected, 12, 0);
    expect_close(signal_frames("(.ad) (.wavetable \"wave.csv\")", 12, trigger, NULL), expected, 12, 0);
}

static double *tone(double rate) {
    double *const samples = new_zeros(FRAMES);
    for (size_t n = 0; n < FRAMES; n++)
        samples[n] = sin(2 * M_PI * 440 * (double)n / rate);
    return samples;
}

static void write_tone(int rate) {
    SF_INFO info = {.samplerate = rate, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_DOUBLE};
    SNDFILE *const file = sf_open("tone.wav", SFM_WRITE, &info);
    ck_assert_int_eq(sf_write_double(file, tone(rate), FRAMES), FRAMES);
    sf_close(file);
}

START_TEST(a_sound_file_keeps_its_pitch) {
    write_tone(22050);
    const double *const played = signal_frames("(.wavetable \"tone.wav\" (.imp1))", FRAMES, NULL, NULL);
    expect_close(played + 4, tone(RATE) + 4, FRAMES - 4, 1e-5);
    expect_error("(patch () (-> (.ad) (.fir :coeffs (read-sound \"tone.wav\")) (.da)))", 1, "22050 Hz");
    write_tone(RATE);
    expect_close(impulse_response("(.fir :coeffs (read-sound \"tone.wav\"))", 500), tone(RATE), 500, 1e-15);
}

START_TEST(a_file_that_is_no_sound_is_refused) {
    write_file("tone.wav", "words");
    expect_error("(patch () (.wavetable \"tone.wav\"))", 1, "not a sound file");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_sine_sums_its_frequency);
    tcase_add_test(tests, the_saw_has_the_harmonics_of_a_smoothed_ramp);
    tcase_add_test(tests, noise_is_white_independent_and_the_same_in_float);
    tcase_add_test(tests, the_envelope_keeps_its_times);
    tcase_add_test(tests, a_wavetable_plays_once_for_each_trigger);
    tcase_add_test(tests, a_sound_file_keeps_its_pitch);
    tcase_add_test(tests, a_file_that_is_no_sound_is_refused);
}
