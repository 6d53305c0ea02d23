// Chooses libsndfile's format for an output file.
#ifndef BLOCKC_RUNTIME_SOUND_FORMAT_H
#define BLOCKC_RUNTIME_SOUND_FORMAT_H

#include <sndfile.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum Encoding {
    ENCODING_DEFAULT,
    ENCODING_PCM16,
    ENCODING_PCM24,
    ENCODING_FLOAT,
    ENCODING_DOUBLE,
} Encoding;

// By Encoding, and ending with NULL.
extern const char *const encoding_names[];

typedef struct SoundFormat {
    const char *path;
    Encoding encoding;
    double rate;
    int channels;
    int64_t frames;
} SoundFormat;

// What follows the last dot of the file's name, or "".
const char *path_ending(const char *path);

// These report why not, and return false.
// Whether the ending names a format that has the encoding.
bool sound_format_check_name(const char *path, Encoding encoding);
// A WAV too long for its 32-bit sizes becomes RF64.
bool sound_format_choose(const SoundFormat *format, SF_INFO *info);

#endif
