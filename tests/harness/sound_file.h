// Whole sound files in memory.
#ifndef BLOCKC_TESTS_SOUND_FILE_H
#define BLOCKC_TESTS_SOUND_FILE_H

#include "harness/harness.h"

#include <sndfile.h>

typedef struct SoundFile {
    SF_INFO info;
    double *samples; // interleaved
} SoundFile;

SoundFile read_sound_file(const char *path);
void write_sound_file(const char *path, SoundFile sound);

#endif
