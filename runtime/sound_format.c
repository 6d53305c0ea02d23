// The sound formats that can be written, by the ending of the file's name.
#include "runtime/sound_format.h"

#include "runtime/report.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

const char *const encoding_names[] = {"default", "pcm16", "pcm24", "float", "double", NULL};

static const struct {
    int subtype, bytes;
} encodings[] = {
    [ENCODING_PCM16] = {SF_FORMAT_PCM_16, 2},
    [ENCODING_PCM24] = {SF_FORMAT_PCM_24, 3},
    [ENCODING_FLOAT] = {SF_FORMAT_FLOAT, 4},
    [ENCODING_DOUBLE] = {SF_FORMAT_DOUBLE, 8},
};

// What a 32-bit size can count, less room for the header.
#define FOUR_GIGABYTES (4294967296.0 - 65536)
// libsndfile finds that out only on writing, and then calls the format unknown.
enum { HIGHEST_VORBIS_RATE = 200000 };

typedef struct Container {
    const char *ending;
    int format;
    Encoding usual;    // ENCODING_DEFAULT where `format` names a lossy codec
    double most_bytes; // 0 for no limit
} Container;

static const Container containers[] = {
    {"wav", SF_FORMAT_WAV, ENCODING_FLOAT, FOUR_GIGABYTES},
    {"flac", SF_FORMAT_FLAC, ENCODING_PCM24, 0},
    {"aiff", SF_FORMAT_AIFF, ENCODING_PCM24, FOUR_GIGABYTES},
    {"aif", SF_FORMAT_AIFF, ENCODING_PCM24, FOUR_GIGABYTES},
    {"au", SF_FORMAT_AU, ENCODING_FLOAT, 0},
    {"caf", SF_FORMAT_CAF, ENCODING_FLOAT, 0},
    {"w64", SF_FORMAT_W64, ENCODING_FLOAT, 0},
    {"rf64", SF_FORMAT_RF64, ENCODING_FLOAT, 0},
    {"ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS, ENCODING_DEFAULT, 0},
    {"opus", SF_FORMAT_OGG | SF_FORMAT_OPUS, ENCODING_DEFAULT, 0},
    {"mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, ENCODING_DEFAULT, 0},
};

const char *path_ending(const char *path) {
    const char *const dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot + 1 : "";
}

static bool is_device_or_pipe(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && (S_ISCHR(status.st_mode) || S_ISFIFO(status.st_mode));
}

static const Container *find_container(const char *path) {
    for (size_t k = 0; k < sizeof containers / sizeof containers[0]; k++)
        if (strcasecmp(path_ending(path), containers[k].ending) == 0)
            return &containers[k];
    return is_device_or_pipe(path) ? &containers[0] : NULL;
}

bool sound_format_check_name(const char *path, Encoding encoding) {
    const Container *const container = find_container(path);
    if (!container)
        return report_error("cannot tell the format of %s from its ending\n"
                            "use .wav, .flac, .aiff, .au, .caf, .w64, .rf64, .ogg, .opus, .mp3 or .csv",
                            path);
    const SF_INFO info = {
        .samplerate = 48000, .channels = 1, .format = container->format | encodings[encoding].subtype};
    return !encoding || (container->usual && sf_format_check(&info)) ||
           report_error("a .%s file cannot have --encoding %s", container->ending, encoding_names[encoding]);
}

bool sound_format_choose(const SoundFormat *format, SF_INFO *info) {
    if (!sound_format_check_name(format->path, format->encoding))
        return false;
    if (format->rate != round(format->rate))
        return report_error("a sound file cannot have the rate %.10g Hz; use a whole number, or CSV",
                            format->rate);
    const Container *const container = find_container(format->path);
    if ((container->format & SF_FORMAT_SUBMASK) == SF_FORMAT_VORBIS && format->rate > HIGHEST_VORBIS_RATE)
        return report_error("a .ogg file cannot have a rate over %d Hz", HIGHEST_VORBIS_RATE);
    const Encoding encoding = format->encoding ? format->encoding : container->usual;
    const double bytes = (double)format->frames * format->channels * encodings[encoding].bytes;
    const bool is_too_long = container->most_bytes && bytes > container->most_bytes;
    if (is_too_long && container->format != SF_FORMAT_WAV)
        return report_error("%s would take %.1f GB, and a .%s file ends at 4 GB; use .wav or .caf",
                            format->path, bytes / 1e9, container->ending);
    if (is_too_long)
        report_note("%s will take %.1f GB, so it is written as RF64", format->path, bytes / 1e9);
    *info = (SF_INFO){
        .samplerate = (int)format->rate,
        .channels = format->channels,
        .format = (is_too_long ? SF_FORMAT_RF64 : container->format) | encodings[encoding].subtype,
    };
    return sf_format_check(info) || report_error("a .%s file cannot hold %d channel%s", container->ending,
                                                 format->channels, plural(format->channels));
}
