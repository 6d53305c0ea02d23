// The guarantees of `process`, under each way of compiling. One test checks them all, to build only once.
#include "subject.h"

#include <fenv.h>
#include <math.h>
#include <stdalign.h>
#include <stddef.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

enum { RATE = 48000, FRAMES = 1500, CHANNELS = 2, FEEDBACK = 0, TONE = 1, GUARD = 17 };

// A folded filter, a delay loop, a diode and a bank of modes. The channels cross, so that an output that is
// written too early spoils an input.
static const char patch[] =
    "(patch ((feedback (.var 0.1)) (tone (.var 1k :min 100 :max 10k :smooth 5ms))\n"
    "        (c (.C 47n)) (d (.C 47n)) (loop (.add)))\n"
    "  (.par (.E (.ad 1) tone) c (.ser (.R 1k) (.L 10m)))\n"
    "  (-> (.voltage c) loop (.dn 11) (.coeff feedback) loop (.da 0))\n"
    "  (.par (.E (.ad 0) 4k7) d (.diode-pair))\n"
    "  (-> (.voltage d) (.ser (.modal :modes '((3k 2 1) (5k 3 1) (7k 4 1) (9k 5 1) (11k 6 1)))) (.da 1)))";

static const struct {
    const char *compiler[6], *precision;
    double tolerance; // between two ways of cutting the same frames
} builds[] = {
    {{"tcc"}, "double", 1e-6},
    {{"cc", "-O2"}, "double", 1e-6},
    {{"cc", "-O2", "-march=native", "-ffast-math"}, "double", 1e-6},
    {{"cc", "-O1", "-ffast-math"}, "float", 1e-4},
    // The sweep's.
    {{"tcc"}, "float", 1e-4},
    {{"cc", "-O0"}, "double", 1e-6},
    {{"cc", "-O3", "-march=native", "-ffast-math"}, "double", 1e-6},
    {{"cc", "-O3", "-march=native", "-ffast-math"}, "float", 1e-4},
    {{"clang", "-O2"}, "double", 1e-6},
    {{"clang", "-O3", "-march=native", "-ffast-math"}, "double", 1e-6},
    {{"clang", "-O3", "-march=native", "-ffast-math"}, "float", 1e-4},
};
enum { USUAL_BUILDS = 4 };

typedef struct Pair {
    double *channels[CHANNELS];
} Pair;

typedef struct Trial {
    const Subject *subject;
    double tolerance;
    Pair input, expected; // from a new instance, in one call
} Trial;

// At an odd address, and between NaNs that show if anything beyond the frames is used.
static Pair new_pair(const Pair *contents) {
    Pair pair;
    for (size_t k = 0; k < CHANNELS; k++) {
        double *const memory = new_zeros(FRAMES + 2 * GUARD);
        for (size_t n = 0; n < FRAMES + 2 * GUARD; n++)
            memory[n] = NAN;
        pair.channels[k] = memory + GUARD;
        if (contents)
            memcpy(pair.channels[k], contents->channels[k], FRAMES * sizeof(double));
    }
    return pair;
}

static int run_part(const Trial *trial, void *self, Pair in, Pair out, int start, int frames) {
    return trial->subject->process(self, (const double *[]){in.channels[0] + start, in.channels[1] + start},
                                   (double *[]){out.channels[0] + start, out.channels[1] + start}, frames);
}

static Pair run_whole(const Trial *trial, void *self) {
    const Pair out = new_pair(NULL);
    ck_assert_int_eq(run_part(trial, self, trial->input, out, 0, FRAMES), 0);
    return out;
}

static void expect_pair(const char *promise, Pair actual, Pair expected, double tolerance) {
    for (size_t k = 0; k < CHANNELS; k++) {
        const char *const difference =
            first_difference(actual.channels[k], expected.channels[k], FRAMES, tolerance);
        ck_assert_msg(!difference, "%s: in channel %zu, %s", promise, k, difference);
        ck_assert_msg(isnan(actual.channels[k][-1]) && isnan(actual.channels[k][FRAMES]), "%s", promise);
    }
}

static void check_any_frame_count(const Trial *trial, Random *random) {
    void *const self = new_instance(trial->subject, RATE);
    const Pair out = new_pair(NULL);
    for (int done = 0, frames = 0; done < FRAMES; done += frames) {
        frames = (int)fmin(FRAMES - done, (double)random_below(random, random_below(random, 4) ? 10 : 150));
        ck_assert_int_eq(run_part(trial, self, trial->input, out, done, frames), 0);
        ck_assert(isnan(out.channels[0][done + frames]) && isnan(out.channels[1][done + frames]));
    }
    expect_pair("any frame count", out, trial->expected, trial->tolerance);
}

static void check_shared_buffers(const Trial *trial) {
    for (size_t shift = 0; shift < CHANNELS; shift++) {
        const Pair in = new_pair(&trial->input);
        const Pair out = {{in.channels[shift], in.channels[1 - shift]}};
        run_part(trial, new_instance(trial->subject, RATE), in, out, 0, FRAMES);
        expect_pair("shared buffers", out, trial->expected, 0);
    }
}

// Output 0 follows from input 1 alone.
static void check_null_buffers(const Trial *trial) {
    const Subject *const subject = trial->subject;
    const Pair out = new_pair(NULL);
    const double *const half[] = {NULL, trial->input.channels[1]};
    ck_assert_int_eq(
        subject->process(new_instance(subject, RATE), half, (double *[]){out.channels[0], NULL}, FRAMES), 0);
    expect_close(out.channels[0], trial->expected.channels[0], FRAMES, 0);
    ck_assert_int_eq(subject->process(new_instance(subject, RATE), NULL, out.channels, FRAMES), 0);
    expect_close(out.channels[0], (const double[FRAMES]){0}, FRAMES, 0);
    const double *const faulty[] = {new_pair(NULL).channels[0], NULL};
    ck_assert_int_eq(subject->process(new_instance(subject, RATE), faulty, (double *[]){NULL, NULL}, FRAMES),
                     1);
}

// The copies lie at each place within a cache line that malloc may give.
static void check_copies(const Trial *trial) {
    const size_t bytes = trial->subject->state_bytes;
    ck_assert_uint_le(trial->subject->alignment, alignof(max_align_t));
    for (size_t offset = 0; offset < 64; offset += alignof(max_align_t)) {
        void *const self = new_instance(trial->subject, RATE);
        run_whole(trial, self);
        trial->subject->set(self, TONE, 5000);
        run_part(trial, self, trial->input, new_pair(NULL), 0, 37);
        void *const copy = memcpy(NEW_ARRAY(test_context(), char, bytes + offset) + offset, self, bytes);
        const Pair original = run_whole(trial, self);
        memset(self, 0xff, bytes);
        expect_pair("a copy", run_whole(trial, copy), original, 0);
    }
}

static void check_reset(const Trial *trial) {
    void *const self = new_instance(trial->subject, RATE);
    run_whole(trial, self);
    ck_assert_int_eq(trial->subject->reset(self), 0);
    expect_pair("reset", run_whole(trial, self), trial->expected, trial->tolerance);
}

static void expect_recovery(const Trial *trial, void *self, Pair in) {
    const Pair out = new_pair(NULL);
    ck_assert_int_eq(run_part(trial, self, in, out, 0, FRAMES), 1);
    for (size_t k = 0; k < CHANNELS; k++)
        expect_close(out.channels[k], (const double[FRAMES]){0}, FRAMES, 0);
    trial->subject->set(self, FEEDBACK, 0.1);
    trial->subject->set(self, FEEDBACK, NAN);
    expect_pair("recovery", run_whole(trial, self), trial->expected, trial->tolerance);
}

static void check_recovery(const Trial *trial) {
    static const double faults[] = {NAN, INFINITY, -INFINITY};
    static const size_t places[] = {0, 700, FRAMES - 1};
    void *const self = new_instance(trial->subject, RATE);
    for (size_t k = 0; k < CHANNELS * COUNT_OF(faults) * COUNT_OF(places); k++) {
        const Pair in = new_pair(&trial->input);
        in.channels[k % CHANNELS][places[k / CHANNELS % COUNT_OF(places)]] =
            faults[k / CHANNELS / COUNT_OF(places)];
        expect_recovery(trial, self, in);
    }
    trial->subject->set(self, FEEDBACK, 1e6);
    expect_recovery(trial, self, trial->input);
}

// Denormal numbers are what would make a tail slow, so none may appear on the way to silence.
static void check_tail(const Trial *trial, bool is_float) {
    void *const self = new_instance(trial->subject, RATE);
    const Pair out = run_whole(trial, self);
    const Pair silence = {{(double[FRAMES]){0}, (double[FRAMES]){0}}};
    size_t denormals = 0;
    for (int block = 0; block < 10; block++) {
        run_part(trial, self, silence, out, 0, FRAMES);
        for (size_t n = 0; n < CHANNELS * FRAMES; n++) {
            const double x = out.channels[n % CHANNELS][n / CHANNELS];
            denormals += (is_float ? fpclassify((float)x) : fpclassify(x)) == FP_SUBNORMAL;
        }
    }
    ck_assert_uint_eq(denormals, 0);
    ck_assert_double_le(fabs(out.channels[0][FRAMES - 1]), is_float ? 1e-35 : 1e-300);
}

// Without the flags that record past exceptions.
static unsigned floating_point_mode(void) {
#ifdef __SSE2__
    return _mm_getcsr() & ~(unsigned)_MM_EXCEPT_MASK;
#else
    volatile double smallest = 0x1p-1022;
    return (unsigned)fegetround() + (smallest / 2 == 0);
#endif
}

static void check_mode(const Trial *trial) {
    ck_assert_int_eq(fesetround(FE_TOWARDZERO), 0);
    const unsigned before = floating_point_mode();
    void *const self = new_instance(trial->subject, RATE);
    run_whole(trial, self);
    ck_assert_uint_eq(floating_point_mode(), before);
    ck_assert_int_eq(run_part(trial, self, new_pair(NULL), new_pair(NULL), 0, FRAMES), 1);
    ck_assert_uint_eq(floating_point_mode(), before);
    fesetround(FE_TONEAREST);
}

START_TEST(process_keeps_its_promises) {
    Random random = {.state = 7};
    const char *const precision = builds[_i].precision;
    Trial trial = {
        load_subject(patch, WORDS("--precision", precision), builds[_i].compiler), builds[_i].tolerance,
        .input = new_pair(&(Pair){{random_signal(&random, FRAMES), random_signal(&random, FRAMES)}})};
    trial.expected = run_whole(&trial, new_instance(trial.subject, RATE));
    const Sound plain = render_text(
        patch, (Setup){FRAMES, .is_plain = true, .inputs = (const double *const *)trial.input.channels});
    expect_pair("the sound", trial.expected, (Pair){{plain.channels[0], plain.channels[1]}}, trial.tolerance);
    check_any_frame_count(&trial, &random);
    check_shared_buffers(&trial);
    check_null_buffers(&trial);
    check_copies(&trial);
    check_reset(&trial);
    check_recovery(&trial);
    check_tail(&trial, strcmp(precision, "float") == 0);
    check_mode(&trial);
}
END_TEST

// The level is finite as a double, and would not be in a float buffer.
START_TEST(float_buffers_never_overflow) {
    write_file("loud.blk", "(patch ((level (.var 1))) (-> (* level (.sin-osc :freq 12k)) (.da)))");
    write_file("main.c", "#include \"loud.c\"\n"
                         "int main(void) {\n"
                         "    static loud patch;\n"
                         "    float samples[2], *out = samples;\n"
                         "    loud_init(&patch, 48000);\n"
                         "    loud_set(&patch, LOUD_PARAM_LEVEL, 3.5e38);\n"
                         "    return loud_process(&patch, 0, &out, 2) != 1 || samples[1] != 0;\n"
                         "}\n");
    RUN_OK(BLOCKC, "export", "loud.blk", "-o", ".");
    RUN_OK("tcc", "-lm", "-run", "main.c");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, process_keeps_its_promises, 0,
                        is_sweeping() ? COUNT_OF(builds) : USUAL_BUILDS);
    tcase_add_test(tests, float_buffers_never_overflow);
}
