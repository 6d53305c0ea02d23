// libFuzzer's entry point for the reader of Standard MIDI Files:
//
//   clang -g -O1 -fsanitize=fuzzer,address,undefined -I. tests/fuzz/midi_fuzzer.c runtime/midi_file.c
//       runtime/event.c runtime/report.c -lm -o midi_fuzzer
#include "runtime/midi_file.h"

#include <stdlib.h>

static bool is_playable(const Score *score) {
    int64_t frame = 0;
    for (size_t k = 0; k < score->timeline.count; k++) {
        const TimedEvent *const next = &score->timeline.events[k];
        const unsigned char *const bytes = next->event.midi.bytes;
        if (next->frame < frame || next->event.kind != EVENT_MIDI || bytes[0] < MIDI_NOTE_OFF ||
            bytes[0] >= MIDI_SYSTEM || bytes[1] >= MIDI_VALUES || bytes[2] >= MIDI_VALUES)
            return false;
        frame = next->frame;
    }
    return frame <= score->frames;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Score score;
    if (score_parse(&score, bytes, size, 44100) ? !is_playable(&score) : !score.fault[0])
        abort();
    timeline_free(&score.timeline);
    return 0;
}
