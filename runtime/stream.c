// Matches a patch's channels and rate to the devices.
#include "runtime/stream.h"

#include "runtime/device.h"

#include <math.h>

// Short enough to play by hand, and long enough for a desktop that gives no real-time priority.
#define USUAL_LATENCY 0.015

static PaTime choose_latency(const RunOptions *options, PaTime device_lowest) {
    if (options->latency)
        return options->latency;
    return device_lowest > USUAL_LATENCY ? device_lowest : USUAL_LATENCY;
}

static bool describe_output(const Patch *patch, PaDeviceIndex device, const RunOptions *options,
                            PaStreamParameters *output) {
    if (patch->output_count == 0)
        return report_error(NO_OUTPUT_MESSAGE);
    const PaDeviceInfo *const info = Pa_GetDeviceInfo(device);
    if (patch->output_count > info->maxOutputChannels)
        return report_error("the patch has %d outputs, but the device `%s` has only %d", patch->output_count,
                            info->name, info->maxOutputChannels);
    *output = (PaStreamParameters){
        .device = device,
        .channelCount = patch->output_count == 1 && info->maxOutputChannels > 1 ? 2 : patch->output_count,
        .sampleFormat = paFloat32,
        .suggestedLatency = choose_latency(options, info->defaultLowOutputLatency),
    };
    return true;
}

static bool describe_input(const Patch *patch, PaDeviceIndex output_device, const RunOptions *options,
                           PaStreamParameters *input) {
    PaDeviceIndex device = output_device;
    const bool can_share = options->device && Pa_GetDeviceInfo(device)->maxInputChannels > 0;
    if ((options->input_device || !can_share) && !find_device(options->input_device, true, &device))
        return false;
    if (device == paNoDevice)
        return report_error("the patch has an input, but there is no device to record from; give it -i FILE");
    const PaDeviceInfo *const info = Pa_GetDeviceInfo(device);
    if (patch->input_count > info->maxInputChannels)
        return report_error("the patch has %d inputs, but the device `%s` has only %d", patch->input_count,
                            info->name, info->maxInputChannels);
    *input = (PaStreamParameters){
        .device = device,
        .channelCount = patch->input_count,
        .sampleFormat = paFloat32,
        .suggestedLatency = choose_latency(options, info->defaultLowInputLatency),
    };
    return true;
}

static void report_refusal(PaError error, PaDeviceIndex device, double rate) {
    const PaDeviceInfo *const info = Pa_GetDeviceInfo(device);
    if (error == paInvalidSampleRate)
        report_error("the device `%s` cannot run at %.10g Hz; try -r %.0f", info->name, rate,
                     info->defaultSampleRate);
    else
        report_device_error("open the sound device", error);
}

// PortAudio settles for a rate near the one asked for, without saying so.
static void warn_of_detuning(PaStream *stream, double rate) {
    const PaStreamInfo *const info = Pa_GetStreamInfo(stream);
    const double cents = info && info->sampleRate > 0 ? 1200 * log2(info->sampleRate / rate) : 0;
    if (fabs(cents) >= 0.5)
        report_warning("the device runs at %.10g Hz, so the pitch is %+.1f cents off; try -r %.10g",
                       info->sampleRate, cents, info->sampleRate);
}

PaStream *stream_open(Live *live, PaDeviceIndex output_device, const RunOptions *options) {
    const Instance *const instance = live->instance;
    const bool records = instance->patch->input_count && !live->recording;
    PaStreamParameters input = {0};
    PaStreamParameters output = {0};
    if (!describe_output(instance->patch, output_device, options, &output) ||
        (records && !describe_input(instance->patch, output_device, options, &input)))
        return NULL;
    live->inputs = instance->patch->input_count;
    live->outputs = output.channelCount;
    PaStream *stream = NULL;
    const PaError error = Pa_OpenStream(&stream, records ? &input : NULL, &output, instance->rate,
                                        paFramesPerBufferUnspecified, paNoFlag, live_callback, live);
    if (error != paNoError) {
        report_refusal(error, output_device, instance->rate);
        return NULL;
    }
    warn_of_detuning(stream, instance->rate);
    return stream;
}
