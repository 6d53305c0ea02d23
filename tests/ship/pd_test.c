// `export --target pd`, in Pure Data itself.
#include "plugin.h"

enum { PD_BLOCK = 64 };

// Box 0 is the object, between the arrays a and b and the arrays c and d. Messages sent to `object` reach it.
static const char canvas[] =
    "#N canvas 0 0 400 400 12;\n"
    "#X obj 0 0 %s;\n"
    "#X obj 0 0 r object;\n"
    "#X obj 0 0 tabplay~ a;\n#X obj 0 0 tabplay~ b;\n"
    "#X obj 0 0 tabwrite~ c;\n#X obj 0 0 tabwrite~ d;\n"
    "#X obj 0 0 r start;\n"
    "#X obj 0 0 r files;\n#X obj 0 0 soundfiler;\n"
    "#X obj 0 0 loadbang;\n#X msg 0 0 read score.txt \\, bang;\n#X obj 0 0 qlist;\n"
    "#X obj 0 0 table a 2048;\n#X obj 0 0 table b 2048;\n"
    "#X obj 0 0 table c 2048;\n#X obj 0 0 table d 2048;\n"
    "#X connect 1 0 0 0;\n#X connect 7 0 8 0;\n"
    "#X connect 6 0 2 0;\n#X connect 6 0 3 0;\n#X connect 6 0 4 0;\n#X connect 6 0 5 0;\n"
    "#X connect 9 0 10 0;\n#X connect 10 0 11 0;\n#X connect 0 0 4 0;\n%s";
static const char stereo_cords[] = "#X connect 2 0 0 0;\n#X connect 3 0 0 1;\n#X connect 0 1 5 0;\n";

typedef struct Cue {
    int block; // it comes just before this one
    const char *words;
} Cue;

// Pd ends with status 0 whatever happens, so what it prints is what counts.
static const char *run_pd(const char *path, const char *rate, const char *message) {
    return RUN_OK("pd", "-nogui", "-batch", "-noaudio", "-nomidi", "-noprefs", "-stderr", "-r", rate, "-path",
                  "built", "-open", path, "-send", message)
        .err;
}

// Leaves the sound in out.wav, and returns what Pd printed before it wrote that. Each cue is timed for the
// middle of its block.
static const char *perform(const char *object, bool is_stereo, const Cue *cues) {
    Text score = {.context = test_context()};
    text_add(&score, "files read in.wav a b;\nstart bang;\n");
    double now = 0;
    for (; cues->words; cues++) {
        const double time = 1000 * (cues->block + 0.5) * PD_BLOCK / RATE;
        text_printf(&score, "%g object %s;\n", time - now, cues->words);
        now = time;
    }
    text_printf(&score, "100 files write -bytes 4 out.wav %s;\npd quit;\n", is_stereo ? "c d" : "c");
    write_file("score.txt", text_string(&score));
    write_file("test.pd", FORMAT(canvas, object, is_stereo ? stereo_cords : ""));
    char *const report = (char *)run_pd("./test.pd", FORMAT("%d", RATE), "pd dsp 1");
    expect_contains(report, "out.wav: biggest amplitude");
    *strstr(report, "out.wav: biggest amplitude") = '\0';
    return report;
}

static void check_complaints(void) {
    const Cue cues[] = {{0, "drive"}, {0, "volume 1"}, {2, "drive 7"}, {2, "print"}, {0}};
    const char *const report = perform("effect~ bogus 1", true, cues);
    expect_contains(report, "from argument 1 on");
    expect_contains(report, "'drive' takes one number");
    expect_contains(report, "cannot use this 'volume' message");
    expect_contains(report, "drive 7");
    write_file("fast.pd", "#N canvas 0 0 400 400 12;\n#X obj 0 0 effect~;\n");
    expect_contains(run_pd("./fast.pd", "384000", "pd dsp 1; pd quit"), "cannot run at 384000 Hz");
}

START_TEST(an_effect_gives_what_render_gives) {
    build_plugin(EFFECT, "pd");
    write_noise();
    const Cue cues[] = {{2, "bang"}, {5, "DRIVE 50"}, {9, "set out\\ level 2"}, {12, "hit 0.5"}, {0}};
    ck_assert_str_eq(perform("effect~ drive 9", true, cues), "");
    const Outcome render = RUN_OK(BLOCKC, "render", "patch.blk", "-i", "in.wav", "-o", "-", "--set",
                                  "drive=9", "--at", "128/44100:hit", "--at", "320/44100:drive=20", "--at",
                                  "576/44100:out level=2", "--at", "768/44100:hit=0.5");
    expect_sound_file("out.wav", parse_csv(render.out));
    ck_assert_str_eq(run_pd("built/effect~-help.pd", "48000", "pd quit"), "");
    check_complaints();
}
END_TEST

START_TEST(an_instrument_takes_notes) {
    build_plugin(INSTRUMENT, "pd");
    write_noise();
    const Cue cues[] = {{0, "note 60 100"},
                        {2, "list 67 50 1"},
                        {3, "ctl 90 7"},
                        {8, "note 60 0"},
                        {10, "bend 12288"},
                        {20, "midi 176 123 0"},
                        {0}};
    const Message messages[] = {{0, {0x90, 60, 100}},
                                {128, {0x90, 67, 50}},
                                {192, {0xb0, 7, 90}},
                                {512, {0x80, 60, 0}},
                                {640, {0xe0, 0, 96}},
                                {1280, {0xb0, 123, 0}},
                                {0}};
    ck_assert_str_eq(perform("instrument~", false, cues), "");
    expect_sound_file("out.wav", render_text(INSTRUMENT, (Setup){FRAMES, RATE, .messages = messages}));
    ck_assert_str_eq(run_pd("built/instrument~-help.pd", "48000", "pd quit"), "");
}
END_TEST

// A stray semicolon would shift the numbers of the boxes, and Pd would complain of the cords.
START_TEST(names_stay_text_in_the_help_patch) {
    write_file("a.blk", "(patch () (-> (.var 1 :name \"a; #X b, $1\" :unit \"\\\\;\n\") (.da))\n"
                        "  (-> (.var 1 :name \"c d\") (.da)))");
    RUN_OK(BLOCKC, "export", "a.blk", "-o", ".", "--target", "pd");
    write_file("a~.pd", "#N canvas 0 0 9 9 12;\n#X obj 0 0 inlet;\n#X obj 0 0 outlet~;\n");
    expect_contains(read_file("a~-help.pd", NULL), "set 0 \\$1;");
    expect_contains(read_file("a~-help.pd", NULL), "set c\\ d \\$1;");
    ck_assert_str_eq(run_pd("./a~-help.pd", "48000", "pd quit"), "");
    expect_contains(RUN_OK(BLOCKC, "export", "a.blk", "-o", ".", "--target", "pd", "--name", "noise").err,
                    "[noise~] of its own");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, an_effect_gives_what_render_gives);
    tcase_add_test(tests, an_instrument_takes_notes);
    tcase_add_test(tests, names_stay_text_in_the_help_patch);
}
