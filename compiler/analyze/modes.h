// The natural modes of a linearised patch.
#ifndef BLOCKC_ANALYZE_MODES_H
#define BLOCKC_ANALYZE_MODES_H

#include "analyze/linearize.h"
#include "analyze/poles.h"

// A set of variables that feed back into each other.
typedef struct Resonator {
    StateSpace space;
    Transfer *transfer; // made when a shape is first asked for
} Resonator;

typedef struct Mode {
    double frequency;  // in Hz; 0 for a plain decay
    double decay_rate; // in 1/s, of the amplitude; below 0 if it grows
    double complex pole;
    Resonator *resonator;
} Mode;

typedef struct Modes {
    LIST(Mode) list; // by rising frequency
    bool is_partial; // the patch was too large to give all that were asked for
} Modes;

// Of some of the patch's loops: the `count` lowest modes that oscillate, and the plain decays. With `count`
// 0, all if that is quick.
Modes find_modes(const Linearized *patch, FlowList loops, size_t count);

// The time to fall by 60 dB: infinite if the mode neither falls nor grows, negative if it grows.
double mode_decay_time(const Mode *mode);
double mode_quality(const Mode *mode);

// The amplitude of each of the resonator's variables. Of a repeated mode, each seed gives another shape.
double complex *mode_shape(const Mode *mode, uint64_t seed);

#endif
