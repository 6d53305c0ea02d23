// The compiler's stages and the MIDI reader on arbitrary input, with checks on what comes out.
#include "fuzz/targets.h"

#include "blocks/families.h"
#include "emit/emit.h"
#include "reader/reader.h"
#include "reader/table.h"
#include "runtime/midi_file.h"
#include "schedule/schedule.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { STEPS = 200000, STACK_BYTES = 2 * 1024 * 1024 };

typedef struct Trial {
    Context context;
    const char *bytes;
    size_t size;
    void (*stage)(Context *context, const Source *source);
} Trial;

static void insist(bool holds, const char *what) {
    if (!holds) {
        (void)fprintf(stderr, "not so: %s\n", what);
        abort();
    }
}

static void run_stage(void *data) {
    Trial *const trial = data;
    trial->stage(&trial->context,
                 source_decode(&trial->context, "input", trial->bytes, trial->size, (Span){0}));
}

// A message quotes the input, and the fuzzer learns the words that are looked for.
static bool says_internal(Trial trial) {
    static const char word[] = "internal";
    for (size_t k = 0; k + strlen(word) <= trial.size; k++)
        if (strncasecmp(trial.bytes + k, word, strlen(word)) == 0)
            return true;
    return false;
}

static void run_trial(Trial trial) {
    if (!context_try(&trial.context, run_stage, &trial)) {
        const char *const messages = trial.context.messages;
        insist(messages && strstr(messages, ": error: "), "a refusal has a message");
        insist(!strstr(messages, "internal error") || says_internal(trial), "a fault is the input's");
        insist(!strchr(messages, '\033'), "a message holds no escape sequence");
    }
    context_free(&trial.context);
}

static void check_spans(Forms forms, Span outer) {
    FOR_EACH (Form, form, forms) {
        insist(form->span.offset >= outer.offset &&
                   form->span.offset + form->span.length <= outer.offset + outer.length,
               "a form lies within its list");
        if (form->kind == FORM_LIST)
            check_spans(form->list, form->span);
    }
}

static void read_stage(Context *context, const Source *source) {
    check_spans(read_forms(&(SymbolTable){.context = context}, source),
                (Span){source, 0, (uint32_t)source->size});
}

static void patch_stage(Context *context, const Source *source) {
    Interpreter *const interpreter =
        interpreter_with_blocks(context, (uintptr_t)__builtin_frame_address(0) - STACK_BYTES);
    interpreter->steps = STEP_LIMIT - STEPS;
    run_patch_file(interpreter, source);
    Ir *const ir = interpreter->model->ir;
    ir->max_rate = 48000;
    ir->fixed_rate = source->size % 2 ? ir->max_rate : 0;
    schedule_model(interpreter->model);
    emit_c(optimize(ir, true), &(EmitOptions){.name = "patch", .is_for_host = true});
}

static void table_stage(Context *context, const Source *source) {
    const Table table = read_table(context, source);
    insist(table.count && table.items[0].numbers.count, "a table is not empty");
    for (size_t row = 0; row < table.count; row++) {
        insist(table.items[row].numbers.count == table.items[0].numbers.count, "rows are equally long");
        for (size_t column = 0; column < table.items[row].numbers.count; column++)
            insist(isfinite(table.items[row].numbers.items[column]), "a cell is finite");
    }
}

void fuzz_reader(const char *bytes, size_t size) {
    run_trial((Trial){.bytes = bytes, .size = size, .stage = read_stage});
}

void fuzz_patch(const char *bytes, size_t size) {
    run_trial((Trial){.bytes = bytes, .size = size, .stage = patch_stage});
}

void fuzz_table(const char *bytes, size_t size) {
    run_trial((Trial){.bytes = bytes, .size = size, .stage = table_stage});
}

static void check_score(const Score *score) {
    int64_t frame = 0;
    for (size_t k = 0; k < score->timeline.count; k++) {
        const TimedEvent *const next = &score->timeline.events[k];
        const unsigned char *const bytes = next->event.midi.bytes;
        insist(next->event.kind == EVENT_MIDI && bytes[0] >= MIDI_NOTE_OFF && bytes[0] < MIDI_SYSTEM &&
                   bytes[1] < MIDI_VALUES && bytes[2] < MIDI_VALUES,
               "an event is a channel message");
        insist(next->frame >= frame && next->frame <= score->frames, "events are in order, within the score");
        frame = next->frame;
    }
}

void fuzz_midi(const char *bytes, size_t size) {
    Score score;
    if (score_parse(&score, (const unsigned char *)bytes, size, 44100))
        check_score(&score);
    else
        insist(score.fault[0], "a refusal has a message");
    timeline_free(&score.timeline);
}
