// The generated code's answer to MIDI: voices, keys, controllers, and the knobs that controllers turn.
#include "emit/api.h"
#include "emit/storage.h"

enum { MIDI_NUMBERS = 128 };

typedef struct Pool {
    size_t first_voice, voice_count;
} Pool;

typedef struct Notes {
    Writer *writer;
    LIST(Pool *) pools;
    size_t voice_count;
    const char *voice_slots, *key_slots, *controller_slots; // tables, or NULL
} Notes;

static const char gate_code[] =
    "/* A gate that is still open drops for a frame first. */\n"
    "static void $_open_gate($_state *self, int slot, @ level) {\n"
    "    $_aim(self, slot, level, level, self->control.values[slot] != 0 ? 2 : 1);\n"
    "}\n\n"
    "/* One that no frame has seen open yet still opens for one. */\n"
    "static void $_close_gate($_state *self, int slot) {\n"
    "    const int is_unseen = self->control.steps[slot] && self->control.values[slot] == 0;\n"
    "    if (self->control.targets[slot] != 0)\n"
    "        $_aim(self, slot, 0, -self->control.targets[slot], is_unseen ? 2 : 1);\n"
    "}\n\n";

// A voice's slots are its frequency, gate and velocity. Its key is kept plus 1, so that 0 is none.
static const char voice_code[] =
    "enum { $_voice_free, $_voice_sustained, $_voice_held };\n\n"
    "static void $_tune_voice($_state *self, int voice) {\n"
    "    const @ semitones = (@)((int)self->memory.keys[voice] - 70) + self->control.bend;\n"
    "    if (self->memory.keys[voice])\n"
    "        $_aim(self, $_voice_slots[voice], 440 * pow`(2, semitones / 12), 0, 1);\n"
    "}\n\n"
    "/* Takes the voice that last had this key, else the one longest free, else the oldest. */\n"
    "static void $_start_voice($_state *self, int first, int count, uint32_t key, @ velocity) {\n"
    "    const uint32_t *const states = self->memory.voice_states, *const times = self->memory.voice_times;\n"
    "    int voice = first;\n"
    "    for (int other = first + 1; other < first + count && self->memory.keys[voice] != key + 1;\n"
    "         other++) {\n"
    "        const int is_free = states[other] == $_voice_free, was_free = states[voice] == $_voice_free;\n"
    "        const int is_older = self->memory.events - times[other] > self->memory.events - times[voice];\n"
    "        if (self->memory.keys[other] == key + 1 || (is_free == was_free ? is_older : is_free))\n"
    "            voice = other;\n"
    "    }\n"
    "    self->memory.keys[voice] = key + 1;\n"
    "    self->memory.voice_states[voice] = $_voice_held;\n"
    "    self->memory.voice_times[voice] = ++self->memory.events;\n"
    "    $_tune_voice(self, voice);\n"
    "    $_open_gate(self, $_voice_slots[voice] + 1, 1);\n"
    "    $_aim(self, $_voice_slots[voice] + 2, velocity, 0, 1);\n"
    "}\n\n"
    "static void $_release_voice($_state *self, int voice) {\n"
    "    if (self->memory.voice_states[voice] == $_voice_free) return;\n"
    "    self->memory.voice_states[voice] = self->memory.is_pedal_down ? $_voice_sustained : $_voice_free;\n"
    "    if (self->memory.is_pedal_down) return;\n"
    "    self->memory.voice_times[voice] = ++self->memory.events;\n"
    "    $_close_gate(self, $_voice_slots[voice] + 1);\n"
    "}\n\n";

// By number, the slot plus 1, or 0 where the patch has none.
static const char *slot_table(Writer *writer, ParamKind kind) {
    double slots[MIDI_NUMBERS] = {0};
    bool has_any = false;
    FOR_EACH (Param, param, writer->ir->notes) {
        if (param->kind == kind)
            slots[param->number] = (double)slot_of(writer, param) + 1;
        has_any |= param->kind == kind;
    }
    return has_any ? add_int_table(writer, slots, MIDI_NUMBERS) : NULL;
}

static void find_voices(Notes *notes) {
    Writer *const writer = notes->writer;
    double *const slots = NEW_ARRAY(writer->context, double, writer->ir->notes.count);
    FOR_EACH (Param, param, writer->ir->notes) {
        if (param->kind != PARAM_FREQUENCY)
            continue;
        if (param->number == 0) {
            LIST_PUSH(writer->context, notes->pools, NEW(writer->context, Pool));
            notes->pools.items[notes->pools.count - 1]->first_voice = notes->voice_count;
        }
        notes->pools.items[notes->pools.count - 1]->voice_count++;
        slots[notes->voice_count++] = (double)slot_of(writer, param);
    }
    if (notes->voice_count)
        notes->voice_slots = add_int_table(writer, slots, notes->voice_count);
}

static void write_voices(const Notes *notes) {
    Writer *const writer = notes->writer;
    add_field(writer, SECTION_CONTROL, FIELD_REAL, "bend", 0);
    add_field(writer, SECTION_MEMORY, FIELD_COUNTER, "keys", notes->voice_count);
    add_field(writer, SECTION_MEMORY, FIELD_COUNTER, "voice_states", notes->voice_count);
    add_field(writer, SECTION_MEMORY, FIELD_COUNTER, "voice_times", notes->voice_count);
    add_field(writer, SECTION_MEMORY, FIELD_COUNTER, "events", 0);
    add_field(writer, SECTION_MEMORY, FIELD_COUNTER, "is_pedal_down", 0);
    text_printf(&writer->functions,
                "/* Where each voice's frequency, gate and velocity lie. */\n"
                "static const int *const $_voice_slots = %s;\n\n%s",
                notes->voice_slots, voice_code);
}

static void for_each_voice(const Notes *notes, const char *condition, const char *action) {
    if (!notes->voice_count)
        return;
    line(notes->writer, "for (int voice = 0; voice < %zu; voice++)", notes->voice_count);
    if (condition)
        line(notes->writer, "    if (%s) $_%s_voice(self, voice);", condition, action);
    else
        line(notes->writer, "    $_%s_voice(self, voice);", action);
}

static void write_keys(const Notes *notes) {
    Writer *const writer = notes->writer;
    const char *const keys = notes->key_slots;
    Body outer = begin_function(writer);
    FOR_EACH (Pool, pool, notes->pools)
        line(writer, "$_start_voice(self, %zu, %zu, key, velocity);", pool->first_voice, pool->voice_count);
    if (keys)
        line(writer, "if (%s[key]) $_open_gate(self, %s[key] - 1, velocity);", keys, keys);
    end_function(writer, outer, NULL, "static void $_note_on($_state *self, uint32_t key, @ velocity)");
    outer = begin_function(writer);
    for_each_voice(notes, "self->memory.keys[voice] == key + 1", "release");
    if (keys)
        line(writer, "if (%s[key]) $_close_gate(self, %s[key] - 1);", keys, keys);
    end_function(writer, outer, NULL, "static void $_note_off($_state *self, uint32_t key)");
}

static void write_knob_controllers(Writer *writer) {
    FOR_EACH (Param, param, writer->ir->params) {
        if (param->cc < 0)
            continue;
        const char *const low = FORMAT(writer, "$_params[%zu].min", param->index);
        const char *const high = FORMAT(writer, "$_params[%zu].max", param->index);
        const char *value = FORMAT(writer, "%s + (%s - %s) * (double)position", low, high, low);
        if (param->is_trigger)
            value = FORMAT(writer, "$_params[%zu].initial * (double)position", param->index);
        else if (param->is_log && param->min > 0)
            value = FORMAT(writer, "%s * (double)pow`((@)(%s / %s), position)", low, high, low);
        else if (!(param->max - param->min < 1e300)) // without a range, a controller runs from 0 to 1
            value = "(double)position";
        line(writer, "if (number == %d) $_state_set(self, %zu, %s);", param->cc, param->index, value);
    }
}

static void write_controller(const Notes *notes) {
    Writer *const writer = notes->writer;
    const char *const slots = notes->controller_slots;
    const Body outer = begin_function(writer);
    write_knob_controllers(writer);
    if (slots)
        line(writer, "if (%s[number]) $_aim(self, %s[number] - 1, position, 0, 1);", slots, slots);
    if (notes->voice_count) {
        line(writer, "/* The sustain pedal, and all sound off. */");
        line(writer, "if (number == 64 || number == 120) {");
        line(writer, "self->memory.is_pedal_down = number == 64 && position > 0.5`;");
        for_each_voice(notes, "self->memory.voice_states[voice] == $_voice_sustained", "release");
        line(writer, "}");
    }
    if (ir_takes_notes(writer->ir)) {
        line(writer, "if (number == 120 || number >= 123) /* all notes off */");
        line(writer, "    for (uint32_t key = 0; key < %d; key++) $_note_off(self, key);", MIDI_NUMBERS);
    }
    end_function(writer, outer, NULL, "static void $_controller($_state *self, uint32_t number, @ position)");
}

static void write_dispatch(const Notes *notes) {
    Writer *const writer = notes->writer;
    const Body outer = begin_function(writer);
    line(writer, "if (!message || size < 3 || message[1] > 127 || message[2] > 127) return;");
    line(writer, "const int kind = message[0] & 0xf0;");
    line(writer, "if (kind == 0xb0) $_controller(self, message[1], (@)message[2] / 127);");
    if (ir_takes_notes(writer->ir)) {
        line(writer, "const int resets_controllers = kind == 0xb0 && message[1] == 121;");
        line(writer, "if (resets_controllers) $_controller(self, 64, 0);");
        line(writer, "if (kind == 0x90 && message[2]) $_note_on(self, message[1], (@)message[2] / 127);");
        line(writer, "if (kind == 0x80 || (kind == 0x90 && !message[2])) $_note_off(self, message[1]);");
    }
    if (notes->voice_count) {
        line(writer, "if (kind == 0xe0 || resets_controllers) {");
        line(writer,
             "self->control.bend = kind == 0xe0 ? (@)(message[2] * 128 + message[1] - 8192) / 4096 : 0;");
        for_each_voice(notes, NULL, "tune");
        line(writer, "}");
    }
    end_function(writer, outer, NULL,
                 "static void $_state_midi($_state *self, const unsigned char *message, int size)");
}

void write_midi(Writer *writer) {
    Notes notes = {writer, .key_slots = slot_table(writer, PARAM_KEY),
                   .controller_slots = slot_table(writer, PARAM_CONTROLLER)};
    find_voices(&notes);
    if (ir_takes_notes(writer->ir))
        text_add(&writer->functions, gate_code);
    if (notes.voice_count)
        write_voices(&notes);
    if (ir_takes_notes(writer->ir))
        write_keys(&notes);
    write_controller(&notes);
    write_dispatch(&notes);
}
