// Reads sound files through libsndfile, and resamples them through libsamplerate.
#include "runtime/sound_input.h"

#include "runtime/report.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <samplerate.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIECE_FRAMES = 1024 };

struct SoundInput {
    const char *path;
    int descriptor;
    SNDFILE *file;
    SF_INFO info;
    int64_t frames_read;
    bool has_failed;
    double *piece; // interleaved

    double ratio;
    SRC_STATE *resampler; // or NULL
    float *before, *after;
};

static bool open_file(SoundInput *input) {
    struct stat status;
    input->descriptor = strcmp(input->path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                      : open(input->path, O_RDONLY | O_CLOEXEC);
    if (input->descriptor < 0 || fstat(input->descriptor, &status) != 0)
        return report_error("cannot read %s: %s", input->path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return report_error("cannot read %s: %s", input->path, strerror(EISDIR));
    if (S_ISREG(status.st_mode) && status.st_size == 0)
        return report_error("%s is empty", input->path);
    input->file = sf_open_fd(input->descriptor, SFM_READ, &input->info, SF_FALSE);
    if (input->file)
        return true;
    if (sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT)
        return report_error("%s is not a sound file in a known format, such as WAV, FLAC or AIFF",
                            input->path);
    return report_error("%s is truncated or damaged: %s", input->path, sf_strerror(NULL));
}

// What a program writes as the size when it streams a file and cannot go back.
static bool is_placeholder(long long size) {
    return (size >= 0x7F000000 && size <= 0x80000000) || (size >= 0xFFFFFF00 && size <= 0xFFFFFFFF);
}

// Looks for "LABEL : promised (should be present)".
static bool log_shows_shortfall(const char *log, const char *label) {
    static const char marker[] = " (should be ";
    const char *const line = strstr(log, label);
    if (!line)
        return false;
    char *end = NULL;
    const long long promised = strtoll(line + strlen(label), &end, 10);
    return strncmp(end, marker, strlen(marker)) == 0 && !is_placeholder(promised) &&
           promised > strtoll(end + strlen(marker), NULL, 10);
}

// libsndfile takes a file that is shorter than its header says for a short one, and tells only its log.
static bool is_truncated(const SoundInput *input) {
    static const char *const labels[] = {"data :", "SSND :", "Data Size   :", "riff :", "Riff size :"};
    char log[16384] = {0};
    sf_command(input->file, SFC_GET_LOG_INFO, log, sizeof log - 1);
    for (size_t k = 0; k < sizeof labels / sizeof labels[0]; k++)
        if (log_shows_shortfall(log, labels[k]))
            return true;
    return strstr(log, "lacks an end-of-stream") != NULL;
}

static bool check_length(const SoundInput *input) {
    if (is_truncated(input))
        return report_error("%s is truncated: it ends before the sound that it announces", input->path);
    if (input->info.frames == SF_COUNT_MAX)
        return report_error("%s does not tell its length: it is truncated, or was written as a stream",
                            input->path);
    return input->info.frames > 0 || report_error("%s is empty: it holds no frames", input->path);
}

static void *allocate_piece(const SoundInput *input, size_t sample_size) {
    return calloc((size_t)input->info.channels * PIECE_FRAMES, sample_size);
}

SoundInput *sound_input_open(const char *path) {
    SoundInput *const input = calloc(1, sizeof *input);
    if (!input) {
        report_no_memory();
        return NULL;
    }
    *input = (SoundInput){.path = path, .ratio = 1};
    if (open_file(input) && check_length(input)) {
        input->piece = allocate_piece(input, sizeof(double));
        if (input->piece || report_no_memory())
            return input;
    }
    sound_input_close(input);
    return NULL;
}

static double seconds_at(const SoundInput *input, int64_t frame) {
    return (double)frame / input->info.samplerate;
}

static bool check_finite(const SoundInput *input, size_t samples) {
    for (size_t k = 0; k < samples; k++)
        if (!isfinite(input->piece[k]))
            return report_error("%s holds a value that is not finite at %.6g s", input->path,
                                seconds_at(input, input->frames_read + (int64_t)k / input->info.channels));
    return true;
}

// Fills `piece` with the file's next frames, and with silence after them.
static bool read_piece(SoundInput *input, size_t frames) {
    const size_t channels = (size_t)input->info.channels;
    const int64_t left = input->info.frames - input->frames_read;
    const int64_t wanted = left < (int64_t)frames ? left : (int64_t)frames;
    const int64_t got = wanted ? sf_readf_double(input->file, input->piece, wanted) : 0;
    if (got != wanted || sf_error(input->file))
        return report_error("%s is truncated or damaged: reading stopped at %.6g s of %.6g s", input->path,
                            seconds_at(input, input->frames_read + got),
                            seconds_at(input, input->info.frames));
    memset(input->piece + (size_t)got * channels, 0, (frames - (size_t)got) * channels * sizeof(double));
    if (!check_finite(input, (size_t)got * channels))
        return false;
    input->frames_read += got;
    return true;
}

static long feed_resampler(void *data, float **samples) {
    SoundInput *const input = data;
    input->has_failed = input->has_failed || !read_piece(input, PIECE_FRAMES);
    for (size_t k = 0; k < (size_t)input->info.channels * PIECE_FRAMES; k++)
        input->before[k] = (float)input->piece[k];
    *samples = input->before;
    return input->has_failed ? 0 : PIECE_FRAMES;
}

static bool report_resampler(const SoundInput *input, int error) {
    return report_error("cannot resample %s from %d to %.10g Hz: %s", input->path, input->info.samplerate,
                        input->ratio * input->info.samplerate, src_strerror(error));
}

bool sound_input_convert(SoundInput *input, double rate) {
    input->ratio = rate / input->info.samplerate;
    if (input->ratio == 1)
        return true;
    if (!src_is_valid_ratio(input->ratio))
        return report_error("cannot resample %s from %d to %.10g Hz: the rates are over 256 times apart",
                            input->path, input->info.samplerate, rate);
    input->before = allocate_piece(input, sizeof(float));
    input->after = allocate_piece(input, sizeof(float));
    if (!input->before || !input->after)
        return report_no_memory();
    int error = 0;
    input->resampler =
        src_callback_new(feed_resampler, SRC_SINC_BEST_QUALITY, input->info.channels, &error, input);
    if (!input->resampler)
        return report_resampler(input, error);
    report_note("resampling %s from %d to %.10g Hz", input->path, input->info.samplerate, rate);
    return true;
}

static bool resample_piece(SoundInput *input, size_t frames) {
    const long got = src_callback_read(input->resampler, input->ratio, (long)frames, input->after);
    if (input->has_failed)
        return false;
    if (got != (long)frames)
        return report_resampler(input, src_error(input->resampler));
    for (size_t k = 0; k < frames * (size_t)input->info.channels; k++)
        input->piece[k] = input->after[k];
    return true;
}

bool sound_input_read(SoundInput *input, double *const *channels, size_t frames) {
    const size_t count = (size_t)input->info.channels;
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
    return input->info.samplerate;
}

int sound_input_channels(const SoundInput *input) {
    return input->info.channels;
}

int64_t sound_input_frames(const SoundInput *input) {
    return llround((double)input->info.frames * input->ratio);
}

void sound_input_close(SoundInput *input) {
    if (!input)
        return;
    if (input->resampler)
        src_delete(input->resampler);
    if (input->file)
        sf_close(input->file);
    if (input->descriptor >= 0)
        close(input->descriptor);
    free(input->piece);
    free(input->before);
    free(input->after);
    free(input);
}
