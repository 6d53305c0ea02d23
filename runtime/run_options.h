// The options of `render` and `play`, which a built executable shares.
#ifndef BLOCKC_RUNTIME_RUN_OPTIONS_H
#define BLOCKC_RUNTIME_RUN_OPTIONS_H

#include "runtime/arguments.h"
#include "runtime/event.h"
#include "runtime/sound_format.h"

#include <stdint.h>

// One --set or --at.
typedef struct Setting {
    char *name;
    double value;
    double seconds;
    bool is_timed;
    bool has_value; // a trigger needs none
} Setting;

// Zero is the default everywhere.
typedef struct RunOptions {
    double rate;
    enum { LENGTH_DEFAULT, LENGTH_IN_SECONDS, LENGTH_IN_FRAMES } length_unit;
    double length;
    const char *input_path, *midi_path;
    ChannelSet muted_channels;
    size_t block;
    Setting *settings;
    size_t setting_count;
    bool is_manual; // --no-auto

    // render
    const char *output_path, *plot_path;
    Encoding encoding;

    // play
    const char *device, *input_device, *midi_source;
    double latency;
} RunOptions;

enum { DEFAULT_RATE = 48000 };

// Each takes a RunOptions as its target.
extern const Option set_option;
extern const Option *const run_options[];
extern const Option *const render_options[];
extern const Option *const play_options[];

void run_options_free(RunOptions *options);

// As an Option's `take`, for a sample rate.
const char *take_rate(double *rate, const char *text);

#endif
