// The circuits in patches/circuits agree with ngspice, and survive abuse.
#include "spice.h"

#include "cli/compile.h"

#include <math.h>

enum { HIGH_RATE = 384000, COMPARED_FRAMES = HIGH_RATE / 80, MOST_KNOBS = 4, THROWS = 1 << MOST_KNOBS };
// Of the resampler that carries the input into with-rate. What is made inside is that much less late.
enum { FRAMES_ON_THE_WAY_IN = 31 };
#define HOT 100 // 40 dB

typedef struct Example {
    const char *name;
    double level;    // of its usual input, in volts
    double recovery; // in seconds: what its slowest capacitor needs
} Example;

static const Example examples[] = {
    {"diode-clipper", 0.2, 0.4},  {"tone-stack", 1, 0.4}, {"overdrive", 0.2, 0.4},
    {"fuzz", 0.02, 0.8},          {"wah", 0.1, 2},        {"triode-preamp", 0.3, 0.6},
    {"ring-modulator", 0.3, 0.4}, {"chua", 0.2, 0},
};

static bool is_called(const Example *example, const char *name) {
    return strcmp(example->name, name) == 0;
}

static const char *path_of(const Example *example) {
    return FORMAT(SOURCE_DIR "/patches/circuits/%s.blk", example->name);
}

static Sound render(const Example *example, const double *input, Setup setup) {
    setup.inputs = &input;
    const Sound sound = render_path(path_of(example), setup);
    ck_assert_msg(sound.unconverged == 0, "%s: %ld frames did not converge", example->name,
                  sound.unconverged);
    ck_assert_str_eq(sound.warnings, "");
    return sound;
}

START_TEST(each_example_is_listed) {
    ck_assert_uint_eq(count_matches(SOURCE_DIR "/patches/circuits/*.blk"), COUNT_OF(examples));
}
END_TEST

START_TEST(it_agrees_with_ngspice) {
    const Example *const example = &examples[_i];
    const Sound sound = render(example, two_tones(example->level, HIGH_RATE, COMPARED_FRAMES),
                               (Setup){COMPARED_FRAMES, .rate = HIGH_RATE});
    const size_t lead = sound.latency ? FRAMES_ON_THE_WAY_IN : 0;
    const char *const netlist =
        read_file(FORMAT(SOURCE_DIR "/tests/circuits/spice/%s.cir", example->name), NULL);
    const double *const expected =
        simulate((Simulation){netlist, example->level, (double)lead / HIGH_RATE, HIGH_RATE, COMPARED_FRAMES,
                              .has_initial_values = is_called(example, "chua")});
    const size_t lag = (size_t)sound.latency - lead;
    const char *const difference =
        first_difference(sound.channels[0] + lag, expected, COMPARED_FRAMES - lag, 0.005);
    ck_assert_msg(!difference, "%s: %s", example->name, difference);
}
END_TEST

// ---- Abuse: a phase of hot tones, one of hot square waves, and one of both kinds with the knobs thrown

typedef struct Knobs {
    Change all[MOST_KNOBS * (THROWS + 1) + 1];
    Change of_phase[THROWS + 2]; // an oscillator never forgets these
} Knobs;

// Every combination of end stops in turn, and then back to where they were.
static Knobs throw_knobs(const Example *example, size_t first_frame, size_t hold) {
    Compilation compilation;
    ck_assert(compile(&compilation, path_of(example), &(CompileOptions){0}));
    Knobs knobs = {0};
    size_t count = 0;
    ck_assert_uint_le(compilation.model->ir->params.count, MOST_KNOBS);
    for (size_t throw = 0; throw <= THROWS; throw ++)
        FOR_EACH (Param, param, compilation.model->ir->params) {
            const double stop = throw >> param_index & 1 ? param->max : param->min;
            const Change change = {FORMAT("%s", param->name), throw < THROWS ? stop : param->initial,
                                   first_frame + throw *hold, false};
            knobs.all[count++] = change;
            if (strcmp(param->name, "freq") == 0)
                knobs.of_phase[throw] = change;
        }
    compilation_free(&compilation);
    return knobs;
}

static double *abusive_input(const double *usual, size_t frames, size_t phase, size_t end) {
    double *const input = new_zeros(frames);
    double level = 0;
    for (size_t n = 0; n < frames; n++)
        level = fmax(level, usual[n]);
    for (size_t n = 0; n < frames; n++)
        input[n] =
            n >= end ? usual[n] : HOT * (n < phase || n % 1000 < 300 ? usual[n] : copysign(level, usual[n]));
    return input;
}

START_TEST(it_survives_abuse_and_recovers) {
    const Example *const example = &examples[_i];
    const bool is_long = is_sweeping();
    const double rate = is_long ? 48000 : 8000;
    const size_t hold = (size_t)(rate * (is_long ? 0.5 : 0.02));
    const size_t phase = THROWS * hold / 4;
    const size_t tail = 500;
    const size_t frames = 2 * phase + THROWS * hold + (size_t)(example->recovery * rate) + tail;
    const double *const usual = two_tones(example->level, rate, frames);
    const Knobs knobs = throw_knobs(example, 2 * phase, hold);
    const Sound abused = render(example, abusive_input(usual, frames, phase, 2 * phase + THROWS * hold),
                                (Setup){frames, rate, .changes = knobs.all, .uses_cc = is_long});
    for (size_t n = 0; n < frames; n++)
        ck_assert_msg(fabs(abused.channels[0][n]) < 3 * HOT, "%s: frame %zu is %g", example->name, n,
                      abused.channels[0][n]);
    if (example->recovery == 0)
        return;
    const Sound calm =
        render(example, usual, (Setup){frames, rate, .changes = knobs.of_phase, .uses_cc = is_long});
    const char *const difference =
        first_difference(abused.channels[0] + frames - tail, calm.channels[0] + frames - tail, tail, 1e-3);
    ck_assert_msg(!difference, "%s: %s", example->name, difference);
}
END_TEST

START_TEST(it_starts_without_a_thump) {
    const Example *const example = &examples[_i];
    const Sound sound = render(example, NULL, (Setup){.frames = 500});
    for (size_t n = 0; n < sound.frames && example->recovery > 0; n++)
        ck_assert_double_eq_tol(sound.channels[0][n], 0, 1e-8);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, each_example_is_listed);
    tcase_add_loop_test(tests, it_agrees_with_ngspice, 0, COUNT_OF(examples));
    tcase_add_loop_test(tests, it_survives_abuse_and_recovers, 0, COUNT_OF(examples));
    tcase_add_loop_test(tests, it_starts_without_a_thump, 0, COUNT_OF(examples));
}
