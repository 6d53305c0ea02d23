// A file that appears whole or not at all.
//
// It is written beside its destination and renamed into place. A symbolic link is followed, and the file
// that is replaced passes on its permissions. Devices, pipes and "-", standard output, are written directly.
#ifndef BLOCKC_RUNTIME_OUTPUT_FILE_H
#define BLOCKC_RUNTIME_OUTPUT_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct OutputFile OutputFile;

typedef enum OutputKind {
    OUTPUT_STREAM,     // written from start to end
    OUTPUT_SEEKABLE,   // the writer goes back; a pipe gets the whole at the end
    OUTPUT_EXECUTABLE, // a stream that may be run
} OutputKind;

// These report what goes wrong, and then return NULL or false.
OutputFile *output_open(const char *path, OutputKind kind);
bool output_write(OutputFile *file, const void *bytes, size_t size);
// Writes all that another file holds.
bool output_copy(OutputFile *file, const char *path);
bool output_seek(OutputFile *file, int64_t position);
// Puts the files in place, after all of them have been written out in full.
bool output_commit(OutputFile *const *files, size_t count);

// Discards the file unless it was committed. Takes NULL too.
void output_close(OutputFile *file);

// True if both paths lead to one regular file.
bool is_same_file(const char *first, const char *second);

#endif
