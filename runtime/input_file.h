// Opens a sound file for reading, and makes sure of its length.
#ifndef BLOCKC_RUNTIME_INPUT_FILE_H
#define BLOCKC_RUNTIME_INPUT_FILE_H

#include <sndfile.h>
#include <stdbool.h>

typedef struct InputFile {
    const char *name; // for messages
    int descriptor;
    SNDFILE *sound;
    SF_INFO info;
} InputFile;

// `-` is standard input. Reports a missing, empty, foreign or truncated file, and returns false. Close the
// file in either case.
bool input_file_open(InputFile *file, const char *path);
void input_file_close(InputFile *file);

#endif
