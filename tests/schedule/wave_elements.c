// Transformers, lines, immittances and modal bodies at random, each with its law.
#include "specimen.h"

#include <math.h>

typedef struct TwoPort {
    Terminal ends[2];
} TwoPort;

static double between(Specimen *specimen, double low, double high) {
    return random_between(&specimen->random, low, high);
}

static double some_impedance(Specimen *specimen) {
    return specimen->impedance * random_log_between(&specimen->random, 0.1, 10);
}

static TwoPort two_port(Specimen *specimen, const char *form) {
    const char *const name = bind_form(specimen, form);
    TwoPort element;
    for (size_t k = 0; k < 2; k++)
        element.ends[k] = new_port(specimen, FORMAT("(port %s %zu)", name, k));
    LIST_PUSH(test_context(), specimen->loose_ports, element.ends[1]);
    return element;
}

static Terminal xformer(Specimen *specimen) {
    const Quantity n = random_value(specimen, 1);
    const TwoPort x = two_port(specimen, FORMAT("(.xformer %s)", n.text));
    EQUATE(&specimen->equations, NULL, {x.ends[1].v, .factor = 1}, {x.ends[0].v, -1, .gain = n.at});
    EQUATE(&specimen->equations, NULL, {x.ends[0].i, .factor = 1}, {x.ends[1].i, 1, .gain = n.at});
    return x.ends[0];
}

static Terminal gyrator(Specimen *specimen) {
    const bool is_dualizer = specimen->impedance < 10 && one_in(specimen, 2);
    const Quantity r = is_dualizer ? (Quantity){"", NULL} : random_value(specimen, specimen->impedance);
    const TwoPort x = two_port(specimen, is_dualizer ? "(.dualizer)" : FORMAT("(.gyrator %s)", r.text));
    EQUATE(&specimen->equations, NULL, {x.ends[1].v, .factor = 1}, {x.ends[0].i, -1, .gain = r.at});
    EQUATE(&specimen->equations, NULL, {x.ends[0].v, .factor = 1}, {x.ends[1].i, 1, .gain = r.at});
    return x.ends[0];
}

// Of Lagrange's interpolation over four taps.
static double tap_weight(double length, size_t first, size_t tap) {
    double weight = 1;
    for (size_t other = first; other < first + 4; other++)
        weight *= other == tap ? 1 : (length - (double)other) / ((double)tap - (double)other);
    return weight;
}

static Terminal line(Specimen *specimen) {
    const double z = some_impedance(specimen);
    const size_t kind = random_below(&specimen->random, 4);
    const double length = kind == 0   ? between(specimen, 2, 12)
                          : kind == 1 ? floor(between(specimen, 1, 12))
                                      : 1;
    const TwoPort x =
        two_port(specimen,
                 kind < 2 ? FORMAT("(.w-line :impedance %.17g :length %.17g)", z, length)
                          : FORMAT("(%s :admittance %.17g)", kind == 2 ? ".k-pipe" : ".kw-converter", 1 / z));
    const size_t first = (size_t)length - 1;
    for (size_t k = 0; k < 2; k++) {
        Sum *const law =
            EQUATE(&specimen->equations, NULL, {x.ends[k].v, .factor = -1}, {x.ends[k].i, .factor = z});
        for (size_t tap = first; tap < first + 4; tap++) {
            add_summand(law, (Summand){x.ends[1 - k].v, tap_weight(length, first, tap), .lag = tap});
            add_summand(law, (Summand){x.ends[1 - k].i, z * tap_weight(length, first, tap), .lag = tap});
        }
    }
    return x.ends[0];
}

static Terminal immittance(Specimen *specimen) {
    const bool is_admittance = one_in(specimen, 2);
    const double size = is_admittance ? 1 / some_impedance(specimen) : some_impedance(specimen);
    const double zero = between(specimen, -0.9, 0.9);
    const double pole = between(specimen, -0.9, 0.9);
    const char *const law = one_in(specimen, 2)
                                ? FORMAT(":bs '(%.17g %.17g) :as '(1 %.17g)", size, size * zero, pole)
                                : FORMAT(":sections '((%.17g %.17g 0 1 %.17g 0))", size, size * zero, pole);
    const Terminal port =
        new_port(specimen, bind_form(specimen, FORMAT("(.%c %s :type '%c)", is_admittance ? 'y' : 'z', law,
                                                      one_in(specimen, 2) ? 'K' : 'W')));
    const size_t cause = is_admittance ? port.v : port.i;
    const size_t effect = is_admittance ? port.i : port.v;
    EQUATE(&specimen->equations, NULL, {effect, .factor = -1}, {effect, -pole, .lag = 1},
           {cause, .factor = size}, {cause, size * zero, .lag = 1});
    return port;
}

static Terminal reflector(Specimen *specimen) {
    const double z = some_impedance(specimen);
    const double now = between(specimen, -0.5, 0.5);
    const double late = between(specimen, -0.5, 0.5);
    const Terminal port = new_port(
        specimen, bind_form(specimen, FORMAT("(.reflector %.17g :bs '(%.17g %.17g))", z, now, late)));
    EQUATE(&specimen->equations, NULL, {port.v, .factor = now - 1}, {port.i, .factor = z * (now + 1)},
           {port.v, late, .lag = 1}, {port.i, z * late, .lag = 1});
    return port;
}

static void add_mode(Specimen *specimen, TwoPort body, Sum **flows, const double *row,
                     const double *weights) {
    const double angle = 2 * M_PI * row[0] / RATE;
    const double r = 1 - angle / (2 * row[1]);
    const size_t mode = new_unknown(specimen);
    Sum *const law = EQUATE(&specimen->equations, NULL, {mode, .factor = -1},
                            {mode, 2 * r * cos(angle), .lag = 1}, {mode, -r * r, .lag = 2});
    for (size_t k = 0; k < 2; k++) {
        add_summand(law, (Summand){body.ends[k].v, .factor = (1 - r) * row[2] * weights[k]});
        add_summand(law, (Summand){body.ends[k].v, (r - 1) * row[2] * weights[k], .lag = 2});
        add_summand(flows[k], (Summand){mode, .factor = weights[k]});
    }
}

static Terminal modal(Specimen *specimen) {
    enum { MODES = 3 };
    double rows[MODES][3];
    double weights[MODES][2];
    Text modes = {.context = test_context()};
    Text shapes[] = {modes, modes};
    for (size_t m = 0; m < MODES; m++) {
        rows[m][0] = between(specimen, 500, 15000);
        rows[m][1] = between(specimen, 2, 30);
        rows[m][2] = 10 / some_impedance(specimen);
        text_printf(&modes, "(%.17g %.17g %.17g)", rows[m][0], rows[m][1], rows[m][2]);
        for (size_t k = 0; k < 2; k++)
            text_printf(&shapes[k], " %.17g", weights[m][k] = between(specimen, -1, 1));
    }
    const TwoPort body =
        two_port(specimen, FORMAT("(.modal :modes '(%s) :shapes '((%s) (%s)))", text_string(&modes),
                                  text_string(&shapes[0]), text_string(&shapes[1])));
    Sum *flows[2];
    for (size_t k = 0; k < 2; k++)
        flows[k] = EQUATE(&specimen->equations, NULL, {body.ends[k].i, .factor = -1});
    for (size_t m = 0; m < MODES; m++)
        add_mode(specimen, body, flows, rows[m], weights[m]);
    return body.ends[0];
}

static Terminal state_space(Specimen *specimen) {
    const double a = between(specimen, -0.8, 0.8);
    const double d = one_in(specimen, 3) ? 0 : some_impedance(specimen);
    const double c = 0.1 * specimen->impedance * between(specimen, -1, 1);
    const Terminal port = new_port(
        specimen,
        bind_form(specimen,
                  FORMAT("(.state-space :a '((%.17g)) :b '((1)) :c '((%.17g)) :d '((%.17g)))", a, c, d)));
    const size_t x = new_unknown(specimen);
    EQUATE(&specimen->equations, NULL, {x, .factor = -1}, {x, a, .lag = 1}, {port.i, 1, .lag = 1});
    EQUATE(&specimen->equations, NULL, {port.v, .factor = -1}, {x, .factor = c}, {port.i, .factor = d});
    return port;
}

Terminal random_wave_element(Specimen *specimen) {
    static Terminal (*const makers[])(Specimen *) = {xformer,    gyrator,   line,  line,
                                                     immittance, reflector, modal, state_space};
    return makers[random_below(&specimen->random, COUNT_OF(makers))](specimen);
}
