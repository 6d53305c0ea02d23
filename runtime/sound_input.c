// Reads sound files through libsndfile, and resamples them through libsamplerate.
#include "runtime/sound_input.h"

#include "runtime/input_file.h"
#include "runtime/report.h"

#include <math.h>
#include <samplerate.h>
#include <stdlib.h>
#include <string.h>

enum { PIECE_FRAMES = 1024 };

struct SoundInput {
    InputFile file;
    int64_t frames_read;
    bool has_failed;
    double *piece; // interleaved

    double ratio;
    SRC_STATE *resampler; // or NULL
    float *before, *after;
};

static void *allocate_piece(const SoundInput *input, size_t sample_size) {
    return calloc((size_t)input->file.info.channels * PIECE_FRAMES, sample_size);
}

SoundInput *sound_input_open(const char *path) {
    SoundInput *const input = calloc(1, sizeof *input);
    if (!input) {
        report_no_memory();
        return NULL;
    }
    *input = (SoundInput){.ratio = 1};
    if (input_file_open(&input->file, path) || report_error("%s", input->file.fault)) {
        input->piece = allocate_piece(input, sizeof(double));
        if (input->piece || report_no_memory())
            return input;
    }
    sound_input_close(input);
    return NULL;
}

static double seconds_at(const SoundInput *input, int64_t frame) {
    return (double)frame / input->file.info.samplerate;
}

static bool check_finite(const SoundInput *input, size_t samples) {
    for (size_t k = 0; k < samples; k++)
        if (!isfinite(input->piece[k]))
            return report_error(
                "%s holds a value that is not finite at %.6g s", input->file.name,
                seconds_at(input, input->frames_read + (int64_t)k / input->file.info.channels));
    return true;
}

// Fills `piece` with the file's next frames, and with silence after them.
static bool read_piece(SoundInput *input, size_t frames) {
    const size_t channels = (size_t)input->file.info.channels;
    const int64_t left = input->file.info.frames - input->frames_read;
    const int64_t wanted = left < (int64_t)frames ? left : (int64_t)frames;
    const int64_t got = wanted ? sf_readf_double(input->file.sound, input->piece, wanted) : 0;
    if (got != wanted || sf_error(input->file.sound))
        return report_error("%s is truncated or damaged: reading stopped at %.6g s of %.6g s",
                            input->file.name, seconds_at(input, input->frames_read + got),
                            seconds_at(input, input->file.info.frames));
    memset(input->piece + (size_t)got * channels, 0, (frames - (size_t)got) * channels * sizeof(double));
    if (!check_finite(input, (size_t)got * channels))
        return false;
    input->frames_read += got;
    return true;
}

static long feed_resampler(void *data, float **samples) {
    SoundInput *const input = data;
    input->has_failed = input->has_failed || !read_piece(input, PIECE_FRAMES);
    for (size_t k = 0; k < (size_t)input->file.info.channels * PIECE_FRAMES; k++)
        input->before[k] = (float)input->piece[k];
    *samples = input->before;
    return input->has_failed ? 0 : PIECE_FRAMES;
}

static bool report_resampler(const SoundInput *input, int error) {
    return report_error("cannot resample %s from %d to %.10g Hz: %s", input->file.name,
                        input->file.info.samplerate, input->ratio * input->file.info.samplerate,
                        src_strerror(error));
}

bool sound_input_convert(SoundInput *input, double rate) {
    input->ratio = rate / input->file.info.samplerate;
    if (input->ratio == 1)
        return true;
    if (!src_is_valid_ratio(input->ratio))
        return report_error("cannot resample %s from %d to %.10g Hz: the rates are over 256 times apart",
                            input->file.name, input->file.info.samplerate, rate);
    input->before = allocate_piece(input, sizeof(float));
    input->after = allocate_piece(input, sizeof(float));
    if (!input->before || !input->after)
        return report_no_memory();
    int error = 0;
    input->resampler =
        src_callback_new(feed_resampler, SRC_SINC_BEST_QUALITY, input->file.info.channels, &error, input);
    if (!input->resampler)
        return report_resampler(input, error);
    report_note("resampling %s from %d to %.10g Hz", input->file.name, input->file.info.samplerate, rate);
    return true;
}

static bool resample_piece(SoundInput *input, size_t frames) {
    const long got = src_callback_read(input->resampler, input->ratio, (long)frames, input->after);
    if (input->has_failed)
        return false;
    if (got != (long)frames)
        return report_resampler(input, src_error(input->resampler));
    for (size_t k = 0; k < frames * (size_t)input->file.info.channels; k++)
        input->piece[k] = input->after[k];
    return true;
}

bool sound_input_read(SoundInput *input, double *const *channels, size_t frames) {
    const size_t count = (size_t)input->file.info.channels;
    for (size_t done = 0; done < frames; done += PIECE_FRAMES) {
        const size_t length = frames - done < PIECE_FRAMES ? frames - done : PIECE_FRAMES;
        if (!(input->resampler ? resample_piece(input, length) : read_piece(input, length)))
            return false;
        for (size_t channel = 0; channel < count; channel++)
            for (size_t k = 0; k < length; k++)
                channels[channel][done + k] = input->piece[k * count + channel];
    }
    return true;
}

double sound_input_rate(const SoundInput *input) {
    return input->file.info.samplerate;
}

int sound_input_channels(const SoundInput *input) {
    return input->file.info.channels;
}

int64_t sound_input_frames(const SoundInput *input) {
    return llround((double)input->file.info.frames * input->ratio);
}

void sound_input_close(SoundInput *input) {
    if (!input)
        return;
    if (input->resampler)
        src_delete(input->resampler);
    input_file_close(&input->file);
    free(input->piece);
    free(input->before);
    free(input->after);
    free(input);
}
