// Bad input files and failing output: each gets a clear error, and damages nothing.
#include "harness/sound_file.h"
#include "runtime/sound_format.h"

#include <math.h>
#include <poll.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#define THROUGH "(patch () (-> (.ad) (.da)))"
#define NOISE "(patch () (-> (.noise) (.coeff 0.5) (.da)))"
#define OLD "the file that was there"
enum { FRAMES = 20000 };

static SoundFile noise(int format, int channels) {
    const SF_INFO info = {FRAMES, 48000, channels, format, 0, 0};
    return (SoundFile){info, random_signal(&(Random){.state = 1}, (size_t)channels * FRAMES)};
}

static void expect_no_damage(const char *const *words, const char *output, const char *message) {
    write_file(output, OLD);
    const size_t files = count_matches("*");
    expect_failure(run_program(words), 1, message);
    ck_assert_str_eq(read_file(output, NULL), OLD);
    ck_assert_uint_eq(count_matches("*"), files);
}

static void expect_bad_input(const char *path, const char *message) {
    write_file("a.blk", THROUGH);
    expect_no_damage(WORDS(BLOCKC, "render", "a.blk", "-i", path, "-o", "out.wav"), "out.wav", message);
}

START_TEST(bad_inputs_are_named) {
    expect_bad_input("absent.wav", "cannot read absent.wav: No such file");
    expect_bad_input(".", "Is a directory");
    write_file("empty.wav", "");
    expect_bad_input("empty.wav", "empty.wav is empty");
    write_file("text.wav", "These words are not a sound, however many of them there are.");
    expect_bad_input("text.wav", "text.wav is not a sound file");
    write_sound_file("stereo.wav", noise(SF_FORMAT_WAV | SF_FORMAT_PCM_16, 2));
    expect_bad_input("stereo.wav", "has 2 channels, but the patch has 1 input");
    expect_bad_input("stereo.wav", "(/ (+ (.ad 0) (.ad 1)) 2)");
    const SoundFile broken = noise(SF_FORMAT_WAV | SF_FORMAT_FLOAT, 1);
    broken.samples[12000] = NAN;
    write_sound_file("nan.wav", broken);
    expect_bad_input("nan.wav", "not finite at 0.25 s");
}
END_TEST

static const int formats[] = {
    SF_FORMAT_WAV | SF_FORMAT_PCM_16,  SF_FORMAT_WAVEX | SF_FORMAT_FLOAT, SF_FORMAT_AIFF | SF_FORMAT_PCM_24,
    SF_FORMAT_FLAC | SF_FORMAT_PCM_16, SF_FORMAT_AU | SF_FORMAT_PCM_16,   SF_FORMAT_W64 | SF_FORMAT_PCM_16,
    SF_FORMAT_RF64 | SF_FORMAT_PCM_16, SF_FORMAT_CAF | SF_FORMAT_PCM_16,  SF_FORMAT_OGG | SF_FORMAT_VORBIS,
};

static void expect_output_is(const char *path) {
    const SoundFile output = read_sound_file("out.wav");
    ck_assert_int_eq(output.info.frames, FRAMES);
    expect_close(output.samples, read_sound_file(path).samples, FRAMES, 1e-7);
}

START_TEST(a_whole_input_is_read_and_a_truncated_one_refused) {
    write_file("a.blk", THROUGH);
    write_sound_file("whole", noise(formats[_i], 1));
    RUN_OK(BLOCKC, "render", "a.blk", "-i", "whole", "-o", "out.wav");
    expect_output_is("whole");
    size_t size = 0;
    const char *const bytes = read_file("whole", &size);
    const size_t lengths[] = {30, size / 2, size - 100};
    for (size_t k = 0; k < COUNT_OF(lengths); k++) {
        write_bytes("cut", bytes, lengths[k]);
        expect_bad_input("cut", "is truncated");
    }
}
END_TEST

enum { WAV_START_BYTES = 12, WAV_HEADER_BYTES = 44 };

START_TEST(much_metadata_does_not_hide_a_truncation) {
    write_sound_file("plain", noise(SF_FORMAT_WAV | SF_FORMAT_PCM_16, 1));
    size_t size = 0;
    const char *const plain = read_file("plain", &size);
    Text tagged = {.context = test_context()};
    text_append(&tagged, plain, WAV_START_BYTES);
    for (int k = 0; k < 400; k++)
        text_append(&tagged, "JUNK\2\0\0\0ab", 10);
    text_append(&tagged, plain + WAV_START_BYTES, size - WAV_START_BYTES);
    for (size_t k = 0; k < 4; k++)
        tagged.bytes[4 + k] = (char)((tagged.length - 8) >> 8 * k);
    write_file("a.blk", THROUGH);
    write_bytes("whole", tagged.bytes, tagged.length);
    RUN_OK(BLOCKC, "render", "a.blk", "-i", "whole", "-o", "out.wav");
    expect_output_is("plain");
    write_bytes("cut", tagged.bytes, tagged.length - 100);
    expect_bad_input("cut", "truncated");
    expect_error("(patch () (-> (first (read-sound \"cut\")) (.da)))", 1, "cut is truncated");
}
END_TEST

START_TEST(an_unfinished_recording_is_not_called_empty) {
    write_sound_file("a.wav", noise(SF_FORMAT_WAV | SF_FORMAT_PCM_16, 1));
    size_t size = 0;
    char *const bytes = read_file("a.wav", &size);
    memset(bytes + WAV_HEADER_BYTES - 4, 0, 4);
    write_bytes("a.wav", bytes, size);
    expect_bad_input("a.wav", "never finished");
}
END_TEST

START_TEST(a_wav_that_has_outgrown_its_header_is_refused) {
    write_sound_file("a.wav", noise(SF_FORMAT_WAV | SF_FORMAT_PCM_16, 1));
    ck_assert_int_eq(truncate("a.wav", (off_t)5 << 30), 0); // a hole, which takes no room
    expect_bad_input("a.wav", "over 4 GB");
}
END_TEST

static Outcome render_from_pipe(const char *path) {
    write_file("a.blk", THROUGH);
    return RUN("sh", "-c", "cat \"$1\" | \"$0\" render a.blk -i - -o out.wav", BLOCKC, path);
}

START_TEST(every_format_comes_through_a_pipe) {
    write_sound_file("whole", noise(formats[_i], 1));
    expect_failure(render_from_pipe("whole"), 0, "");
    expect_output_is("whole");
}
END_TEST

// Where a header holds the length, and what a program that cannot go back leaves there.
static const struct {
    int format;
    size_t offset;
    char filler;
} streams[] = {{SF_FORMAT_WAV, 40, '\xFF'}, {SF_FORMAT_AU, 8, '\xFF'}, {SF_FORMAT_FLAC, 22, 0}};

START_TEST(a_stream_need_not_tell_its_length) {
    write_sound_file("whole", noise(streams[_i].format | SF_FORMAT_PCM_16, 1));
    size_t size = 0;
    char *const bytes = read_file("whole", &size);
    memset(bytes + streams[_i].offset, streams[_i].filler, 4);
    write_bytes("stream", bytes, size);
    expect_failure(render_from_pipe("stream"), 0, "");
    expect_output_is("whole");
}
END_TEST

// Silent frames of MPEG-1 layer III, mono at 48 kHz, behind an ID3 tag. The first has 32 kbit/s, or 320.
static void write_bare_mp3(const char *path, size_t frames, bool starts_large) {
    enum { TAG_BYTES = 10 + 256, SMALL = 96, LARGE = 960 };
    char *const bytes = NEW_ARRAY(test_context(), char, TAG_BYTES + frames * LARGE);
    memcpy(bytes, "ID3\3\0\0\0\0\2", sizeof "ID3\3\0\0\0\0\2");
    size_t size = TAG_BYTES;
    for (size_t k = 0; k < frames; k++) {
        const bool is_large = starts_large && k == 0;
        memcpy(bytes + size, is_large ? "\xFF\xFB\xE4\xC0" : "\xFF\xFB\x14\xC0", 5);
        size += is_large ? LARGE : SMALL;
    }
    write_bytes(path, bytes, size);
}

START_TEST(an_mp3_that_does_not_tell_its_length_is_read_whole_or_refused) {
    write_bare_mp3("even.mp3", 100, false);
    expect_failure(render_from_pipe("even.mp3"), 0, "");
    ck_assert_int_eq(read_sound_file("out.wav").info.frames, 100 * 1152);
    write_bare_mp3("uneven.mp3", 100, true);
    expect_bad_input("uneven.mp3", "varying bit rate");
}
END_TEST

START_TEST(messages_stay_out_of_the_file_when_standard_error_is_closed) {
    write_file("a.blk", THROUGH);
    RUN_OK("sh", "-c", "\"$0\" render a.blk -n 1 -o out.csv 2>&-", BLOCKC);
    ck_assert_str_eq(read_file("out.csv", NULL), "out0\n0\n");
}
END_TEST

START_TEST(a_rate_that_a_format_lacks_is_named) {
    write_file("a.blk", NOISE);
    expect_no_damage(WORDS(BLOCKC, "render", "a.blk", "-o", "a.ogg", "-r", "200001"), "a.ogg", "200000 Hz");
    expect_no_damage(WORDS(BLOCKC, "render", "a.blk", "-o", "a.opus", "-r", "44100"), "a.opus", "44100 Hz");
    RUN_OK(BLOCKC, "render", "a.blk", "-o", "a.ogg", "-r", "200000", "-n", "10");
}
END_TEST

START_TEST(the_input_is_never_the_output) {
    write_file("a.blk", THROUGH);
    write_sound_file("in.wav", noise(SF_FORMAT_WAV | SF_FORMAT_PCM_16, 1));
    ck_assert_int_eq(symlink("in.wav", "link.wav"), 0);
    expect_failure(RUN(BLOCKC, "render", "a.blk", "-i", "in.wav", "-o", "link.wav"), 2, "the input too");
}
END_TEST

static const struct {
    const char *table, *words[5];
} overwriters[] = {
    {"table.csv", {"render", "-o", "./table.csv"}},
    {"table.svg", {"render", "--plot", "./table.svg"}},
    {"table.csv", {"response", "-o", "./table.csv"}},
    {"table.csv", {"modes", "-o", "./table.csv"}},
    {"table.dot", {"graph", "-o", "./table.dot"}},
    {"table", {"build", "-o", "./table"}},
    {"a.h", {"export", "-o", "."}},
    {"table.d", {"export", "-o", "out", "--depfile", "./table.d"}},
};

START_TEST(no_command_replaces_a_file_that_the_patch_reads) {
    const char *const table = overwriters[_i].table;
    const char *const *const words = overwriters[_i].words;
    write_file(table, "0.5\n");
    write_file("a.blk", FORMAT("(patch () (-> (* (.ad) (first (first (read-table \"%s\")))) (.da)))", table));
    expect_failure(RUN(BLOCKC, words[0], "a.blk", words[1], words[2], words[3], words[4]), 1,
                   FORMAT("the patch reads ./%s", table));
    ck_assert_str_eq(read_file(table, NULL), "0.5\n");
}
END_TEST

START_TEST(an_unstable_patch_fails_and_names_the_time) {
    write_file("a.blk", "(patch ((x (.var 1))) (-> (/ 1 x) (.da)))");
    expect_no_damage(WORDS(BLOCKC, "render", "a.blk", "-o", "out.csv", "--at", "0.5:x=0", "--block", "1"),
                     "out.csv", "finite at 0.5 s");
}
END_TEST

static const char *const outputs[] = {"out.wav", "out.flac", "out.ogg", "out.csv"};

// A limit on the size of files fails a write just as a full disk does.
START_TEST(a_write_that_fails_midway_keeps_the_old_file) {
    write_file("a.blk", NOISE);
    expect_no_damage(WORDS("prlimit", "--fsize=20000", BLOCKC, "render", "a.blk", "-o", outputs[_i]),
                     outputs[_i], "File too large");
}
END_TEST

START_TEST(a_full_disk_is_reported) {
    write_file("a.blk", NOISE);
    ck_assert_int_eq(symlink("/dev/full", outputs[_i]), 0);
    expect_failure(RUN(BLOCKC, "render", "a.blk", "-o", outputs[_i], "-n", "10"), 1, "No space left");
}
END_TEST

START_TEST(an_export_is_written_whole_or_not_at_all) {
    write_file("a.blk", NOISE);
    ck_assert_int_eq(mkdir("a.h", 0700), 0);
    expect_no_damage(WORDS(BLOCKC, "export", "a.blk", "-o", "."), "a.c", "a.h");
    expect_failure(RUN("prlimit", "--fsize=1000", BLOCKC, "export", "a.blk", "-o", "new/folder"), 1,
                   "File too large");
    ck_assert(!file_exists("new"));
}
END_TEST

START_TEST(an_interrupted_render_leaves_nothing) {
    write_file("a.blk", NOISE);
    const Child child = start_program(WORDS(BLOCKC, "render", "a.blk", "-o", "out.csv", "-d", "10000"));
    while (count_matches("*") == 1)
        poll(NULL, 0, 1);
    kill(child.id, SIGTERM);
    ck_assert_int_eq(finish_program(child).status, 128 + SIGTERM);
    ck_assert_uint_eq(count_matches("*"), 1);
}
END_TEST

START_TEST(replacing_a_file_keeps_its_link_and_permissions) {
    write_file("a.blk", NOISE);
    write_file("real.csv", OLD);
    ck_assert(chmod("real.csv", 0640) == 0 && symlink("real.csv", "link.csv") == 0);
    RUN_OK(BLOCKC, "render", "a.blk", "-o", "link.csv", "-n", "0");
    ck_assert_str_eq(read_file("real.csv", NULL), "out0\n");
    struct stat status;
    ck_assert(stat("real.csv", &status) == 0 && (status.st_mode & 0777) == 0640);
}
END_TEST

START_TEST(past_four_gigabytes_wav_becomes_rf64_and_aiff_is_refused) {
    SF_INFO info;
    ck_assert(sound_format_choose(&(SoundFormat){"a.wav", ENCODING_DEFAULT, 48000, 2, 536000000}, &info));
    ck_assert_int_eq(info.format, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    ck_assert(sound_format_choose(&(SoundFormat){"a.wav", ENCODING_DEFAULT, 48000, 2, 537000000}, &info));
    ck_assert_int_eq(info.format, SF_FORMAT_RF64 | SF_FORMAT_FLOAT);
    write_file("a.blk", NOISE);
    expect_no_damage(WORDS(BLOCKC, "render", "a.blk", "-o", "out.aiff", "-d", "40000"), "out.aiff", "4 GB");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, bad_inputs_are_named);
    tcase_add_loop_test(tests, a_whole_input_is_read_and_a_truncated_one_refused, 0, COUNT_OF(formats));
    tcase_add_test(tests, much_metadata_does_not_hide_a_truncation);
    tcase_add_test(tests, an_unfinished_recording_is_not_called_empty);
    tcase_add_test(tests, a_wav_that_has_outgrown_its_header_is_refused);
    tcase_add_loop_test(tests, every_format_comes_through_a_pipe, 0, COUNT_OF(formats));
    tcase_add_loop_test(tests, a_stream_need_not_tell_its_length, 0, COUNT_OF(streams));
    tcase_add_test(tests, an_mp3_that_does_not_tell_its_length_is_read_whole_or_refused);
    tcase_add_test(tests, messages_stay_out_of_the_file_when_standard_error_is_closed);
    tcase_add_test(tests, a_rate_that_a_format_lacks_is_named);
    tcase_add_test(tests, the_input_is_never_the_output);
    tcase_add_loop_test(tests, no_command_replaces_a_file_that_the_patch_reads, 0, COUNT_OF(overwriters));
    tcase_add_test(tests, an_unstable_patch_fails_and_names_the_time);
    tcase_add_loop_test(tests, a_write_that_fails_midway_keeps_the_old_file, 0, COUNT_OF(outputs));
    tcase_add_loop_test(tests, a_full_disk_is_reported, 0, COUNT_OF(outputs));
    tcase_add_test(tests, an_export_is_written_whole_or_not_at_all);
    tcase_add_test(tests, an_interrupted_render_leaves_nothing);
    tcase_add_test(tests, replacing_a_file_keeps_its_link_and_permissions);
    tcase_add_test(tests, past_four_gigabytes_wav_becomes_rf64_and_aiff_is_refused);
}
