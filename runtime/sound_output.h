// Writes a sound file, in the format that its name asks for.
#ifndef BLOCKC_RUNTIME_SOUND_OUTPUT_H
#define BLOCKC_RUNTIME_SOUND_OUTPUT_H

#include "runtime/output_file.h"
#include "runtime/sound_format.h"

typedef struct SoundOutput SoundOutput;

// These report what goes wrong, and then return NULL or false.
// `file` is OUTPUT_SEEKABLE, and stays the caller's.
SoundOutput *sound_output_open(OutputFile *file, const SoundFormat *format);
bool sound_output_write(SoundOutput *output, double *const *channels, size_t frames);
// Completes the file's contents, and warns if samples were clipped.
bool sound_output_finish(SoundOutput *output);

// Takes NULL too.
void sound_output_close(SoundOutput *output);

#endif
