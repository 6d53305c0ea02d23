#include "spice.h"

#include <math.h>
#include <stdlib.h>

#define LOW_HZ 220.0
#define HIGH_HZ 1370.0

double *two_tones(double level, double rate, size_t frames) {
    double *const signal = new_zeros(frames);
    for (size_t n = 0; n < frames; n++) {
        const double angle = 2 * M_PI * (double)n / rate;
        signal[n] = level / 2 * (cos(LOW_HZ * angle) - cos(HIGH_HZ * angle));
    }
    return signal;
}

static void write_deck(const Simulation *run) {
    Text deck = {.context = test_context()};
    const double step = 1 / run->rate;
    text_printf(&deck, "reference\n.param delay=%.17g\n%s%s", run->delay,
                read_file(SOURCE_DIR "/tests/circuits/spice/devices.lib", NULL), run->netlist);
    text_printf(&deck, "vlow in tones sin(0 %g %g {delay} 0 90)\nvhigh tones 0 sin(0 %g %g {delay} 0 90)\n",
                run->level / 2, LOW_HZ, -run->level / 2, HIGH_HZ);
    text_printf(&deck,
                ".options reltol=1e-6 vntol=1e-8\n.control\nset num_threads=1\ntran %.17g %.17g 0 %.17g%s\n",
                step, (double)(run->frames + 1) * step, step / (run->is_fine ? 8 : 2),
                run->has_initial_values ? " uic" : "");
    text_add(&deck, "linearize v(out)\nwrdata out.txt v(out)\nquit\n.endc\n.end\n");
    write_file("deck.cir", text_string(&deck));
}

double *simulate(Simulation simulation) {
    write_deck(&simulation);
    const Outcome outcome = RUN_OK("ngspice", "-n", "-b", "deck.cir");
    ck_assert_msg(file_exists("out.txt"), "ngspice wrote nothing:\n%.1500s%.1500s", outcome.err, outcome.out);
    char *at = read_file("out.txt", NULL);
    double *const out = new_zeros(simulation.frames);
    for (size_t n = 0; n < simulation.frames; n++) {
        const double time = strtod(at, &at);
        ck_assert_msg(fabs(time * simulation.rate - (double)n) < 0.01, "ngspice stopped:\n%.1500s",
                      outcome.err);
        out[n] = strtod(at, &at);
    }
    return out;
}
