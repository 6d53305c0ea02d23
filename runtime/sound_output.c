// Writes sound files through libsndfile.
#include "runtime/sound_output.h"

#include "runtime/report.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { PIECE_FRAMES = 1024 };

struct SoundOutput {
    const char *path;
    SF_INFO info;
    SNDFILE *sound;
    double limit; // of a sample's size
    double steps; // of an integer encoding, from 0 to full scale; else 0
    double *piece;
    int *integers;
    int64_t frames_written, clipped;
    double peak;

    // libsndfile writes through us, since it overlooks some failures: those of its codecs, and on closing.
    OutputFile *file;
    sf_count_t position, size;
    bool has_failed;
};

static sf_count_t get_size(void *data) {
    return ((const SoundOutput *)data)->size;
}

static sf_count_t get_position(void *data) {
    return ((const SoundOutput *)data)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *data) {
    SoundOutput *const output = data;
    output->position = offset + (whence == SEEK_END   ? output->size
                                 : whence == SEEK_CUR ? output->position
                                                      : 0);
    output->has_failed = output->has_failed || !output_seek(output->file, output->position);
    return output->position;
}

static sf_count_t write_bytes(const void *bytes, sf_count_t count, void *data) {
    SoundOutput *const output = data;
    output->has_failed = output->has_failed || !output_write(output->file, bytes, (size_t)count);
    output->position += count;
    if (output->position > output->size)
        output->size = output->position;
    return count;
}

static bool report_library(const SoundOutput *output) {
    return !output->has_failed &&
           report_error("cannot write %s: %s", output->path, sf_strerror(output->sound));
}

static void set_limits(SoundOutput *output) {
    const int subtype = output->info.format & SF_FORMAT_SUBMASK;
    output->limit = subtype == SF_FORMAT_DOUBLE ? DBL_MAX : subtype == SF_FORMAT_FLOAT ? FLT_MAX : 1;
    output->steps = subtype == SF_FORMAT_PCM_16 ? 0x1p15 : subtype == SF_FORMAT_PCM_24 ? 0x1p23 : 0;
}

static bool start(SoundOutput *output) {
    set_limits(output);
    output->piece = calloc((size_t)output->info.channels * PIECE_FRAMES, sizeof *output->piece);
    output->integers = calloc((size_t)output->info.channels * PIECE_FRAMES, sizeof *output->integers);
    if (!output->piece || !output->integers)
        return report_no_memory();
    SF_VIRTUAL_IO io = {.get_filelen = get_size, .seek = seek, .write = write_bytes, .tell = get_position};
    const SF_INFO asked = output->info;
    output->sound = sf_open_virtual(&io, SFM_WRITE, &output->info, output);
    if (!output->sound)
        return !output->has_failed &&
               report_error("cannot write %s with %d channel%s at %d Hz: %s", output->path, asked.channels,
                            plural(asked.channels), asked.samplerate, sf_strerror(NULL));
    // The peak chunk holds the time of day, and a render should give the same bytes each time.
    sf_command(output->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    return true;
}

SoundOutput *sound_output_open(OutputFile *file, const SoundFormat *format) {
    SoundOutput *const output = calloc(1, sizeof *output);
    if (!output) {
        report_no_memory();
        return NULL;
    }
    *output = (SoundOutput){.path = format->path, .file = file};
    if (sound_format_choose(format, &output->info) && start(output))
        return output;
    sound_output_close(output);
    return NULL;
}

// Full scale clips. A value beyond the range of a float means that the patch has run away.
static bool limit_piece(SoundOutput *output, size_t samples) {
    for (size_t k = 0; k < samples; k++) {
        const double value = output->piece[k];
        if (fabs(value) <= output->limit)
            continue;
        const int64_t frame = output->frames_written + (int64_t)k / output->info.channels;
        if (output->limit > 1)
            return report_error("the output reached %.3g at %.6g s, which is not finite as a 32-bit float\n"
                                "the patch is probably unstable",
                                value, (double)frame / output->info.samplerate);
        output->clipped++;
        output->peak = fmax(output->peak, fabs(value));
        output->piece[k] = copysign(1, value);
    }
    return true;
}

// libsndfile's own conversion scales by one step less than it reads with, or else rounds downwards.
static sf_count_t write_integers(const SoundOutput *output, size_t frames) {
    const int shift = (int)(0x1p31 / output->steps);
    const long largest = (long)output->steps - 1;
    for (size_t k = 0; k < frames * (size_t)output->info.channels; k++) {
        const long step = lrint(output->piece[k] * output->steps);
        output->integers[k] = (int)(step < largest ? step : largest) * shift;
    }
    return sf_writef_int(output->sound, output->integers, (sf_count_t)frames);
}

static bool write_piece(SoundOutput *output, size_t frames) {
    if (!limit_piece(output, frames * (size_t)output->info.channels))
        return false;
    const sf_count_t written = output->steps
                                   ? write_integers(output, frames)
                                   : sf_writef_double(output->sound, output->piece, (sf_count_t)frames);
    output->frames_written += written;
    return (written == (sf_count_t)frames && !output->has_failed) || report_library(output);
}

bool sound_output_write(SoundOutput *output, double *const *channels, size_t frames) {
    const size_t count = (size_t)output->info.channels;
    for (size_t done = 0; done < frames; done += PIECE_FRAMES) {
        const size_t length = frames - done < PIECE_FRAMES ? frames - done : PIECE_FRAMES;
        for (size_t channel = 0; channel < count; channel++)
            for (size_t k = 0; k < length; k++)
                output->piece[k * count + channel] = channels[channel][done + k];
        if (!write_piece(output, length))
            return false;
    }
    return true;
}

bool sound_output_finish(SoundOutput *output) {
    if (output->frames_written == 0) // or FLAC would not even get a header
        sf_command(output->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
    const int error = sf_close(output->sound);
    output->sound = NULL;
    if (output->has_failed)
        return false;
    if (error)
        return report_error("cannot write %s: %s", output->path, sf_error_number(error));
    if (output->clipped)
        report_warning("%lld sample%s clipped in %s: the peak is %.3g (%+.1f dBFS)\n"
                       "scale the output down, or write a float WAV",
                       (long long)output->clipped, plural(output->clipped), output->path, output->peak,
                       20 * log10(output->peak));
    return true;
}

void sound_output_close(SoundOutput *output) {
    if (!output)
        return;
    output->has_failed = true; // an unfinished file needs no more writing
    if (output->sound)
        sf_close(output->sound);
    free(output->piece);
    free(output->integers);
    free(output);
}
