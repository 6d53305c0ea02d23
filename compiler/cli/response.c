// `blockc response`: magnitude and phase, as a table or a picture.
#include "analyze/bode.h"
#include "analyze/terminals.h"
#include "cli/study.h"
#include "runtime/csv.h"
#include "runtime/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LOWEST 20.0
#define HIGHEST 20000.0

enum { DEFAULT_POINTS = 500, MOST_POINTS = 1000000, MOST_CURVES = 14, LONGEST_NUMBER = 64 };

// ---- Options

// Reads numbers between separators into `numbers`, which may be NULL. Returns their count, or 0 for bad text.
static size_t read_numbers(const char *text, char separator, double *numbers) {
    for (size_t count = 0;; text++) {
        const size_t length = strcspn(text, (char[]){separator, '\0'});
        char word[LONGEST_NUMBER] = {0};
        double number = 0;
        if (length >= sizeof word || !parse_number(memcpy(word, text, length), &number))
            return 0;
        if (numbers)
            numbers[count] = number;
        count++;
        text += length;
        if (!*text)
            return count;
    }
}

static StudyOptions *options_of(void *target) {
    return &((Call *)target)->study;
}

static const char *take_from(void *target, const char *text) {
    options_of(target)->from = text;
    return NULL;
}

static const char *take_to(void *target, const char *text) {
    options_of(target)->to = text;
    return NULL;
}

static const char *take_sweep(void *target, const char *text) {
    const char *const equals = strrchr(text, '=');
    const size_t count = equals && equals > text ? read_numbers(equals + 1, ',', NULL) : 0;
    if (options_of(target)->sweep)
        return "to be given once: it overlays the curves of one knob";
    options_of(target)->sweep = text;
    return count && count <= MOST_CURVES ? NULL : "NAME=a,b,c with up to 14 numbers, such as r=1k,4k7,22k";
}

static const char *take_range(void *target, const char *text) {
    double *const range = options_of(target)->range;
    const bool is_pair = read_numbers(text, ':', NULL) == 2 && read_numbers(text, ':', range);
    return is_pair && range[0] >= 0 && range[0] < range[1] ? NULL : "LOW:HIGH in Hz, such as 20:20k";
}

static const char *take_points(void *target, const char *text) {
    return take_count(&options_of(target)->count, text, 2, MOST_POINTS) ? NULL
                                                                        : "a whole number from 2 to 1000000";
}

static const char *take_frequencies(void *target, const char *text) {
    options_of(target)->frequencies = text;
    return read_numbers(text, ',', NULL) && *text != '-' && !strstr(text, ",-")
               ? NULL
               : "frequencies in Hz, such as 100,1k";
}

static const char *take_linear(void *target, const char *text) {
    (void)text;
    options_of(target)->is_linear = true;
    return NULL;
}

// ---- The curves

typedef struct Sweep {
    const Call *call;
    Context context; // outlasts the compilation of each curve
    double *frequencies;
    size_t frequency_count;
    bool is_log;
    const char *knob; // or NULL
    double values[MOST_CURVES];
    Series series[MOST_CURVES];
    size_t count, done;
    const char *title;
    Status status;
} Sweep;

static void space_frequencies(Sweep *sweep, double rate) {
    const StudyOptions *const options = &sweep->call->study;
    const double high = options->range[1] ? options->range[1] : rate > 2.1 * HIGHEST ? HIGHEST : 0.475 * rate;
    const double low = options->range[1] ? options->range[0] : fmin(LOWEST, high / 100);
    const size_t count = options->count ? options->count : DEFAULT_POINTS;
    sweep->is_log = !options->is_linear && low > 0;
    sweep->frequencies = NEW_ARRAY(&sweep->context, double, sweep->frequency_count = count);
    for (size_t k = 0; k + 1 < count; k++) {
        const double share = (double)k / (double)(count - 1);
        sweep->frequencies[k] = sweep->is_log ? low * pow(high / low, share) : low + (high - low) * share;
    }
    sweep->frequencies[count - 1] = high;
}

static bool choose_frequencies(Sweep *sweep) {
    const StudyOptions *const options = &sweep->call->study;
    const double rate = options_at_known_rate(sweep->call).fixed_rate;
    if (!options->frequencies) {
        space_frequencies(sweep, rate);
    } else if (wants_picture(sweep->call) || options->range[1] || options->count) {
        return report_error("--freq lists the rows of a table, so it takes no --range, --points or picture");
    } else {
        sweep->frequencies = NEW_ARRAY(&sweep->context, double, strlen(options->frequencies));
        sweep->frequency_count = read_numbers(options->frequencies, ',', sweep->frequencies);
    }
    for (size_t k = sweep->frequency_count; k-- > 0;)
        if (sweep->frequencies[k] > rate / 2)
            return report_error("%g Hz is above half the sample rate of %g Hz; -r raises it",
                                sweep->frequencies[k], rate);
    return true;
}

static const char *turn_knob(Sweep *sweep, const Model *model) {
    const double value = set_knob(model, sweep->knob, sweep->values[sweep->done]);
    const char *const unit = knob_unit(model, sweep->knob);
    if (!wants_picture(sweep->call))
        return format_string(&sweep->context, "%s=%.15g", sweep->knob, value);
    return format_string(&sweep->context, "%s = %g%s%s", sweep->knob, value, unit ? " " : "",
                         unit ? unit : "");
}

static void add_curve(Study *study) {
    Sweep *const sweep = study->data;
    Series *const series = &sweep->series[sweep->done];
    Model *const model = study->compilation.model;
    series->label = sweep->knob ? turn_knob(sweep, model) : NULL;
    silence_generators(model);
    const Drive drive = find_drive(model, study->call->study.from);
    const Channel channel = find_channel(model, study->call->study.to);
    const Linearized patch = study_linearize(study, drive.signal);
    const Response response = response_new(&patch, channel.index);
    if (response.is_silent)
        warn(model->ir->context, (Span){0},
             "a small signal at `%s` does not reach `%s`\nGenerators count as 0, and no note is held. "
             "--from and --to choose other ends.",
             drive.name, channel.name);
    Curve curve = response_curve(&response, sweep->frequencies, sweep->frequency_count);
    if (wants_picture(study->call))
        curve = refine_curve(&response, curve);
    for (size_t k = 0; k < curve.count; k++)
        LIST_PUSH(&sweep->context, series->curve, curve.items[k]);
    sweep->title =
        format_string(&sweep->context, "%s: %s to %s", study->compilation.title, drive.name, channel.name);
    study->is_done = true;
}

// ---- The table

static bool write_table(Sweep *sweep, OutputFile *file) {
    bool is_written = csv_write_text(file, "frequency_hz", false);
    for (size_t k = 0; k < 2 * sweep->count && is_written; k++) {
        const char *const label = sweep->series[k / 2].label;
        const char *const name =
            format_string(&sweep->context, "%s%s%s", k % 2 ? "phase_deg" : "magnitude_db", label ? " " : "",
                          label ? label : "");
        is_written = csv_write_text(file, name, k + 1 == 2 * sweep->count);
    }
    for (size_t row = 0; row < sweep->frequency_count && is_written; row++) {
        is_written = csv_write_number(file, sweep->frequencies[row], false);
        for (size_t k = 0; k < sweep->count && is_written; k++) {
            const Gain gain = sweep->series[k].curve.items[row];
            is_written = csv_write_number(file, gain_decibels(gain), false) &&
                         csv_write_number(file, gain_degrees(gain), k + 1 == sweep->count);
        }
    }
    return is_written;
}

static bool save(Sweep *sweep) {
    if (wants_picture(sweep->call))
        return save_bode_plot(sweep->call->output_path, sweep->title, sweep->series, sweep->count,
                              sweep->is_log);
    OutputFile *const file = open_study_output(sweep->call);
    const bool is_saved = file && write_table(sweep, file) && output_commit(&file, 1);
    output_close(file);
    return is_saved;
}

static void run_sweep(void *data) {
    Sweep *const sweep = data;
    const char *const text = sweep->call->study.sweep;
    if (!choose_frequencies(sweep)) {
        sweep->status = STATUS_USAGE;
        return;
    }
    if (text) {
        const char *const equals = strrchr(text, '=');
        sweep->knob = format_string(&sweep->context, "%.*s", (int)(equals - text), text);
        sweep->count = read_numbers(equals + 1, ',', sweep->values);
    }
    Text printed = {.context = &sweep->context};
    while (sweep->done < sweep->count && run_study(sweep->call, add_curve, sweep, &printed))
        sweep->done++;
    if (sweep->done == sweep->count && save(sweep))
        sweep->status = STATUS_OK;
}

static Status show_response(const Call *call) {
    if (!check_study_output(call, "csv"))
        return STATUS_USAGE;
    Sweep sweep = {.call = call, .count = 1, .status = STATUS_FAULT};
    if (!context_try(&sweep.context, run_sweep, &sweep))
        report_no_memory();
    context_free(&sweep.context);
    return sweep.status;
}

static const Option *const response_options[] = {
    &(const Option){NULL, "--sweep", "NAME=a,b,c", "a curve for each value of one knob", take_sweep},
    &(const Option){NULL, "--from", "NAME", "in0, in1, ..., a parameter or a generator", take_from},
    &(const Option){NULL, "--to", "NAME", "out0, out1, ..., or a probe", take_to},
    &(const Option){NULL, "--range", "LOW:HIGH", "of frequencies (20:20k)", take_range},
    &(const Option){NULL, "--points", "N", "how many frequencies (500)", take_points},
    &(const Option){NULL, "--linear", NULL, "space them evenly, not logarithmically", take_linear},
    &(const Option){NULL, "--freq", "a,b,c", "just these frequencies", take_frequencies},
    &rate_option,
    &study_output_option,
    NULL,
};

const Command response_command = {
    .name = "response",
    .operands = "FILE",
    .summary = "Tabulate or draw the frequency response.",
    .least_operands = 1,
    .most_operands = 1,
    .options = response_options,
    .run_options = {study_run_options},
    .run = show_response,
};
