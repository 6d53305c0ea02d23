#include "optimize/agreement.h"

static void expect_same_sound(Sound actual, Sound expected, double tolerance) {
    const double peak = peak_of(expected.channels[0], expected.frames);
    ck_assert_msg(peak > 0, "the patch is silent");
    for (size_t k = 0; k < expected.channel_count; k++)
        expect_close(actual.channels[k], expected.channels[k], expected.frames, tolerance);
    ck_assert_int_eq(actual.unconverged, expected.unconverged);
}

Sound expect_tuned_as_plain(const char *text, const char *words, Setup setup, double tolerance) {
    expect_contains(info_of(text), words);
    Setup plain = setup;
    plain.is_plain = true;
    const Sound expected = render_text(text, plain);
    Setup vectors = setup;
    vectors.uses_cc = vectors.has_free_rate = true;
    expect_same_sound(render_text(text, vectors), expected, tolerance);
    setup.block = 37;
    const Sound sound = render_text(text, setup);
    expect_same_sound(sound, expected, tolerance);
    return sound;
}
