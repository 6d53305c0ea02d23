// The patches that the plug-ins are tested with, and how one is built.
#ifndef BLOCKC_TESTS_PLUGIN_H
#define BLOCKC_TESTS_PLUGIN_H

#include "harness/harness.h"

enum { RATE = 44100, FRAMES = 2048 };

// The channels cross, and the second is oversampled, so that the patch has a latency.
#define EFFECT                                                                                               \
    "(defpatch effect ((drive (.var 4.1 :min 1 :max 20 :smooth 5ms)) (hit (.trig 0.3))\n"                    \
    "                  (level (.var 0.1 :name \"out level\" :unit \"dB\")) (c (.C 47n)) (x (.ad 0)))\n"      \
    "  (.par (.E (+ hit (* drive (.ad 1))) 4k7) c (.diode-pair))\n"                                          \
    "  (-> (.voltage c) (.da 0))\n"                                                                          \
    "  (-> (with-rate 2 (* x level)) (.da 1)))"

#define INSTRUMENT                                                                                           \
    "(defpatch instrument ((volume (.var 0.25 :min 0 :max 1 :cc 7)))\n"                                      \
    "  (.poly 2 (lambda (freq gate velocity)\n"                                                              \
    "             (-> (.sin-osc :freq freq :ampl (* gate velocity volume)) (.da)))))"

// What a float keeps of a sample.
#define FLOAT_TOLERANCE 2e-7

// Exports `text` from patch.blk into plugin/, and builds that in built/ with warnings as errors.
void build_plugin(const char *text, const char *target);

// Two channels of noise that floats hold exactly, which it also writes to in.wav.
const double *const *write_noise(void);

// Fails unless the sound file holds the channels of `expected`.
void expect_sound_file(const char *path, Sound expected);

#endif
