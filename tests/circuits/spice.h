// Runs ngspice, as a reference that shares nothing with blockc.
#ifndef BLOCKC_TESTS_CIRCUITS_SPICE_H
#define BLOCKC_TESTS_CIRCUITS_SPICE_H

#include "harness/harness.h"

// Two tones of 220 and 1370 Hz that peak at `level` together. They begin without a corner.
double *two_tones(double level, double rate, size_t frames);

typedef struct Simulation {
    const char *netlist; // the node `in` is driven, `out` is read, and spice/devices.lib is included
    double level;        // of the two tones
    double delay;        // in seconds, before they begin
    double rate;
    size_t frames;
    bool has_initial_values; // else it starts from its operating point
    bool is_fine;            // it takes shorter steps, for edges that last about a frame
} Simulation;

double *simulate(Simulation simulation);

#endif
