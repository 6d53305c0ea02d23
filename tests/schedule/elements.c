// Lumped elements at random, each with its law.
#include "specimen.h"

#include <math.h>

#define VT 25.85e-3

static Terminal one_port(Specimen *specimen, const char *form) {
    return new_port(specimen, bind_form(specimen, form));
}

static Terminal resistance(Specimen *specimen, const char *form, const double *ohms) {
    const Terminal port = one_port(specimen, form);
    EQUATE(&specimen->equations, NULL, {port.v, .factor = 1}, {port.i, -1, .gain = ohms});
    return port;
}

static Terminal resistor(Specimen *specimen) {
    const Quantity r = random_value(specimen, specimen->impedance);
    return resistance(specimen, FORMAT("(.R %s)", r.text), r.at);
}

static Terminal conductor(Specimen *specimen) {
    const Quantity g = random_value(specimen, 1 / specimen->impedance);
    const Terminal port = one_port(specimen, FORMAT("(.G %s)", g.text));
    EQUATE(&specimen->equations, NULL, {port.i, .factor = 1}, {port.v, -1, .gain = g.at});
    return port;
}

// v[n] - R[n] i[n] = ±sqrt(R[n] / R[n-1]) (v[n-1] + R[n-1] i[n-1])
static Terminal reactance(Specimen *specimen, bool is_coil) {
    const Quantity value =
        random_value(specimen, (is_coil ? specimen->impedance : 1 / specimen->impedance) / RATE);
    const Terminal port = one_port(specimen, FORMAT("(%s %s)", is_coil ? ".L" : ".C", value.text));
    double *const r = per_frame(0);
    double *const of_v = per_frame(0);
    double *const of_i = per_frame(0);
    for (size_t n = 0; n < FRAMES; n++) {
        r[n] = is_coil ? 2 * value.at[n] * RATE : 1 / (2 * value.at[n] * RATE);
        of_v[n] = sqrt(r[n] / r[n ? n - 1 : 0]);
        of_i[n] = of_v[n] * r[n ? n - 1 : 0];
    }
    const double sign = is_coil ? 1 : -1;
    EQUATE(&specimen->equations, NULL, {port.v, .factor = 1}, {port.i, -1, .gain = r},
           {port.v, sign, 1, .gain = of_v}, {port.i, sign, 1, .gain = of_i});
    return port;
}

Terminal random_passive(Specimen *specimen) {
    switch (random_below(&specimen->random, 6)) {
    case 0: return conductor(specimen);
    case 1: return reactance(specimen, true);
    case 2:
    case 3: return reactance(specimen, false);
    default: return resistor(specimen);
    }
}

Terminal random_source(Specimen *specimen, bool may_be_ideal) {
    const bool is_flow = one_in(specimen, 2);
    const bool is_ideal = may_be_ideal && one_in(specimen, 2);
    const Quantity drive = random_drive(specimen, is_flow ? 1 / specimen->impedance : 1);
    const Quantity r = is_ideal ? (Quantity){"", per_frame(is_flow ? INFINITY : 0)}
                                : random_value(specimen, specimen->impedance);
    const Terminal port = one_port(specimen, FORMAT("(%s %s %s)", is_flow ? ".J" : ".E", drive.text, r.text));
    for (size_t n = 0; is_flow && n < FRAMES; n++)
        r.at[n] = 1 / r.at[n];
    if (is_flow)
        EQUATE(&specimen->equations, drive.at, {port.v, 1, .gain = r.at}, {port.i, .factor = -1});
    else
        EQUATE(&specimen->equations, drive.at, {port.v, .factor = 1}, {port.i, -1, .gain = r.at});
    return port;
}

static Terminal open_or_short(Specimen *specimen) {
    const bool is_open = one_in(specimen, 2);
    const Terminal port = one_port(specimen, is_open ? "(.open)" : "(.short)");
    EQUATE(&specimen->equations, NULL, {is_open ? port.i : port.v, .factor = 1});
    return port;
}

static Terminal diode(Specimen *specimen) {
    const bool is_pair = one_in(specimen, 3);
    const double is = random_log_between(&specimen->random, 1e-13, 1e-7);
    const double n = random_between(&specimen->random, 1, 2);
    const Terminal port =
        one_port(specimen, FORMAT("(.diode%s :is %.17g :n %.17g)", is_pair ? "-pair" : "", is, n));
    Sum *const law = EQUATE(&specimen->equations, NULL, {port.i, .factor = -1}, {port.v, is, .vt = n * VT});
    if (is_pair)
        add_summand(law, (Summand){port.v, -is, .vt = -n * VT});
    return port;
}

static Terminal ideal_diode(Specimen *specimen) {
    const Terminal port = one_port(specimen, "(.ideal-diode)");
    Sum *const law = EQUATE(&specimen->equations, NULL, {.unknown = port.v}, {.unknown = port.i});
    law->valve = ++specimen->equations.valve_count;
    return port;
}

static Terminal controlled_source(Specimen *specimen) {
    const bool senses_flow = one_in(specimen, 2);
    const bool drives_flow = one_in(specimen, 2);
    const Quantity k = random_value(specimen, 0.2 * pow(specimen->impedance, senses_flow - drives_flow));
    const char *const name =
        bind_form(specimen, FORMAT("(.%cc%cs %s)", senses_flow ? 'c' : 'v', drives_flow ? 'c' : 'v', k.text));
    const Terminal sense = new_port(specimen, FORMAT("(port %s 0)", name));
    const Terminal drive = new_port(specimen, FORMAT("(port %s 1)", name));
    EQUATE(&specimen->equations, NULL, {senses_flow ? sense.v : sense.i, .factor = 1});
    EQUATE(&specimen->equations, NULL, {drives_flow ? drive.i : drive.v, .factor = 1},
           {senses_flow ? sense.i : sense.v, -1, .gain = k.at});
    LIST_PUSH(test_context(), specimen->loose_ports, sense);
    return drive;
}

static Terminal switch_or_rheostat(Specimen *specimen) {
    const Quantity knob = specimen->knobs[random_below(&specimen->random, KNOBS)];
    const bool is_switch = one_in(specimen, 2);
    const double size = specimen->impedance;
    double *const ohms = per_frame(0);
    for (size_t n = 0; n < FRAMES; n++)
        ohms[n] = !is_switch ? size * knob.at[n] : knob.at[n] > 0.5 ? 1e-3 : 1e9;
    return resistance(
        specimen,
        is_switch ? FORMAT("(.switch %s)", knob.text) : FORMAT("(.R (* %.17g %s))", size, knob.text), ohms);
}

// Each further port either has the potential and flow of the first, or is idle.
static Terminal selector(Specimen *specimen) {
    const Quantity knob = specimen->knobs[random_below(&specimen->random, KNOBS)];
    const bool is_shorted = one_in(specimen, 2);
    const char *const name = bind_form(
        specimen, FORMAT("(.selector (* 2 %s) 2 :idle '%s)", knob.text, is_shorted ? "short" : "open"));
    const Terminal common = new_port(specimen, FORMAT("(port %s 0)", name));
    Sum *const flows = EQUATE(&specimen->equations, NULL, {common.i, .factor = 1});
    for (size_t k = 0; k < 2; k++) {
        const Terminal port = new_port(specimen, FORMAT("(port %s %zu)", name, k + 1));
        double *const is_chosen = per_frame(0);
        double *const is_idle = per_frame(0);
        for (size_t n = 0; n < FRAMES; n++)
            is_idle[n] = 1 - (is_chosen[n] = (knob.at[n] >= 0.5) == k);
        add_summand(flows, (Summand){port.i, 1, .gain = is_chosen});
        EQUATE(&specimen->equations, NULL, {port.v, 1, .gain = is_chosen}, {common.v, -1, .gain = is_chosen},
               {is_shorted ? port.v : port.i, 1, .gain = is_idle});
        LIST_PUSH(test_context(), specimen->loose_ports, port);
    }
    return common;
}

Terminal random_element(Specimen *specimen) {
    const Features features = specimen->features;
    const bool has_room = specimen->binding_count < 20;
    if (features & HAS_DIODES && one_in(specimen, 3))
        return diode(specimen);
    if (features & HAS_IDEAL_DIODES && specimen->equations.valve_count < 4 && one_in(specimen, 2))
        return ideal_diode(specimen);
    if (features & HAS_WAVES && has_room && one_in(specimen, 3))
        return random_wave_element(specimen);
    if (features & HAS_CONTROLLED_SOURCES && has_room && one_in(specimen, 6))
        return controlled_source(specimen);
    if (features & HAS_SWITCHES && one_in(specimen, 3))
        return has_room && one_in(specimen, 3) ? selector(specimen) : switch_or_rheostat(specimen);
    if (one_in(specimen, 25))
        return open_or_short(specimen);
    return one_in(specimen, 5) ? random_source(specimen, true) : random_passive(specimen);
}
