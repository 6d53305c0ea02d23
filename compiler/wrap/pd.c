// The files of a Pure Data object, among them a help patch with a control for each parameter.
#include "wrap/parts.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MARGIN = 20, ROW = 56, MESSAGE_X = 90, COMMENT_X = 300, OBJECT_BOX = 0 };

// Pd makes these itself, without looking for an external.
static const char built_in[] =
    " abs adc bang biquad block bp catch clip cos cpole czero czero_rev dac dbtopow dbtorms delread delread4"
    " delwrite env exp expr fexpr fft framp ftom hip ifft inlet line log lop max min mtof noise osc outlet"
    " phasor pow powtodb print q8_rsqrt q8_sqrt r readsf receive rfft rifft rmstodb rpole rsqrt rzero"
    " rzero_rev s samphold samplerate send sig slop snake snapshot sqrt switch tabosc4 tabplay tabread"
    " tabread4 tabreceive tabsend tabwrite threshold throw vcf vd vline vsnapshot wrap writesf ";

typedef struct Canvas {
    Text boxes, cords;
    size_t box_count;
    int y;
} Canvas;

// One atom, or with `keeps_spaces` the words of a comment.
static const char *escaped(Context *context, const char *string, bool keeps_spaces) {
    Text text = {.context = context};
    for (const char *at = string; *at; at++) {
        const char c = iscntrl((unsigned char)*at) ? ' ' : *at;
        text_printf(&text, strchr(";,$\\", c) || (c == ' ' && !keeps_spaces) ? "\\%c" : "%c", c);
    }
    return text_string(&text);
}

// Whether a message box would hand the name on as the same symbol.
static bool fits_message_box(const char *name) {
    char *end = NULL;
    strtod(name, &end);
    for (const char *at = name; *at; at++)
        if (iscntrl((unsigned char)*at) || strchr(";,$\\", *at))
            return false;
    return *end && strlen(name) < 200;
}

static size_t add_box(Canvas *canvas, const char *kind, int x, int y, const char *words) {
    text_printf(&canvas->boxes, "#X %s %d %d %s;\n", kind, x, y, words);
    return canvas->box_count++;
}

static void add_cord(Canvas *canvas, size_t from, size_t outlet, size_t to, size_t inlet) {
    text_printf(&canvas->cords, "#X connect %zu %zu %zu %zu;\n", from, outlet, to, inlet);
}

static void add_comment(Canvas *canvas, int x, const char *words) {
    add_box(canvas, "text", x, canvas->y, escaped(canvas->boxes.context, words, true));
}

static size_t add_message(Canvas *canvas, const char *words, const char *comment) {
    const size_t box = add_box(canvas, "msg", MESSAGE_X, canvas->y, words);
    add_cord(canvas, box, 0, OBJECT_BOX, 0);
    add_comment(canvas, COMMENT_X, comment);
    canvas->y += ROW / 2;
    return box;
}

static const char *param_comment(Context *context, const Param *param) {
    if (param->is_trigger)
        return format_string(context, "%s: a trigger", param->name);
    return format_string(context, "%s: %g%s%s at first, from %g to %g", param->name, param->initial,
                         param->unit ? " " : "", param->unit ? param->unit : "", param->min, param->max);
}

static void add_param(Canvas *canvas, const Param *param) {
    Context *const context = canvas->boxes.context;
    const char *const target = fits_message_box(param->name) ? escaped(context, param->name, false)
                                                             : format_string(context, "%zu", param->index);
    const char *const words = format_string(context, "set %s%s", target, param->is_trigger ? "" : " \\$1");
    const int y = canvas->y;
    const size_t message = add_message(canvas, words, param_comment(context, param));
    if (!param->is_trigger)
        add_cord(canvas, add_box(canvas, "floatatom", MARGIN, y, "8 0 0 0 - - -"), 0, message, 0);
}

static void add_midi(Canvas *canvas, const Ir *ir) {
    if (ir_takes_notes(ir)) {
        add_message(canvas, "note 60 100", "key and velocity, as from [notein]; a list does the same");
        add_message(canvas, "note 60 0", "lets the key go");
        add_message(canvas, "bend 8192", "0 to 16383, as from [bendin]");
    }
    add_message(canvas, "ctl 0 64", "value and controller, as from [ctlin]");
    add_message(canvas, "midi 176 123 0", "any message of three bytes");
}

static void add_speakers(Canvas *canvas, size_t output_count) {
    const size_t speakers = add_box(canvas, "obj", MARGIN, MARGIN + 3 * ROW / 2, "dac~");
    for (size_t k = 0; k < 2 && output_count; k++)
        add_cord(canvas, OBJECT_BOX, k % output_count, speakers, k);
}

static const char *help_patch(const Wrapper *wrapper, const char *object) {
    Context *const context = wrapper->context;
    const Ir *const ir = wrapper->ir;
    Canvas canvas = {.boxes.context = context, .cords.context = context, .y = MARGIN};
    add_box(&canvas, "obj", MARGIN, MARGIN + ROW, object);
    add_speakers(&canvas, ir->outputs.count);
    add_comment(&canvas, MARGIN,
                format_string(context, "The patch %s, compiled by blockc. Signals in: %zu. Signals out: %zu.",
                              wrapper_title(wrapper), ir->input_count, ir->outputs.count));
    canvas.y += 5 * ROW / 2;
    FOR_EACH (Param, param, ir->params)
        add_param(&canvas, param);
    if (ir_takes_midi(ir))
        add_midi(&canvas, ir);
    add_message(&canvas, "reset", "starts again from the present settings");
    add_message(&canvas, "print", "lists the settings and the latency");
    return format_string(context, "#N canvas 50 50 760 560 12;\n%s%s", text_string(&canvas.boxes),
                         text_string(&canvas.cords));
}

void wrap_for_pd(Wrapper *wrapper) {
    Context *const context = wrapper->context;
    const char *const name = wrapper->options->name;
    const char *const object = format_string(context, "%s~", name);
    if (strstr(built_in, format_string(context, " %s ", name)))
        warn(context, (Span){0}, "Pd has a [%s] of its own, which hides this one\nChoose another --name.",
             object);
    add_wrapper_code(wrapper, "pd", object);
    add_wrap_file(wrapper, format_string(context, "%s-help.pd", object), help_patch(wrapper, object));
}
