#include "plugin.h"

#include "harness/sound_file.h"

void build_plugin(const char *text, const char *target) {
    write_file("patch.blk", text);
    RUN_OK(BLOCKC, "export", "patch.blk", "-o", "plugin", "--target", target);
    RUN_OK("cmake", "-S", "plugin", "-B", "built", "-DCMAKE_BUILD_TYPE=None",
           "-DCMAKE_C_FLAGS=-Wall -Wextra -pedantic -Werror");
    RUN_OK("cmake", "--build", "built");
}

const double *const *write_noise(void) {
    Random random = {.state = 1};
    const double **const channels = NEW_ARRAY(test_context(), const double *, 2);
    double *const interleaved = new_zeros(2 * FRAMES);
    for (size_t k = 0; k < 2; k++) {
        double *const channel = random_signal(&random, FRAMES);
        for (size_t n = 0; n < FRAMES; n++)
            interleaved[2 * n + k] = channel[n] = (float)channel[n];
        channels[k] = channel;
    }
    const SF_INFO info = {FRAMES, RATE, .channels = 2, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    write_sound_file("in.wav", (SoundFile){info, interleaved});
    return channels;
}

void expect_sound_file(const char *path, Sound expected) {
    const SoundFile file = read_sound_file(path);
    ck_assert(file.info.frames == FRAMES && (size_t)file.info.channels == expected.channel_count);
    for (size_t k = 0; k < expected.channel_count; k++) {
        double channel[FRAMES];
        for (size_t n = 0; n < FRAMES; n++)
            channel[n] = file.samples[n * expected.channel_count + k];
        expect_close(channel, expected.channels[k], FRAMES, FLOAT_TOLERANCE);
    }
}
