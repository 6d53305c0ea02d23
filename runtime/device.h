// Sound devices, through PortAudio.
#ifndef BLOCKC_RUNTIME_DEVICE_H
#define BLOCKC_RUNTIME_DEVICE_H

#include "runtime/report.h"

#include <portaudio.h>

// These report what goes wrong, and then return false.

// Starts PortAudio without the chatter of ALSA and JACK. Pa_Terminate ends it.
bool devices_open(void);
// `wanted` is a number or part of a name. If it is NULL the result is the default, or paNoDevice.
bool find_device(const char *wanted, bool is_input, PaDeviceIndex *device);
bool report_device_error(const char *action, PaError error);

// `blockc devices`.
Status list_devices(void);

#endif
