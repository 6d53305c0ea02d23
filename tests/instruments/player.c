// Turns notes into MIDI messages for a compiled instrument.
#include "instruments/player.h"

#include "runtime/settings.h"

#include <math.h>
#include <stdlib.h>

enum { NOTE_OFF = 0x80, NOTE_ON = 0x90, BLOCK = 256 };

static const char *path_of(const char *name) {
    return FORMAT("%s/patches/instruments/%s.blk", SOURCE_DIR, name);
}

static Instrument *open_text(const char *name, const char *text) {
    Instrument *const instrument = NEW(test_context(), Instrument);
    compile(&instrument->compilation, path_of(name), &(CompileOptions){.text = text});
    const char *const messages = instrument->compilation.context.messages;
    ck_assert_msg(!messages || !*messages, "%.2000s", messages);
    instrument->name = name;
    instrument->patch = engine_load(&instrument->engine, is_sweeping() ? ENGINE_CC : ENGINE_TCC,
                                    instrument->compilation.c.source);
    ck_assert_msg(instrument->patch, "the C of %s does not compile", name);
    return instrument;
}

Instrument *open_instrument(const char *name) {
    return open_text(name, NULL);
}

Instrument *open_keys_of(const char *name, const char *keys) {
    const char *const text = read_file(path_of(name), NULL);
    const char *const range = strstr(text, "for key from ");
    ck_assert_msg(range, "%s has no loop over its keys", name);
    const char *const end = strstr(range, " to ") + strlen(" to ");
    const char *const after = end + strspn(end, "0123456789");
    return open_text(name, FORMAT("%.*sfor key in '(%s) %s", (int)(range - text), text, keys, after));
}

void close_instrument(Instrument *instrument) {
    engine_free(&instrument->engine);
    compilation_free(&instrument->compilation);
}

static double rate_of(Take take) {
    return take.rate ? take.rate : DEFAULT_RATE;
}

static size_t frame_at(Take take, double seconds) {
    return (size_t)lround(seconds * rate_of(take));
}

static const Message *messages_of(Take take) {
    LIST(Message) messages = {0};
    for (const Message *message = take.messages; message && message->bytes[0]; message++)
        LIST_PUSH(test_context(), messages, *message);
    for (const Note *note = take.notes; note && note->velocity; note++) {
        const Message down = {frame_at(take, note->start), {NOTE_ON, note->key, note->velocity}};
        const Message up = {frame_at(take, note->start + note->length), {NOTE_OFF, note->key, 0}};
        LIST_PUSH(test_context(), messages, down);
        LIST_PUSH(test_context(), messages, up);
    }
    LIST_PUSH(test_context(), messages, (Message){0});
    return messages.items;
}

Sound play_all(const Instrument *instrument, Take take) {
    const Setup setup = {.frames = frame_at(take, take.seconds),
                         .rate = rate_of(take),
                         .block = BLOCK,
                         .changes = take.changes,
                         .messages = messages_of(take)};
    const Sound sound = run_patch(instrument->patch, &setup);
    ck_assert_msg(sound.unconverged == 0, "a solver of %s gave up in %ld frames", instrument->name,
                  sound.unconverged);
    return sound;
}

Clip play(const Instrument *instrument, Take take) {
    const Sound sound = play_all(instrument, take);
    return (Clip){sound.channels[0], sound.frames, rate_of(take)};
}

Clip play_note(const Instrument *instrument, int key, int velocity, double seconds) {
    return play(instrument, (Take){seconds, .notes = NOTES({key, velocity, 0, seconds})});
}

Clip probe_of(const Instrument *instrument, Take take, const char *name) {
    const Patch *const patch = instrument->patch;
    int probe = 0;
    while (probe < patch->probe_count && strcmp(patch->probe_names[probe], name) != 0)
        probe++;
    ck_assert_msg(probe < patch->probe_count, "%s has no probe `%s`", instrument->name, name);
    const Sound sound = play_all(instrument, take);
    return (Clip){sound.channels[patch->output_count + probe], sound.frames, rate_of(take)};
}
