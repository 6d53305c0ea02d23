// Starts PortAudio, and finds and lists its devices.
#define _GNU_SOURCE // RTLD_DEFAULT, strcasestr
#include "runtime/device.h"

#include "runtime/midi_input.h"
#include "runtime/signals.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef void AlsaHandler(const char *file, int line, const char *function, int error, const char *format,
                         ...);
typedef void JackHandler(const char *message);

static void ignore_alsa(const char *file, int line, const char *function, int error, const char *format,
                        ...) {
    (void)file, (void)line, (void)function, (void)error, (void)format;
}

static void ignore_jack(const char *message) {
    (void)message;
}

// They complain of every device that a machine lacks. PortAudio may have been built without either.
static void silence_drivers(void) {
    int (*const set_alsa_handler)(AlsaHandler *) = dlsym(RTLD_DEFAULT, "snd_lib_error_set_handler");
    void (*const set_jack_errors)(JackHandler *) = dlsym(RTLD_DEFAULT, "jack_set_error_function");
    void (*const set_jack_news)(JackHandler *) = dlsym(RTLD_DEFAULT, "jack_set_info_function");
    if (set_alsa_handler)
        set_alsa_handler(ignore_alsa);
    if (set_jack_errors)
        set_jack_errors(ignore_jack);
    if (set_jack_news)
        set_jack_news(ignore_jack);
}

bool report_device_error(const char *action, PaError error) {
    const char *const host_text =
        error == paUnanticipatedHostError ? Pa_GetLastHostErrorInfo()->errorText : NULL;
    return report_error("cannot %s: %s", action,
                        host_text && *host_text ? host_text : Pa_GetErrorText(error));
}

bool devices_open(void) {
    silence_drivers();
    signals_hold(); // JACK starts threads
    const PaError error = Pa_Initialize();
    signals_release();
    return error == paNoError || report_device_error("start the sound system", error);
}

static bool can_serve(PaDeviceIndex device, bool is_input) {
    const PaDeviceInfo *const info = Pa_GetDeviceInfo(device);
    return info && (is_input ? info->maxInputChannels : info->maxOutputChannels) > 0;
}

static PaDeviceIndex find_by_name(const char *wanted, bool is_input) {
    PaDeviceIndex found = paNoDevice;
    for (PaDeviceIndex device = 0; device < Pa_GetDeviceCount(); device++) {
        const char *const name = Pa_GetDeviceInfo(device)->name;
        if (!can_serve(device, is_input) || !strcasestr(name, wanted))
            continue;
        if (found == paNoDevice || strlen(name) == strlen(wanted))
            found = device;
    }
    return found;
}

bool find_device(const char *wanted, bool is_input, PaDeviceIndex *device) {
    if (!wanted) {
        *device = is_input ? Pa_GetDefaultInputDevice() : Pa_GetDefaultOutputDevice();
        return true;
    }
    char *end = NULL;
    const long number = strtol(wanted, &end, 10);
    if (*end)
        *device = find_by_name(wanted, is_input);
    else
        *device = number >= 0 && number < Pa_GetDeviceCount() ? (PaDeviceIndex)number : paNoDevice;
    return can_serve(*device, is_input) ||
           report_error("there is no %s device `%s`; `blockc devices` lists them",
                        is_input ? "input" : "output", wanted);
}

static void print_device(PaDeviceIndex device) {
    const PaDeviceInfo *const info = Pa_GetDeviceInfo(device);
    printf("%3d  %6d  %7d  %6.0f  %s (%s)%s%s\n", device, info->maxInputChannels, info->maxOutputChannels,
           info->defaultSampleRate, info->name, Pa_GetHostApiInfo(info->hostApi)->name,
           device == Pa_GetDefaultInputDevice() ? ", default input" : "",
           device == Pa_GetDefaultOutputDevice() ? ", default output" : "");
}

Status list_devices(void) {
    if (!devices_open())
        return STATUS_FAULT;
    puts(Pa_GetDeviceCount() > 0 ? "  #  inputs  outputs    rate  name"
                                 : "no sound devices; `blockc render` needs none");
    for (PaDeviceIndex device = 0; device < Pa_GetDeviceCount(); device++)
        print_device(device);
    list_midi_sources();
    Pa_Terminate();
    return STATUS_OK;
}
