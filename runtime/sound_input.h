// A sound file, read piece by piece at any sample rate.
#ifndef BLOCKC_RUNTIME_SOUND_INPUT_H
#define BLOCKC_RUNTIME_SOUND_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct SoundInput SoundInput;

// These report what goes wrong, and then return NULL or false.
SoundInput *sound_input_open(const char *path);
// Resamples all that is read, unless the file is at `rate` already.
bool sound_input_convert(SoundInput *input, double rate);
// Fills one buffer per channel, with silence past the end of the file.
bool sound_input_read(SoundInput *input, double *const *channels, size_t frames);

double sound_input_rate(const SoundInput *input); // the file's own
int sound_input_channels(const SoundInput *input);
int64_t sound_input_frames(const SoundInput *input); // after conversion
// Takes NULL too.
void sound_input_close(SoundInput *input);

#endif
