// Opens the PortAudio stream that suits a patch.
#ifndef BLOCKC_RUNTIME_STREAM_H
#define BLOCKC_RUNTIME_STREAM_H

#include "runtime/live.h"
#include "runtime/run_options.h"

// Sets the device's channels in `live`, which becomes the callback's data. The stream has an input if the
// patch has one and no recording feeds it. Reports a fault and returns NULL.
PaStream *stream_open(Live *live, PaDeviceIndex output_device, const RunOptions *options);

#endif
