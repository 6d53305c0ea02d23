// Parameters. Every change is a short ramp: at each step a value becomes its target less `slope` times the
// steps still to go. A jump has one step, a glide many, and a trigger two, with a target of 0.
#include "emit/api.h"
#include "emit/spelling.h"
#include "emit/storage.h"

size_t slot_count(const Writer *writer) {
    return writer->ir->params.count + writer->ir->notes.count;
}

static const char *exact(const Writer *writer, double number) {
    return c_number(writer->context, number, false);
}

static void write_table(Writer *writer) {
    Text *const text = &writer->functions;
    text_add(text, "const $_param_info $_params[] = {\n");
    FOR_EACH (Param, param, writer->ir->params)
        text_printf(text, "    {%s, %s, %s, %s, %s, %d, %d, %d},\n", c_string(writer->context, param->name),
                    c_string(writer->context, param->unit ? param->unit : ""), exact(writer, param->min),
                    exact(writer, param->max), exact(writer, param->initial), param->is_trigger,
                    param->is_log, param->cc);
    text_add(text, "    {0, 0, 0, 0, 0, 0, 0, 0},\n};\n\n");
}

static void add_fields(Writer *writer) {
    const size_t count = slot_count(writer);
    if (writer->ir->params.count)
        add_field(writer, SECTION_CONTROL, FIELD_DOUBLE, "settings", writer->ir->params.count);
    add_field(writer, SECTION_CONTROL, FIELD_REAL, "values", count);
    add_field(writer, SECTION_CONTROL, FIELD_REAL, "targets", count);
    add_field(writer, SECTION_CONTROL, FIELD_REAL, "slopes", count);
    add_field(writer, SECTION_CONTROL, FIELD_COUNTER, "steps", count);
    add_field(writer, SECTION_CONTROL, FIELD_COUNTER, "due", count);
    add_field(writer, SECTION_CONTROL, FIELD_COUNTER, "is_moving", 0);
}

static const char aim_code[] =
    "/* Starts a ramp: at each step the value is the target less slope times the steps to go. */\n"
    "static void $_aim($_state *self, int slot, @ target, @ slope, uint32_t steps) {\n"
    "    self->control.targets[slot] = target;\n"
    "    self->control.slopes[slot] = slope;\n"
    "    self->control.steps[slot] = steps;\n"
    "    self->control.due[slot] = self->memory.position;\n"
    "    self->control.is_moving = 1;\n"
    "}\n\n";

static const char *stride_table(Writer *writer) {
    double *const strides = NEW_ARRAY(writer->context, double, slot_count(writer));
    for (size_t k = 0; k < slot_count(writer); k++)
        strides[k] = k < writer->ir->params.count ? (double)writer->plan->glide_strides[k] : 1;
    return add_int_table(writer, strides, slot_count(writer));
}

static void write_move(Writer *writer, const char *strides) {
    const Body outer = begin_function(writer);
    line(writer, "self->control.is_moving = 0;");
    line(writer, "for (int slot = 0; slot < %zu; slot++) {", slot_count(writer));
    line(writer, "if (self->control.steps[slot] && self->control.due[slot] == self->memory.position) {");
    line(writer, "const @ to_go = (@)(int)--self->control.steps[slot];");
    line(writer,
         "self->control.values[slot] = self->control.targets[slot] - self->control.slopes[slot] * to_go;");
    line(writer, "self->control.due[slot] += %s[slot];", strides);
    line(writer, "self->control.changed |= 1u << (slot < ^_PARAMS ? slot %% %d : %d);", NOTE_BIT, NOTE_BIT);
    line(writer, "}");
    line(writer, "if (self->control.steps[slot]) {");
    line(writer, "const int until = (int)(self->control.due[slot] - self->memory.position);");
    line(writer, "frames = until < frames ? until : frames;");
    line(writer, "self->control.is_moving = 1;");
    line(writer, "}");
    line(writer, "}");
    line(writer, "return frames;");
    end_function(writer, outer,
                 "Takes the steps that are due, and returns how many of the frames come before the next.",
                 "static int $_move($_state *self, int frames)");
}

static void write_settle(Writer *writer) {
    const Body outer = begin_function(writer);
    line(writer, "for (int slot = 0; slot < %zu; slot++) {", slot_count(writer));
    line(writer, "const int will_fire = slot < ^_PARAMS && $_params[slot].is_trigger && "
                 "self->control.steps[slot] == 2;");
    line(writer, "self->control.values[slot] = self->control.targets[slot];");
    line(writer, "self->control.steps[slot] = will_fire ? 2 : 0;");
    line(writer, "self->control.due[slot] = 0;");
    line(writer, "}");
    end_function(writer, outer, "Ends every ramp. A trigger that has yet to fire still will.",
                 "static void $_settle($_state *self)");
}

static const char *glide_table(Writer *writer) {
    const char **const cells = NEW_ARRAY(writer->context, const char *, writer->ir->params.count);
    FOR_EACH (Param, param, writer->ir->params)
        cells[param->index] =
            exact(writer, param->smooth / (double)writer->plan->glide_strides[param->index]);
    return add_table(writer, "double", cells, writer->ir->params.count);
}

static const char set_code[] =
    "static void $_state_set($_state *self, int param, double value) {\n"
    "    if (param < 0 || param >= ^_PARAMS || !$_is_number(value)) return;\n"
    "    const $_param_info *const info = &$_params[param];\n"
    "    value = value < info->min ? info->min : value > info->max ? info->max : value;\n"
    "    const double most = %s; /* so that no ramp overflows */\n"
    "    const @ target = (@)(value < -most ? -most : value > most ? most : value);\n"
    "    if (info->is_trigger) {\n"
    "        $_aim(self, param, 0, -target, 2);\n"
    "    } else if (value != self->control.settings[param]) {\n"
    "        const double span = %s[param] * (double)self->control.rate + 0.5;\n"
    "        const int steps = span < 1 ? 1 : span < 1e9 ? (int)span : 1000000000;\n"
    "        const @ slope = steps > 1 ? (target - self->control.values[param]) / (@)steps : 0;\n"
    "        $_aim(self, param, target, slope, (uint32_t)steps);\n"
    "    }\n"
    "    self->control.settings[param] = value;\n"
    "}\n\n"
    "static double $_state_get(const $_state *self, int param) {\n"
    "    if (param < 0 || param >= ^_PARAMS) return 0;\n"
    "    const int has_fired = $_params[param].is_trigger && self->control.steps[param] != 2;\n"
    "    return has_fired ? 0 : self->control.settings[param];\n"
    "}\n\n";

static const char is_number_code[] =
    "/* Looks at the bits, because -ffast-math assumes that there is no NaN. */\n"
    "static int $_is_number(double x) {\n"
    "    volatile union { float number; uint32_t bits; } probe;\n"
    "    probe.number = (float)x;\n"
    "    return (probe.bits & 0x7fffffff) <= 0x7f800000;\n"
    "}\n\n";

static void write_empty_accessors(Writer *writer) {
    end_function(writer, begin_function(writer), NULL,
                 "static void $_state_set($_state *self, int param, double value)");
    const Body outer = begin_function(writer);
    line(writer, "return 0;");
    end_function(writer, outer, NULL, "static double $_state_get(const $_state *self, int param)");
}

void write_params(Writer *writer) {
    write_table(writer);
    text_add(&writer->functions, is_number_code);
    if (slot_count(writer)) {
        add_fields(writer);
        text_add(&writer->functions, aim_code);
        write_move(writer, stride_table(writer));
        write_settle(writer);
    }
    if (writer->ir->params.count)
        text_printf(&writer->functions, set_code, writer->ir->is_single_precision ? "1e38" : "1e307",
                    glide_table(writer));
    else
        write_empty_accessors(writer);
}
