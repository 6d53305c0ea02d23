// Recorded sound: played on a trigger, or read as a list.
#include "blocks/delay.h"
#include "blocks/families.h"
#include "reader/table.h"
#include "runtime/input_file.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_SAMPLES = 1 << 23, CUBIC = 3 };

typedef struct Recording {
    double *samples;
    size_t count;
    double rate; // 0 if it has none, and plays a sample each frame
} Recording;

static bool names_table(const char *path) {
    const char *const ending = strrchr(path, '.');
    return ending &&
           (!strcasecmp(ending, ".csv") || !strcasecmp(ending, ".tsv") || !strcasecmp(ending, ".txt"));
}

// The last column, since a first one is usually the time.
static Recording read_column(Call *call, Argument file) {
    const Source *const source = source_read(call->context, as_path(call, file), argument_span(call, file));
    spend(call->interpreter, source->size * STEPS_PER_TABLE_BYTE);
    const Table table = read_table(call->context, source);
    const Recording recording = {NEW_ARRAY(call->context, double, table.count), table.count, 0};
    for (size_t k = 0; k < table.count; k++)
        recording.samples[k] = table.items[k].numbers.items[table.items[k].numbers.count - 1];
    return recording;
}

static void open_sound(Call *call, Argument file, const char *path, InputFile *input) {
    if (input_file_open(input, path))
        return;
    input_file_close(input);
    fail(call->context, argument_span(call, file), "%s", input->fault);
}

static void mix_channels(Call *call, Argument file, Recording *recording, size_t channels) {
    for (size_t frame = 0; frame < recording->count; frame++) {
        double sum = 0;
        for (size_t channel = 0; channel < channels; channel++)
            sum += recording->samples[frame * channels + channel];
        if (!isfinite(sum))
            fail_argument(call, file, "holds a sample that is not a number, at frame %zu", frame);
        recording->samples[frame] = sum / (double)channels;
    }
}

// The file is opened twice, so that no fault can leave it open.
static Recording read_sound(Call *call, Argument file) {
    const char *const path = as_path(call, file);
    InputFile input;
    open_sound(call, file, path, &input);
    input_file_close(&input);
    const SF_INFO info = input.info;
    if (info.frames > MOST_SAMPLES / info.channels)
        fail_argument(call, file, "is longer than the limit of %d samples", MOST_SAMPLES);
    const sf_count_t size = info.frames * info.channels;
    spend(call->interpreter, (size_t)size);
    Recording recording = {NEW_ARRAY(call->context, double, (size_t)size), (size_t)info.frames,
                           info.samplerate};
    open_sound(call, file, path, &input);
    const bool is_whole = sf_read_double(input.sound, recording.samples, size) == size;
    input_file_close(&input);
    if (!is_whole)
        fail_argument(call, file, "is cut short or damaged");
    mix_channels(call, file, &recording, (size_t)info.channels);
    return recording;
}

static Recording read_recording(Call *call, Argument file) {
    return names_table(as_text(call, file)) ? read_column(call, file) : read_sound(call, file);
}

// ---- .wavetable

// The samples between two zeros, which stand for all the silence before and after them.
typedef struct Wave {
    Expr *lanes;
    double rate;
} Wave;

static Wave wave_of_file(Call *call, Argument file) {
    const Recording recording = read_recording(call, file);
    double *const padded = NEW_ARRAY(call->context, double, recording.count + 2);
    memcpy(padded + 1, recording.samples, recording.count * sizeof *padded);
    return (Wave){ir_table(call->ir, padded, recording.count + 2), recording.rate};
}

static Wave wave_of_list(Call *call, Argument list) {
    const Arguments items = as_list(call, list);
    if (!items.count)
        fail_type(call, list, "a file's name or a list of at least one number");
    Expr **const lanes = NEW_ARRAY(call->context, Expr *, items.count + 2);
    lanes[0] = lanes[items.count + 1] = ir_constant(call->ir, 0);
    for (size_t k = 0; k < items.count; k++) {
        Argument item = items.items[k];
        if (list_length(item.value) == 1) // a row of `read-table`
            item.value = item.value.cons->first;
        lanes[k + 1] = as_signal(call, item);
    }
    return (Wave){ir_pack(call->ir, lanes, items.count + 2), 0};
}

static Expr *interpolated(Ir *ir, Expr *lanes, Expr *position) {
    Expr *const whole = ir_unary(ir, OP_FLOOR, position);
    Expr *terms[CUBIC + 1];
    for (size_t k = 0; k <= CUBIC; k++)
        terms[k] = ir_mul(ir, lagrange_weight(ir, CUBIC, k, ir_sub(ir, position, whole)),
                          ir_lane(ir, lanes, ir_offset(ir, whole, (double)k)));
    return ir_total(ir, terms, CUBIC + 1);
}

static Expr *step_argument(Call *call, Wave wave) {
    Ir *const ir = call->ir;
    Expr *const speed = signal_argument(call, "speed");
    require_argument(call, argument(call, "speed"), ir_less(ir, ir_constant(ir, 0), speed), "above 0");
    Expr *const forwards = ir_binary(ir, OP_MAX, speed, ir_constant(ir, 0));
    return wave.rate > 0 ? ir_div(ir, ir_scale(ir, wave.rate, forwards), ir_srate(ir)) : forwards;
}

static Value build_wavetable(Call *call) {
    Ir *const ir = call->ir;
    const Argument table = argument(call, "table");
    const Wave wave =
        table.value.kind == VALUE_STRING ? wave_of_file(call, table) : wave_of_list(call, table);
    Expr *const trigger = argument_or_input(call, "trigger");
    Expr *const step = step_argument(call, wave);
    Expr *const was_high = ir_previous(ir, "trigger", trigger);
    State *const gain = ir_state(ir, "gain", 1);
    State *const played = ir_state(ir, "played", 1);
    Expr *const fires = ir_select(ir, was_high, ir_constant(ir, 0), trigger);
    Expr *const position = ir_select(ir, fires, ir_constant(ir, 0), played->value);
    gain->next = ir_select(ir, fires, trigger, gain->value);
    played->next = ir_binary(ir, OP_MIN, ir_add(ir, position, step), ir_constant(ir, wave.lanes->width));
    Expr *const is_plain = ir_select(ir, ir_varies(ir, step), ir_constant(ir, 0),
                                     ir_binary(ir, OP_EQUAL, step, ir_constant(ir, 1)));
    Expr *const sample = ir_select(ir, is_plain, ir_lane(ir, wave.lanes, ir_offset(ir, position, 1)),
                                   interpolated(ir, wave.lanes, position));
    return add_output(call, model_generator(call->model, ir_mul(ir, gain->next, sample)));
}

static Value build_read_sound(Call *call) {
    const Recording recording = read_sound(call, argument(call, "file"));
    Value list = NIL;
    for (size_t k = recording.count; k-- > 0;)
        list = cons(call->interpreter, number_value(recording.samples[k]), list);
    Ir *const ir = begin_signal(call);
    const char *const message =
        "this sound is recorded at %g Hz, but the patch runs at {} Hz\n"
        "Run at that rate or resample the file. With :any-rate t, its samples are taken as they are.";
    if (is_false(argument(call, "any-rate").value))
        ir_require(ir, ir_binary(ir, OP_EQUAL, ir_srate(ir), ir_constant(ir, recording.rate)), ir_srate(ir),
                   format_string(call->context, message, recording.rate));
    return list;
}

static const Primitive primitives[] = {
    {".wavetable", "table &optional trigger &key (speed 1)",
     "Plays `table` from its start each time that `trigger` (else its input) leaves 0, scaled by the "
     "trigger. A list, or the last column of a `.csv`, `.tsv` or `.txt` file, gives one sample each frame. "
     "A sound file is mixed to mono and plays at its own rate, by cubic interpolation. "
     "`speed` multiplies the pace.",
     .build = build_wavetable},
    {"read-sound", "file &key any-rate",
     "The samples of a sound file, mixed to mono, as a list: an impulse response for `.fir`, say. "
     "The patch must run at the file's rate, unless `any-rate` is `t`.",
     .build = build_read_sound},
};

const Family wavetable_family = {"Sources", primitives, COUNT_OF(primitives)};
