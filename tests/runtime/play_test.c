// `play` and a built executable, through a real PortAudio stream.
#include "harness/sound_file.h"
#include "speaker.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>

#define PLAY BLOCKC, "play", "a.blk", "-r", "48000", "--midi-in", "none"
#define RINGING                                                                                              \
    "(patch ((r (.var 10)) (c (.C 1u)))\n"                                                                   \
    "  (.ser (.E (* 0.1 (.noise)) r) (.L 10m) c) (-> (.voltage c) (.da)))"
#define KNOBS                                                                                                \
    "(patch ((level (.var 0.25 :name \"out level\")) (hit (.trig 0.5)))\n"                                   \
    "  (-> level (.da 0)) (-> hit (.da 1)))"
enum { FRAMES = 30000 };

// PortAudio may put silence first. The patches here start with a sample that is not 0.
static size_t first_sound(const Speaker *speaker) {
    size_t start = 0;
    while (start < speaker->heard.count && speaker->heard.items[start].left == 0)
        start++;
    return start;
}

static void expect_heard(const Speaker *speaker, const double *expected, size_t frames) {
    ck_assert_msg(speaker->outcome.status == 0, "%s", speaker->outcome.err);
    const size_t start = first_sound(speaker);
    ck_assert_uint_ge(speaker->heard.count, start + frames);
    for (size_t k = 0; start + k < speaker->heard.count; k++) {
        const Frame frame = speaker->heard.items[start + k];
        const double wanted = k < frames ? expected[k] : 0;
        if (fabs(frame.left - wanted) > 1e-7 || frame.right != frame.left)
            ck_abort_msg("frame %zu is %.9g and %.9g, not %.9g", k, frame.left, frame.right, wanted);
    }
}

START_TEST(play_and_a_built_program_give_the_samples_of_render) {
    write_file("a.blk", RINGING);
    RUN_OK(BLOCKC, "render", "a.blk", "-n", "30000", "--at", "0.1:r=100", "-o", "a.wav");
    if (_i)
        RUN_OK(BLOCKC, "build", "a.blk", "-o", "a");
    Speaker speaker = speaker_start(_i ? WORDS("./a", "-r", "48000", "-n", "30000", "--at", "0.1:r=100")
                                       : WORDS(PLAY, "-n", "30000", "--at", "0.1:r=100"));
    speaker_finish(&speaker);
    expect_heard(&speaker, read_sound_file("a.wav").samples, FRAMES);
    ck_assert_str_eq(speaker.outcome.err, "");
}
END_TEST

START_TEST(the_input_comes_from_the_device_or_a_file) {
    write_file("a.blk", "(patch () (-> (.ad) (.fir :coeffs '(0.5 0.25)) (.da)))");
    double *const input = random_signal(&(Random){.state = 3}, 2 * FRAMES);
    float *const floats = NEW_ARRAY(test_context(), float, 2 * FRAMES);
    double *const expected = new_zeros(2 * FRAMES);
    for (size_t k = 0; k < 2 * FRAMES; k++) {
        floats[k] = (float)input[k];
        expected[k] = 0.5 * floats[k] + (k ? 0.25 * floats[k - 1] : 0);
    }
    if (_i)
        write_sound_file("in.wav",
                         (SoundFile){{FRAMES, 48000, 1, SF_FORMAT_WAV | SF_FORMAT_FLOAT, 0, 0}, input});
    else
        write_bytes("microphone.raw", floats, 2 * FRAMES * sizeof *floats);
    Speaker speaker =
        speaker_start(_i ? WORDS(PLAY, "-n", "30000", "-i", "in.wav") : WORDS(PLAY, "-n", "30000"));
    speaker_finish(&speaker);
    expect_heard(&speaker, expected, FRAMES);
}
END_TEST

// The list of what the process has mapped shows when the optimised code has been loaded.
START_TEST(the_move_to_optimised_code_leaves_no_trace) {
    write_file("a.blk", RINGING);
    Speaker speaker = speaker_start(WORDS(PLAY));
    const char *const maps = FORMAT("/proc/%d/maps", speaker.child.id);
    while (RUN("grep", "-q", "/patch.so", maps).status != 0)
        speaker_listen(&speaker);
    for (int k = 0; k < 100; k++)
        speaker_listen(&speaker);
    const size_t frames = speaker.heard.count - first_sound(&speaker);
    kill(speaker.child.id, SIGTERM);
    speaker_finish(&speaker);
    speaker.heard.count = first_sound(&speaker) + frames;
    expect_heard(&speaker, render_text(RINGING, (Setup){.frames = frames}).channels[0], frames);
}
END_TEST

// Too much for any core on tcc: each frame takes 60,000 steps of a filter.
START_TEST(a_patch_too_heavy_for_tcc_waits_for_the_compiler) {
    write_file("a.blk", "(defparameter taps (loop for k from 1 to 60000 collect (/ 0.01 k)))\n"
                        "(patch () (-> (+ 2 (.noise)) (.fir :coeffs taps) (.da)))");
    if (_i)
        setenv("CC", "false", 1);
    Speaker speaker = speaker_start(WORDS(BLOCKC, "play", "a.blk", "-r", "48000", "-n", "500"));
    speaker_finish(&speaker);
    expect_failure(speaker.outcome, 0, "waits for the C compiler");
    ck_assert_int_eq(strstr(speaker.outcome.err, "may drop out") != NULL, _i);
    expect_heard(&speaker, render_path("a.blk", (Setup){.frames = 500}).channels[0], 500);
}
END_TEST

static size_t count_hits(const Speaker *speaker, float height) {
    size_t count = 0;
    for (size_t k = 0; k < speaker->heard.count; k++)
        count += speaker->heard.items[k].right == height;
    return count;
}

START_TEST(lines_set_parameters_and_an_interrupt_fades_out) {
    write_file("a.blk", KNOBS);
    Speaker speaker = speaker_start(WORDS(PLAY));
    speaker_await_level(&speaker, 0.25F);
    speaker_type(&speaker, "hit\nhat 1\nout level much\nOut Level  750m\r\n");
    speaker_await_level(&speaker, 0.75F);
    for (int k = 0; k < 3000; k++)
        speaker_type(&speaker, k % 2 ? "out level = 0.1\n" : "out level\t0.2\n");
    speaker_type(&speaker, "hit 0.125\nout level 0.5\n");
    speaker_await_level(&speaker, 0.5F);
    const size_t before = speaker.heard.count;
    kill(speaker.child.id, SIGINT);
    speaker_finish(&speaker);
    expect_failure(speaker.outcome, 0, "did you mean `hit`?");
    ck_assert(count_hits(&speaker, 0.5F) == 1 && count_hits(&speaker, 0.125F) == 1);
    ck_assert_double_lt(speaker_largest_step(&speaker, before), 0.5 / 2000);
    ck_assert_float_eq(speaker.heard.items[speaker.heard.count - 1].left, 0);
}
END_TEST

START_TEST(nothing_over_full_scale_or_not_finite_reaches_the_device) {
    write_file("a.blk", "(patch ((x (.var 0.25))) (-> (/ 1 x) (.da)))");
    Speaker speaker = speaker_start(WORDS(PLAY, "-d", "0.3", "--at", "0.1:x=0", "--at", "0.2:x=2"));
    speaker_finish(&speaker);
    expect_failure(speaker.outcome, 0, "stopped being finite");
    expect_contains(speaker.outcome.err, "clipped");
    double expected[14400];
    for (size_t k = 0; k < COUNT_OF(expected); k++)
        expected[k] = k < 4800 ? 1 : k < 9600 ? 0 : 0.5;
    expect_heard(&speaker, expected, COUNT_OF(expected));
}
END_TEST

START_TEST(devices_are_listed_and_chosen) {
    write_file("a.blk", KNOBS);
    speaker_plug_in();
    expect_contains(RUN_OK(BLOCKC, "devices").out, "default (ALSA), default input, default output");
    expect_failure(RUN(PLAY, "--device", "7"), 1, "no output device `7`");
    expect_failure(RUN(BLOCKC, "play", "a.blk", "--midi-in", "no such keyboard"), 1, "no MIDI source");
    RUN_OK(PLAY, "--device", "DEF", "-n", "10");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, play_and_a_built_program_give_the_samples_of_render, 0, 2);
    tcase_add_loop_test(tests, the_input_comes_from_the_device_or_a_file, 0, 2);
    tcase_add_test(tests, the_move_to_optimised_code_leaves_no_trace);
    tcase_add_loop_test(tests, a_patch_too_heavy_for_tcc_waits_for_the_compiler, 0, 2);
    tcase_add_test(tests, lines_set_parameters_and_an_interrupt_fades_out);
    tcase_add_test(tests, nothing_over_full_scale_or_not_finite_reaches_the_device);
    tcase_add_test(tests, devices_are_listed_and_chosen);
}
