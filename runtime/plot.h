// `render --plot`: the waveforms, the probes and a spectrogram, gathered as the sound streams past.
#ifndef BLOCKC_RUNTIME_PLOT_H
#define BLOCKC_RUNTIME_PLOT_H

#include "runtime/output_file.h"
#include "runtime/patch.h"

typedef struct Plot Plot;

// Reports a failure and returns NULL.
Plot *plot_open(const Patch *patch, int64_t frames, double rate);
// The outputs, then the probes.
void plot_add(Plot *plot, double *const *channels, size_t frames);
bool plot_write(Plot *plot, OutputFile *file);
// Takes NULL too.
void plot_close(Plot *plot);

#endif
