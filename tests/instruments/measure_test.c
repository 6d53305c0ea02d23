// The measures that the instruments are judged by, on sounds whose values are known.
#include "instruments/measure.h"

#include <math.h>

enum { RATE = 44100, COUNT = 12000 };

static Clip two_tones(double hz, double decay, double offset) {
    double *const samples = new_zeros(COUNT);
    for (size_t n = 0; n < COUNT; n++) {
        const double time = (double)n / RATE;
        const double tones = 0.1 * sin(2 * M_PI * hz * time) + 0.01 * sin(6 * M_PI * hz * time);
        samples[n] = offset + exp(-decay * time) * tones;
    }
    return (Clip){samples, COUNT, RATE};
}

START_TEST(pitch_is_found_to_half_a_cent) {
    for (int key = 21; key <= 108; key += 3) {
        const Spectrum spectrum = spectrum_of(two_tones(key_hz(key), 5, 0));
        ck_assert_double_eq_tol(cents_between(peak_near(spectrum, key_hz(key), 100).hz, key_hz(key)), 0, 0.5);
    }
}
END_TEST

START_TEST(levels_are_those_of_the_tones) {
    const Clip clip = two_tones(1000, 0, 0);
    const Spectrum spectrum = spectrum_of(clip);
    ck_assert_double_eq_tol(peak_near(spectrum, 1000, 50).level, -20, 0.05);
    ck_assert_double_eq_tol(band_level(spectrum, 2000, 4000), -43.01, 0.05);
    ck_assert_double_eq_tol(rms_level(clip), -22.97, 0.05);
    ck_assert_double_eq_tol(centroid_of(spectrum), 1300 / 1.1, 10);
    ck_assert_double_lt(offset_level(clip), -110);
    ck_assert_double_eq_tol(offset_level(two_tones(1000, 0, 0.001)), -60, 0.05);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, pitch_is_found_to_half_a_cent);
    tcase_add_test(tests, levels_are_those_of_the_tones);
}
