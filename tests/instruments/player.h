// Compiles an instrument once, and plays notes on it.
#ifndef BLOCKC_TESTS_INSTRUMENTS_PLAYER_H
#define BLOCKC_TESTS_INSTRUMENTS_PLAYER_H

#include "instruments/measure.h"

#include "cli/compile.h"
#include "cli/engine.h"

enum { SOFT = 24, MEDIUM = 64, LOUD = 127, SUSTAIN_PEDAL = 64 };

typedef struct Instrument {
    const char *name;
    const Patch *patch;
    Compilation compilation;
    Engine engine;
} Instrument;

typedef struct Note {
    int key, velocity;
    double start, length; // in seconds
} Note;

// Each take starts from silence. Zero stands for the default in every field but `seconds`.
typedef struct Take {
    double seconds;
    double rate;             // 48000
    const Note *notes;       // ends with a velocity of 0
    const Change *changes;   // as in Setup
    const Message *messages; // besides the notes
} Take;

#define NOTES(...) ((const Note[]){__VA_ARGS__, {0}})
#define CHANGES(...) ((const Change[]){__VA_ARGS__, {0}})
#define MESSAGES(...) ((const Message[]){__VA_ARGS__, {0}})

// Opens patches/instruments/NAME.blk: on tcc, or for a sweep on the system's compiler.
Instrument *open_instrument(const char *name);
// The same with only the listed `keys`, such as "21 60 108", in place of the patch's `for key from A to B`.
Instrument *open_keys_of(const char *name, const char *keys);
void close_instrument(Instrument *instrument);

// These fail if a solver gives up. `play` gives the first output, and `play_all` the probes too.
Clip play(const Instrument *instrument, Take take);
Sound play_all(const Instrument *instrument, Take take);
// One note from the start, held throughout, at 48 kHz.
Clip play_note(const Instrument *instrument, int key, int velocity, double seconds);
Clip probe_of(const Instrument *instrument, Take take, const char *name);

#endif
