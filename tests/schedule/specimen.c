// The values in a specimen, and the comparison of its two forms.
#include "specimen.h"

#include <math.h>

enum { PROBED_PORTS = 3, TURN_FRAMES = FRAMES / KNOB_TURNS };

// A value this far below the largest of its kind is a difference of those, and only as accurate as they are.
#define FAINTEST 1e-3

bool one_in(Specimen *specimen, size_t odds) {
    return random_below(&specimen->random, odds) == 0;
}

double *per_frame(double value) {
    double *const values = new_zeros(FRAMES);
    for (size_t n = 0; n < FRAMES; n++)
        values[n] = value;
    return values;
}

static void add_knob(Specimen *specimen, size_t index) {
    Quantity *const knob = &specimen->knobs[index];
    *knob = (Quantity){FORMAT("knob%zu", index), per_frame(0)};
    for (size_t n = 0; n < FRAMES; n++) {
        const double position = fmin(fmax(random_between(&specimen->random, -0.3, 1.3), 0), 1);
        knob->at[n] = n % TURN_FRAMES ? knob->at[n - 1] : position;
    }
    text_printf(&specimen->bindings, "(%s (.var %.17g :min 0 :max 1))\n", knob->text, knob->at[0]);
}

Specimen *specimen_new(uint64_t seed, Features features) {
    Specimen *const specimen = NEW(test_context(), Specimen);
    *specimen = (Specimen){{seed * 128 + features}, features, .bindings.context = test_context()};
    specimen->impedance = random_log_between(&specimen->random, 1, 1e4);
    for (size_t k = 0; k < COUNT_OF(specimen->inputs); k++) {
        specimen->inputs[k] = (Quantity){FORMAT("(.ad %zu)", k), random_signal(&specimen->random, FRAMES)};
        specimen->inputs[k].at[0] = 0;
    }
    for (size_t k = 0; k < KNOBS; k++)
        add_knob(specimen, k);
    return specimen;
}

size_t new_unknown(Specimen *specimen) {
    return specimen->equations.unknown_count++;
}

const char *bind_form(Specimen *specimen, const char *form) {
    const char *const name = FORMAT("b%zu", specimen->binding_count++);
    text_printf(&specimen->bindings, "(%s %s)\n", name, form);
    return name;
}

Terminal new_port(Specimen *specimen, const char *name) {
    const size_t v = new_unknown(specimen);
    const Terminal port = {name, v, new_unknown(specimen)};
    LIST_PUSH(test_context(), specimen->ports, port);
    return port;
}

static Quantity following(Quantity control, double base, double slope) {
    const Quantity result = {FORMAT("(+ %.17g (* %.17g %s))", base, slope, control.text), per_frame(0)};
    for (size_t n = 0; n < FRAMES; n++)
        result.at[n] = base + slope * control.at[n];
    return result;
}

Quantity random_drive(Specimen *specimen, double size) {
    const double bias = size * random_between(&specimen->random, -1, 1);
    return following(specimen->inputs[0], bias, size * random_between(&specimen->random, 0.5, 2));
}

Quantity random_value(Specimen *specimen, double size) {
    size *= random_log_between(&specimen->random, 0.05, 20);
    if (!(specimen->features & HAS_LIVE_VALUES) || !one_in(specimen, 3))
        return (Quantity){FORMAT("%.17g", size), per_frame(size)};
    if (one_in(specimen, 3))
        return following(specimen->inputs[1], size, size / 2);
    return following(specimen->knobs[random_below(&specimen->random, KNOBS)], size / 10, size);
}

typedef struct Probed {
    size_t unknown;
    double scale; // that makes it a potential
} Probed;

typedef LIST(Probed) Outputs;

static void add_output(Text *text, Outputs *outputs, const char *meter, const char *name, Probed probed) {
    text_printf(text, "(-> (%s %s) (.da %zu))\n", meter, name, outputs->count);
    LIST_PUSH(test_context(), *outputs, probed);
}

static const char *write_patch(Specimen *specimen, Outputs *outputs) {
    Text text = {.context = test_context()};
    text_printf(&text, "(patch :start '%s (\n%s)\n", specimen->features & HAS_STEADY_START ? "dc" : "rest",
                text_string(&specimen->bindings));
    for (size_t k = 0; k < PROBED_PORTS; k++) {
        const Terminal port = specimen->ports.items[random_below(&specimen->random, specimen->ports.count)];
        add_output(&text, outputs, ".voltage", port.name, (Probed){port.v, 1});
        add_output(&text, outputs, ".current", port.name, (Probed){port.i, specimen->impedance});
    }
    for (size_t k = 1; k < specimen->nodes.count; k += 2)
        add_output(&text, outputs, ".voltage", specimen->nodes.items[k].name,
                   (Probed){specimen->nodes.items[k].v, 1});
    text_add(&text, ")");
    return text_string(&text);
}

static Sound render(Specimen *specimen, const char *text) {
    Change changes[KNOBS * KNOB_TURNS + 1] = {0};
    for (size_t k = 0; k + 1 < COUNT_OF(changes); k++) {
        const Quantity knob = specimen->knobs[k % KNOBS];
        const size_t frame = k / KNOBS * TURN_FRAMES;
        changes[k] = (Change){knob.text, knob.at[frame], frame, false};
    }
    const double *const inputs[] = {specimen->inputs[0].at, specimen->inputs[1].at};
    Setup setup = {FRAMES, RATE, .inputs = inputs, .changes = changes};
    setup.block = 1 + random_below(&specimen->random, FRAMES);
    setup.is_plain = one_in(specimen, 3);
    setup.has_free_rate = one_in(specimen, 3);
    return render_text(text, setup);
}

static double loudest(const Specimen *specimen, History history) {
    double peak = 1e-3;
    for (size_t k = 0; k < specimen->ports.count; k++) {
        const Terminal port = specimen->ports.items[k];
        peak = fmax(peak, fmax(peak_of(history.values[port.v], FRAMES),
                               specimen->impedance * peak_of(history.values[port.i], FRAMES)));
    }
    return peak;
}

static History solve(const Specimen *specimen, double row_size) {
    return solve_equations(&specimen->equations, specimen->features & HAS_STEADY_START, row_size);
}

// The first frame in which they differ by more than `bound`, or FRAMES.
static size_t first_miss(const double *actual, const double *expected, double bound) {
    size_t n = 0;
    while (n < FRAMES && fabs(actual[n] - expected[n]) <= bound)
        n++;
    return n;
}

// An unstable network that nothing drives makes much of the reference's own rounding.
static bool is_noise(const Specimen *specimen, size_t unknown, const double *expected, double bound) {
    const History again = solve(specimen, 1.3);
    return again.verdict != VERDICT_SOLVED ||
           first_miss(again.values[unknown], expected, bound / 100) < FRAMES;
}

bool specimen_check(Specimen *specimen) {
    const History history = solve(specimen, 1);
    const bool is_linear = !(specimen->features & (HAS_DIODES | HAS_IDEAL_DIODES | HAS_SWITCHES));
    Outputs outputs = {0};
    const char *const text = write_patch(specimen, &outputs);
    if (history.verdict == VERDICT_SINGULAR && is_linear)
        expect_error(text, 0, "no unique solution");
    if (history.verdict != VERDICT_SOLVED)
        return false;
    const Sound sound = render(specimen, text);
    const double floor = FAINTEST * loudest(specimen, history);
    ck_assert_msg(sound.unconverged == 0, "%ld frames did not converge in:\n%.3900s", sound.unconverged,
                  text);
    for (size_t k = 0; k < outputs.count; k++) {
        const Probed probed = outputs.items[k];
        const double *const expected = history.values[probed.unknown];
        const double bound =
            (is_linear ? 1e-9 : 1e-6) * fmax(peak_of(expected, FRAMES), floor / probed.scale);
        const size_t n = first_miss(sound.channels[k], expected, bound);
        if (n < FRAMES && !is_noise(specimen, probed.unknown, expected, bound))
            ck_abort_msg("output %zu, frame %zu is %.12g, not %.12g within %.2g, in:\n%.3900s", k, n,
                         sound.channels[k][n], expected[n], bound, text);
        if (n < FRAMES)
            return false;
    }
    return true;
}
