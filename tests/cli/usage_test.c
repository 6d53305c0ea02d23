// The command line: help, wrong calls, `check` and `info`.
#include "cli/command.h"
#include "harness/harness.h"

#define LOWPASS                                                                                              \
    "(defpatch lowpass ((r (.var 1k :min 10 :max 100k :unit \"ohm\" :scale 'log :cc 7)) (kick (.trig))\n"    \
    "                   (load (.C 1u)))\n"                                                                   \
    "  (.par (.E (+ kick (.ad)) r) load)\n"                                                                  \
    "  (-> (.voltage load) (.probe \"across\") (.da)))\n"

static const struct {
    const char *words[6], *message;
} wrong_calls[] = {
    {{NULL}, "usage: blockc COMMAND"},
    {{"rendr"}, "did you mean `render`?"},
    {{"a.blk"}, "blockc play a.blk"},
    {{"check"}, "needs a patch file"},
    {{"info", "a.blk", "b.blk"}, "unexpected `b.blk`"},
    {{"render", "a.blk"}, "give -o"},
    {{"build", "a.blk"}, "give -o"},
    {{"export", "a.blk"}, "give -o"},
    {{"render", "a.blk", "-o"}, "-o needs a value"},
    {{"render", "a.blk", "-o", "a.xyz"}, "cannot tell the format"},
    {{"render", "a.blk", "-o", "a.blk"}, "the patch itself"},
    {{"build", "a.blk", "-o", "./a.blk"}, "the patch itself"},
    {{"render", "a.blk", "-o-", "--engin=cc"}, "did you mean --engine?"},
    {{"render", "a.blk", "-o-", "--engine", "gcc"}, "auto, tcc or cc"},
    {{"render", "a.blk", "-o-", "-r", "0"}, "a sample rate"},
    {{"render", "a.blk", "-o-", "-d", "-1"}, "seconds"},
    {{"render", "a.blk", "-o-", "-n", "1.5"}, "a whole number"},
    {{"render", "a.blk", "-o-", "--block", "0"}, "a whole number"},
    {{"render", "a.blk", "-o-", "--set", "r=1,5"}, "NAME=NUMBER"},
    {{"render", "a.blk", "-o-", "--set", "r=nan"}, "NAME=NUMBER"},
    {{"render", "a.blk", "-o-", "--set", "kcik=1"}, "did you mean `kick`?"},
    {{"render", "a.blk", "-o-", "--at", "r=1"}, "SECONDS:NAME=NUMBER"},
    {{"render", "a.blk", "-o-", "--at", "1:r"}, "not a trigger"},
    {{"render", "a.blk", "-o-", "--encoding", "pcm16"}, "the output is CSV"},
    {{"render", "a.blk", "-oa.flac", "--encoding", "double"}, "cannot have --encoding double"},
    {{"export", "a.blk", "-oout", "--io", "int"}, "float or double"},
    {{"help", ".rr"}, "error"},
};

START_TEST(a_wrong_call_has_status_2_and_writes_nothing) {
    write_file("a.blk", LOWPASS);
    const char *const *const words = wrong_calls[_i].words;
    const Outcome outcome = RUN(BLOCKC, words[0], words[1], words[2], words[3], words[4]);
    expect_failure(outcome, 2, wrong_calls[_i].message);
    ck_assert_str_eq(outcome.out, "");
    ck_assert_uint_eq(count_matches("*"), 1);
    ck_assert_str_eq(read_file("a.blk", NULL), LOWPASS);
}
END_TEST

START_TEST(help_covers_commands_and_blocks) {
    expect_contains(RUN_OK(BLOCKC, "--version").out, "blockc 0.");
    const char *const overview = RUN_OK(BLOCKC, "help").out;
    expect_contains(overview, ".sin-osc");
    for (const Command *const *command = commands; *command; command++) {
        expect_contains(overview, (*command)->summary);
        expect_contains(RUN_OK(BLOCKC, (*command)->name, "--help").out, (*command)->summary);
    }
    expect_contains(RUN_OK(BLOCKC, "help", ".delay").out, ":max-length");
}
END_TEST

START_TEST(check_is_silent_or_reports_every_file) {
    write_file("good.blk", LOWPASS);
    write_file("bad.blk", "(patch ()\n  (-> nothing (.da)))");
    const Outcome good = RUN_OK(BLOCKC, "check", "good.blk");
    ck_assert_str_eq(FORMAT("%s%s", good.out, good.err), "");
    const Outcome bad = RUN(BLOCKC, "check", "bad.blk", "good.blk", "absent.blk");
    expect_failure(bad, 1, "bad.blk:2:7: error: ");
    expect_contains(bad.err, "absent.blk");
}
END_TEST

START_TEST(info_describes_the_patch) {
    write_file("a.blk", LOWPASS);
    const char *const text = RUN_OK(BLOCKC, "info", "a.blk", "-r", "44.1k").out;
    static const char *const parts[] = {"patch: lowpass\nrate: 44100 Hz\ninputs: 1\noutputs: 1\n",
                                        "1000 ohm, from 10 to 100000, logarithmic, controller 7",
                                        "kick  trigger",
                                        "across",
                                        "state: ",
                                        "latency: 0 frames",
                                        "load"};
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        expect_contains(text, parts[k]);
}
END_TEST

START_TEST(without_a_device_play_says_so_in_one_line) {
    write_file("a.blk", LOWPASS);
    const Outcome outcome = RUN(BLOCKC, "play", "a.blk");
    expect_failure(outcome, 1, "blockc render");
    ck_assert_str_eq(strchr(outcome.err, '\n'), "\n");
    const Outcome devices = RUN_OK(BLOCKC, "devices");
    expect_contains(devices.out, "no sound devices");
    ck_assert_str_eq(devices.err, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_wrong_call_has_status_2_and_writes_nothing, 0, COUNT_OF(wrong_calls));
    tcase_add_test(tests, help_covers_commands_and_blocks);
    tcase_add_test(tests, check_is_silent_or_reports_every_file);
    tcase_add_test(tests, info_describes_the_patch);
    tcase_add_test(tests, without_a_device_play_says_so_in_one_line);
}
