// A random network, written down twice: as a patch, and as the equations that the language gives for it.
#ifndef BLOCKC_TESTS_SCHEDULE_SPECIMEN_H
#define BLOCKC_TESTS_SCHEDULE_SPECIMEN_H

#include "equations.h"

enum { RATE = 48000, KNOBS = 2, KNOB_TURNS = 3 };

// What a specimen may hold beside resistances, reactances and sources.
typedef enum Features {
    HAS_LIVE_VALUES = 1,
    HAS_WAVES = 2, // transformers, lines, immittances and modes
    HAS_CONTROLLED_SOURCES = 4,
    HAS_DIODES = 8,
    HAS_SWITCHES = 16,
    HAS_STEADY_START = 32,
    HAS_IDEAL_DIODES = 64,
} Features;

// A port: how the patch calls it, and its unknowns.
typedef struct Terminal {
    const char *name;
    size_t v, i;
} Terminal;

// An argument: how the patch writes it, and its value in each frame.
typedef struct Quantity {
    const char *text;
    double *at;
} Quantity;

typedef struct Specimen {
    Random random;
    Features features;
    Equations equations;
    Text bindings;
    size_t binding_count;
    double impedance;           // that its elements are spread around
    Quantity inputs[2];         // the sound, and a control; both start at 0
    Quantity knobs[KNOBS];      // from 0 to 1
    LIST(Terminal) ports;       // all of them
    LIST(Terminal) loose_ports; // of multiports, still to be connected
    LIST(Terminal) nodes;       // their `i` means nothing
} Specimen;

// specimen.c
Specimen *specimen_new(uint64_t seed, Features features);
bool one_in(Specimen *specimen, size_t odds);
size_t new_unknown(Specimen *specimen);
// Returns the name.
const char *bind_form(Specimen *specimen, const char *form);
Terminal new_port(Specimen *specimen, const char *name);
double *per_frame(double value);
Quantity random_drive(Specimen *specimen, double size);
// Near `size`, and perhaps live.
Quantity random_value(Specimen *specimen, double size);
// Holds the patch against the equations. Returns false if those are unfit as a reference.
bool specimen_check(Specimen *specimen);

// elements.c. Any further ports of the element are left loose.
Terminal random_passive(Specimen *specimen);
Terminal random_source(Specimen *specimen, bool may_be_ideal);
Terminal random_element(Specimen *specimen);

// wave_elements.c
Terminal random_wave_element(Specimen *specimen);

// topologies.c. Each uses up the loose ports.
void add_random_trees(Specimen *specimen);
void add_random_netlist(Specimen *specimen);

#endif
