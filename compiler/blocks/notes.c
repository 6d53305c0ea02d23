// Voices, keys and controllers: the signals that MIDI sets.
#include "blocks/families.h"

enum { MIDI_NUMBERS = 128, MOST_VOICES = 4096 };
#define MIDDLE_C 261.6255653005986

typedef struct NoteInputs {
    Expr *keys[MIDI_NUMBERS], *controllers[MIDI_NUMBERS];
} NoteInputs;

// All the inputs are made before any voice is, so that a `.poly` within a voice cannot come between them.
static void check_voice(Call *call, Function *voice) {
    if (voice->primitive)
        return;
    const Signature *const signature = signature_of(call->interpreter, voice);
    if (signature->required > 3 || (signature->positional < 3 && !signature->rest))
        fail_argument(call, argument(call, "voice"), "must take (freq gate velocity), but is called as %s",
                      function_usage(call->interpreter, voice));
}

static Value build_poly(Call *call) {
    const size_t count = as_whole(call, argument(call, "n"), 1, MOST_VOICES);
    Function *const voice = as_function(call, argument(call, "voice"));
    check_voice(call, voice);
    Value *const inputs = NEW_ARRAY(call->context, Value, 3 * count);
    for (size_t k = 0; k < count; k++) {
        inputs[3 * k] = signal_value(ir_note_input(call->ir, PARAM_FREQUENCY, k, MIDDLE_C));
        inputs[3 * k + 1] = signal_value(ir_note_input(call->ir, PARAM_GATE, k, 0));
        inputs[3 * k + 2] = signal_value(ir_note_input(call->ir, PARAM_VELOCITY, k, 0));
    }
    const Arguments results = {NEW_ARRAY(call->context, Argument, count), count};
    for (size_t k = 0; k < count; k++)
        results.items[k].value = call_function(call, voice, inputs + 3 * k, 3);
    return make_list(call->interpreter, results);
}

static Value build_numbered(Call *call) {
    const ParamKind kind = (ParamKind)call->variant;
    const size_t number = as_whole(call, argument(call, "n"), 0, MIDI_NUMBERS - 1);
    NoteInputs *const inputs = shared_state(call, "note inputs", sizeof *inputs);
    Expr **const input = kind == PARAM_KEY ? &inputs->keys[number] : &inputs->controllers[number];
    if (!*input)
        *input = ir_note_input(call->ir, kind, number, 0);
    return add_output(call, *input);
}

static const Primitive primitives[] = {
    {".poly", "n voice",
     "Builds `n` voices by calling `(voice freq gate velocity)`, and returns the list of their results. "
     "`freq` is in Hz, follows pitch bend (2 semitones) and is middle C until the first note; `gate` is "
     "1 while the key or the sustain pedal holds the note; `velocity` runs from 0 to 1 and stays after "
     "release. A note takes the voice that last played its key, else the one longest free, else the oldest. "
     "An open gate drops for a frame first.",
     .build = build_poly},
    {".midi-key", "n",
     "The velocity of MIDI key `n` (60 is middle C), from 0 to 1, while it is down, else 0. "
     "It drops for a frame when the key is struck again. The sustain pedal is `(.midi-cc 64)`.",
     .build = build_numbered, .variant = PARAM_KEY},
    {".midi-cc", "n",
     "MIDI controller `n`, from 0 to 1; 0 until it is moved. "
     "For another start or a glide, use `.var` with `:cc`.",
     .build = build_numbered, .variant = PARAM_CONTROLLER},
};

const Family note_family = {"Notes", primitives, COUNT_OF(primitives)};
