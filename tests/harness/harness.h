// What every test includes. A test file holds Check tests and defines add_tests; the harness has `main`.
//
// Each test runs in a process of its own, inside an empty folder that is removed afterwards. Whatever the
// harness returns lasts until the test ends and is not freed by the caller. Anything that goes wrong in a
// helper fails the test.
#ifndef BLOCKC_TESTS_HARNESS_H
#define BLOCKC_TESTS_HARNESS_H

#include "runtime/patch.h"
#include "support/context.h"
#include "support/text.h"

#include <check.h>
#include <stdint.h>

#undef fail // Check's old macro would hide the compiler's function

// As Check's own, whose pointer to the test is a mutable global.
#undef START_TEST
#define START_TEST(name)                                                                                     \
    static void name##_fn(int _i);                                                                           \
    static const TTest *const name = &(const TTest){#name, name##_fn, __FILE__, __LINE__};                   \
    static void name##_fn(int _i CK_ATTRIBUTE_UNUSED)

void add_tests(TCase *tests);

// How long to wait for what should take a moment. It only ends hangs, so it suits the busiest machine.
enum { PATIENCE_SECONDS = 120 };
// Whether BLOCKC_SWEEP is set, which asks for the long form of a test: every note, every rate, many seeds.
bool is_sweeping(void);

// ---- Memory and files

// An arena for the running test.
Context *test_context(void);
#define FORMAT(...) format_string(test_context(), __VA_ARGS__)
double *new_zeros(size_t count);

// The absolute path of the folder that the test starts in.
const char *test_folder(void);
void write_file(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t size);
// NUL-terminated. `size` may be NULL.
char *read_file(const char *path, size_t *size);
bool file_exists(const char *path);
// How many paths match a shell pattern; hidden files do too. It may be called from add_tests.
size_t count_matches(const char *pattern);
// One of those paths, in alphabetical order.
const char *nth_match(const char *pattern, size_t index);

// ---- Patches, compiled and run in the test's own process

typedef struct Change {
    const char *name;
    double value;
    size_t frame;    // it is set just before this frame
    bool is_initial; // instead: before the reset, like --set
} Change;

typedef struct Message {
    size_t frame; // it arrives just before this frame
    unsigned char bytes[3];
} Message;

// Zero stands for the default in every field but `frames`.
typedef struct Setup {
    size_t frames;
    double rate;                 // 48000
    size_t block;                // frames per call: 256
    bool uses_cc;                // the system's compiler in place of tcc
    bool is_plain;               // -O0
    bool has_free_rate;          // compiled as `export` does, with the rate left to `init`
    bool is_single_precision;    // --precision float
    const double *const *inputs; // `frames` values for each input; NULL, or a NULL channel, is silence
    const Change *changes;       // ends with a null name. No trigger fires unless it is listed
    const Message *messages;     // MIDI; ends with a status byte of 0
} Setup;

typedef struct Sound {
    size_t channel_count, frames;
    double **channels; // the outputs, then the probes
    long unconverged;  // frames whose iteration gave up
    int latency;
    const char *warnings; // the compiler's, or ""
} Sound;

// Example: `render_text("(patch () (-> 1 (.da)))", (Setup){.frames = 8}).channels[0][7]`.
Sound render_text(const char *text, Setup setup);
Sound render_path(const char *path, Setup setup);
// For a patch that is already loaded. Here `rate` and `block` have no defaults.
Sound run_patch(const Patch *patch, const Setup *setup);

// Fails unless compiling `text` gives an error on `line` (0 for any) that holds `words`, in any letter case,
// outside the excerpt of the source. Returns the whole message.
const char *expect_error(const char *text, size_t line, const char *words);
// The line that the first error in `message` points at, or 0.
size_t error_line(const char *message);
// `message` without the lines of source that it quotes.
const char *without_excerpts(const char *message);

// Fails unless each value is within `tolerance` times the peak of `expected`.
void expect_close(const double *actual, const double *expected, size_t count, double tolerance);

// Where expect_close would fail, or NULL.
const char *first_difference(const double *actual, const double *expected, size_t count, double tolerance);

// ---- Measures

// The largest magnitude.
double peak_of(const double *samples, size_t count);
double cents_between(double hz, double reference);
size_t occurrences(const char *text, const char *part);

// ---- Other programs. They find no sound device and no JACK server, unless the test sets one up.

#define BLOCKC BUILD_DIR "/blockc"

typedef struct Outcome {
    int status; // the exit status, or 128 plus the signal
    const char *out, *err;
} Outcome;

// Starts a program without a shell and with empty input, and waits for it. `words` ends with NULL.
Outcome run_program(const char *const *words);
// As run_program, but any status other than 0 fails the test.
Outcome run_successfully(const char *const *words);
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define RUN(...) run_program(WORDS(__VA_ARGS__))
#define RUN_OK(...) run_successfully(WORDS(__VA_ARGS__))

// The two halves of run_program, for acting on a program while it runs.
typedef struct Child {
    int id;
    const char *out_path, *err_path;
} Child;
Child start_program(const char *const *words);
// With the descriptor `input` as its standard input.
Child start_program_reading(const char *const *words, int input);
Outcome finish_program(Child child);

void expect_contains(const char *text, const char *part);
// Fails unless the program ended with `status`, and its standard error holds `words`.
void expect_failure(Outcome outcome, int status, const char *words);
// What `blockc info` says of the text of a patch.
const char *info_of(const char *patch);
// The columns of what `render` writes as CSV.
Sound parse_csv(const char *text);

// ---- Random numbers that repeat: `Random random = {.state = seed}`

typedef struct Random {
    uint64_t state;
} Random;

size_t random_below(Random *random, size_t bound);
double random_between(Random *random, double low, double high);
// Even on a logarithmic scale, as for component values.
double random_log_between(Random *random, double low, double high);
// `count` values between -1 and 1.
double *random_signal(Random *random, size_t count);

#endif
