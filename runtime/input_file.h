// Opens a sound file for reading, and makes sure of its length.
#ifndef BLOCKC_RUNTIME_INPUT_FILE_H
#define BLOCKC_RUNTIME_INPUT_FILE_H

#include <limits.h>
#include <sndfile.h>
#include <stdbool.h>

typedef struct InputFile {
    const char *name; // for messages
    int descriptor;
    SNDFILE *sound;
    SF_INFO info;
    char fault[PATH_MAX + 256]; // after a failure: the whole message
} InputFile;

// `-` is standard input. Returns false for a missing, empty, foreign or truncated file. Close the file in
// either case, which keeps its `info` and `fault`.
bool input_file_open(InputFile *file, const char *path);
void input_file_close(InputFile *file);

#endif
