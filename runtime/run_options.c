// The table of the options of `render` and `play`.
#include "runtime/run_options.h"

#include "runtime/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// Far beyond any use, and low enough that a count of frames is exact in a double.
#define MAX_RATE 1e8
#define MAX_SECONDS 1e7
#define MAX_FRAMES 1e15
enum { MAX_BLOCK = 1 << 20 };

static bool read_between(const char *text, double low, double high, double *value) {
    return parse_number(text, value) && *value >= low && *value <= high;
}

// A prefix can leave a whole number one rounding off, as in 44.1k.
static bool round_if_whole(double *value) {
    const bool is_whole = fabs(*value - round(*value)) <= 1e-15 * *value;
    if (is_whole)
        *value = round(*value);
    return is_whole;
}

const char *take_rate(double *rate, const char *text) {
    if (!read_between(text, 1, MAX_RATE, rate))
        return "a sample rate from 1 Hz to 100 MHz, such as 48000 or 44.1k";
    round_if_whole(rate);
    return NULL;
}

static const char *take_run_rate(void *target, const char *text) {
    return take_rate(&((RunOptions *)target)->rate, text);
}

static const char *take_duration(void *target, const char *text) {
    RunOptions *const options = target;
    options->length_unit = LENGTH_IN_SECONDS;
    return read_between(text, 0, MAX_SECONDS, &options->length) ? NULL : "seconds from 0 to 1e7, such as 2.5";
}

static const char *take_frames(void *target, const char *text) {
    RunOptions *const options = target;
    options->length_unit = LENGTH_IN_FRAMES;
    const bool is_valid = read_between(text, 0, MAX_FRAMES, &options->length);
    return is_valid && round_if_whole(&options->length) ? NULL : "a whole number of frames from 0 to 1e15";
}

static const char *take_block(void *target, const char *text) {
    double frames = 0;
    if (!read_between(text, 1, MAX_BLOCK, &frames) || !round_if_whole(&frames))
        return "a whole number of frames from 1 to 1048576";
    ((RunOptions *)target)->block = (size_t)frames;
    return NULL;
}

// A name may hold `=` itself, and a value cannot.
static bool add_setting(RunOptions *options, Setting setting, const char *text) {
    const char *const equals = strrchr(text, '=');
    const size_t name_length = equals ? (size_t)(equals - text) : strlen(text);
    setting.has_value = equals != NULL;
    if (name_length == 0 || (equals ? !parse_number(equals + 1, &setting.value) : !setting.is_timed))
        return false;
    Setting *const grown = realloc(options->settings, (options->setting_count + 1) * sizeof *grown);
    if (!grown)
        return false;
    options->settings = grown;
    setting.name = strndup(text, name_length);
    if (setting.name)
        options->settings[options->setting_count++] = setting;
    return setting.name != NULL;
}

static const char *take_set(void *target, const char *text) {
    return add_setting(target, (Setting){0}, text) ? NULL : "NAME=NUMBER, such as r=4k7";
}

static const char *take_at(void *target, const char *text) {
    const size_t length = strcspn(text, ":");
    char *const time = strndup(text, length);
    Setting setting = {.is_timed = true};
    const bool has_time = time && text[length] && read_between(time, 0, MAX_SECONDS, &setting.seconds);
    free(time);
    if (has_time && add_setting(target, setting, text + length + 1))
        return NULL;
    return "SECONDS:NAME=NUMBER, such as 0.5:r=4k7";
}

static const char *take_input(void *target, const char *text) {
    ((RunOptions *)target)->input_path = text;
    return NULL;
}

static const char *take_midi(void *target, const char *text) {
    ((RunOptions *)target)->midi_path = text;
    return NULL;
}

static const char *take_midi_channels(void *target, const char *text) {
    unsigned chosen = 0;
    for (char *end = NULL; !end || *end; text = end + 1) {
        const long first = strtol(text, &end, 10);
        const long last = *end == '-' ? strtol(end + 1, &end, 10) : first;
        if (first < 1 || last < first || last > MIDI_CHANNELS || (*end && *end != ','))
            return "channels from 1 to 16, such as 2 or 1-9,11";
        chosen |= (1U << last) - (1U << (first - 1));
    }
    ((RunOptions *)target)->muted_channels = (ChannelSet)~chosen;
    return NULL;
}

static const char *take_midi_source(void *target, const char *text) {
    ((RunOptions *)target)->midi_source = text;
    return NULL;
}

static const char *take_no_auto(void *target, const char *text) {
    (void)text;
    ((RunOptions *)target)->is_manual = true;
    return NULL;
}

static const char *take_output(void *target, const char *text) {
    ((RunOptions *)target)->output_path = text;
    return NULL;
}

static const char *take_plot(void *target, const char *text) {
    ((RunOptions *)target)->plot_path = text;
    return strcasecmp(path_ending(text), "svg") == 0 ? NULL : "a file name that ends in .svg";
}

static const char *take_encoding(void *target, const char *text) {
    const int choice = find_choice(text, encoding_names);
    if (choice <= ENCODING_DEFAULT)
        return "pcm16, pcm24, float or double";
    ((RunOptions *)target)->encoding = (Encoding)choice;
    return NULL;
}

static const char *take_device(void *target, const char *text) {
    ((RunOptions *)target)->device = text;
    return NULL;
}

static const char *take_input_device(void *target, const char *text) {
    ((RunOptions *)target)->input_device = text;
    return NULL;
}

static const char *take_latency(void *target, const char *text) {
    return read_between(text, 1e-4, 1, &((RunOptions *)target)->latency) ? NULL : "a time from 0.1ms to 1s";
}

const Option set_option = {NULL, "--set", "NAME=VALUE", "a parameter's value from the start", take_set};

const Option *const run_options[] = {
    &(const Option){"-r", "--rate", "HZ", "sample rate (the input file's, the device's, or 48000)",
                    take_run_rate},
    &(const Option){"-d", "--duration", "SECONDS", "length in seconds", take_duration},
    &(const Option){"-n", "--frames", "FRAMES", "length in frames", take_frames},
    &(const Option){"-i", "--input", "FILE", "a sound file for the patch's inputs", take_input},
    &(const Option){NULL, "--midi", "FILE", "play a Standard MIDI File", take_midi},
    &(const Option){NULL, "--midi-channels", "LIST", "the channels to play, such as 1-9,11 (all)",
                    take_midi_channels},
    &set_option,
    &(const Option){NULL, "--at", "SECONDS:NAME=VALUE", "set a parameter or fire a trigger at that time",
                    take_at},
    &(const Option){NULL, "--no-auto", NULL, "render without the automatic note or triggers", take_no_auto},
    &(const Option){NULL, "--block", "N", "frames per call of the generated code", take_block},
    NULL,
};

const Option *const render_options[] = {
    &(const Option){"-o", "--output", "OUT", "a sound file, a .csv, or - for CSV on standard output",
                    take_output},
    &(const Option){NULL, "--encoding", "pcm16|pcm24|float|double", "the samples of a sound file",
                    take_encoding},
    &(const Option){NULL, "--plot", "X.svg", "draw the waveforms, probes and spectrogram", take_plot},
    NULL,
};

const Option *const play_options[] = {
    &(const Option){NULL, "--device", "DEVICE", "a number or part of a name from `blockc devices`",
                    take_device},
    &(const Option){NULL, "--input-device", "DEVICE", "the same, for the inputs", take_input_device},
    &(const Option){NULL, "--midi-in", "SOURCE", "part of a MIDI source's name, or none (all of them)",
                    take_midi_source},
    &(const Option){NULL, "--latency", "SECONDS", "the buffering to ask of the device", take_latency},
    NULL,
};

void run_options_free(RunOptions *options) {
    for (size_t k = 0; k < options->setting_count; k++)
        free(options->settings[k].name);
    free(options->settings);
    *options = (RunOptions){0};
}
