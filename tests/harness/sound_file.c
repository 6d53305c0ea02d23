// Sound files for the tests to read and write, through libsndfile alone.
#include "harness/sound_file.h"

SoundFile read_sound_file(const char *path) {
    SoundFile sound = {0};
    SNDFILE *const file = sf_open(path, SFM_READ, &sound.info);
    ck_assert_msg(file, "cannot read %s: %s", path, sf_strerror(NULL));
    sound.samples = new_zeros((size_t)(sound.info.frames * sound.info.channels));
    ck_assert_int_eq(sf_readf_double(file, sound.samples, sound.info.frames), sound.info.frames);
    sf_close(file);
    return sound;
}

void write_sound_file(const char *path, SoundFile sound) {
    const sf_count_t frames = sound.info.frames;
    SNDFILE *const file = sf_open(path, SFM_WRITE, &sound.info);
    ck_assert_msg(file, "cannot write %s: %s", path, sf_strerror(NULL));
    ck_assert_int_eq(sf_writef_double(file, sound.samples, frames), frames);
    ck_assert_int_eq(sf_close(file), 0);
}
