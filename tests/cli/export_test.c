// `blockc export`, `blockc build`, and the installed program.
#include "harness/harness.h"

#define LOWPASS                                                                                              \
    "(defpatch low-pass ((r (.var 1k :min 10 :max 100k)) (c (.C 1u)))\n"                                     \
    "  (.par (.E (.ad) r) c) (-> (.voltage c) (.probe \"v\") (.da)))"
#define ECHO "(patch ((hit (.trig))) (-> hit (.delay :time 1m) (.da)))"

// Valid as C and as C++. It prints the echo's output after the filter.
static const char two_patches[] =
    "#include \"out/echo.h\"\n"
    "#include \"out/low_pass.h\"\n"
    "#include <stdio.h>\n"
    "int main(void) {\n"
    "    static echo source;\n"
    "    static low_pass filter;\n"
    "    double samples[100], *out = samples;\n"
    "    const double *in = samples;\n"
    "    if (!echo_init(&source, 96000) || echo_init(&source, 8000) || low_pass_init(&filter, 8000)) return "
    "1;\n"
    "    low_pass_set(&filter, LOW_PASS_PARAM_R, 470);\n"
    "    echo_set(&source, ECHO_PARAM_HIT, 1);\n"
    "    if (echo_process(&source, 0, &out, 100) || low_pass_process(&filter, &in, &out, 100)) return 2;\n"
    "    puts(low_pass_params[0].name);\n"
    "    for (int k = 0; k < 100; k++) printf(\"%.17g\\n\", samples[k]);\n"
    "    return LOW_PASS_OUTPUTS - 1;\n"
    "}\n";

// The bilinear transform of 1 / (1 + sRC), struck 8 frames in.
static const double *filtered_echo(void) {
    double *const expected = new_zeros(100);
    const double k = 2 * 8000 * 470 * 1e-6;
    for (int n = 8; n < 100; n++)
        expected[n] = ((n == 8 || n == 9) - (1 - k) * expected[n - 1]) / (1 + k);
    return expected;
}

static const char *const compilers[][3] = {{"cc", "c", "-std=c99"}, {"c++", "c++", "-std=c++11"}};

START_TEST(two_exports_link_into_one_program) {
    write_file("filter.blk", LOWPASS);
    write_file("echo.blk", ECHO);
    write_file("main.c", two_patches);
    expect_contains(RUN_OK(BLOCKC, "export", "filter.blk", "-o", "out", "--io", "double").out, "bytes");
    RUN_OK(BLOCKC, "export", "echo.blk", "-o", "out/", "--io", "double", "--max-rate", "48k");
    const char *const *const compiler = compilers[_i];
    RUN_OK(compiler[0], "-x", compiler[1], compiler[2], "-O2", "-Wall", "-Wextra", "-pedantic", "-Werror",
           "main.c", "out/echo.c", "out/low_pass.c", "-lm");
    expect_close(parse_csv(RUN_OK("./a.out").out).channels[0], filtered_echo(), 100, 1e-12);
}
END_TEST

START_TEST(an_export_is_named_safely_and_always_the_same) {
    write_file("2 echoes.blk", ECHO);
    RUN_OK(BLOCKC, "export", "2 echoes.blk", "-o", "first");
    ck_assert_uint_eq(count_matches("first/[a-zA-Z_]*2_echoes.[ch]"), 2);
    RUN_OK(BLOCKC, "export", "2 echoes.blk", "-o", "a", "--name", "echo");
    RUN_OK(BLOCKC, "export", FORMAT("%s/2 echoes.blk", test_folder()), "-o", "b", "--name", "echo");
    ck_assert(strcmp(read_file("a/echo.c", NULL), read_file("b/echo.c", NULL)) == 0);
    expect_contains(read_file("a/echo.h", NULL), "typedef float echo_sample;");
}
END_TEST

START_TEST(a_built_program_renders_as_blockc_does) {
    write_file("a.blk", LOWPASS);
    RUN_OK(BLOCKC, "build", "a.blk", "-o", "filter");
    const char *const input = SOURCE_DIR "/tests/cases/input.wav";
    const Sound built = parse_csv(RUN_OK("./filter", "-i", input, "--at", "1ms:r=47", "-o", "-").out);
    const Sound rendered =
        parse_csv(RUN_OK(BLOCKC, "render", "a.blk", "-i", input, "--at", "1ms:r=47", "-o", "-").out);
    ck_assert(built.frames == rendered.frames && built.channel_count == 2);
    expect_close(built.channels[1], rendered.channels[1], built.frames, 1e-9);
    expect_contains(RUN_OK("./filter", "--help").out, "1000, from 10 to 100000");
    expect_failure(RUN("./filter"), 1, "./filter -o out.wav");
    expect_failure(RUN("./filter", "--bogus"), 2, "no option --bogus");
    expect_failure(RUN("./filter", "-o", "-", "-r", "384k"), 1, "--max-rate 384000");
}
END_TEST

START_TEST(the_installed_program_stands_alone) {
    RUN_OK("cmake", "--install", BUILD_DIR, "--prefix", FORMAT("%s/prefix", test_folder()));
    write_file("a.blk", "(patch () (-> 0.5 (.lowpass 1k) (.da)))");
    const Sound sound =
        parse_csv(RUN_OK("prefix/bin/blockc", "render", "a.blk", "-o", "-", "-n", "2000").out);
    ck_assert_double_eq_tol(sound.channels[0][1999], 0.5, 1e-9);
    RUN_OK("prefix/bin/blockc", "build", "a.blk", "-o", "a", "-r", "44100", "--portable");
    ck_assert_uint_eq(parse_csv(RUN_OK("./a", "-o", "-", "-d", "10ms").out).frames, 441);
    expect_failure(RUN("./a", "-o", "-", "-r", "48000"), 1, "built for 44100 Hz");
    ck_assert(file_exists("prefix/share/blockc/patches/tutorial") &&
              file_exists("prefix/share/doc/blockc/tutorial.md"));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, two_exports_link_into_one_program, 0, COUNT_OF(compilers));
    tcase_add_test(tests, an_export_is_named_safely_and_always_the_same);
    tcase_add_test(tests, a_built_program_renders_as_blockc_does);
    tcase_add_test(tests, the_installed_program_stands_alone);
}
