// What an installation holds besides the program: the CMake package, the manual page and the completions.
#include "cli/command.h"
#include "harness/harness.h"

#include <stdlib.h>

#define MANUAL BUILD_DIR "/tools/package/blockc.1"

// It is moved afterwards, since nothing may depend on where it was put.
static void install(void) {
    RUN_OK("cmake", "--install", BUILD_DIR, "--prefix", "first");
    RUN_OK("mv", "first", "the prefix");
    setenv("CMAKE_PREFIX_PATH", FORMAT("%s/the prefix", test_folder()), 1);
}

// 0.02 A for one frame of 1/48000 s charges 1 uF to 0.417 V, which falls by exp(-t / 2RC).
START_TEST(the_example_project_builds) {
    install();
    RUN_OK("cmake", "-S", "the prefix/share/doc/blockc/cmake-example", "-B", "build");
    RUN_OK("cmake", "--build", "build");
    ck_assert_str_eq(RUN_OK("build/ring").out, "0.41 V\n0.25 V\n0.15 V\n");
}
END_TEST

static const char project[] = "cmake_minimum_required(VERSION 3.13)\n"
                              "project(user C)\n"
                              "find_package(blockc 0.1 REQUIRED)\n"
                              "blockc_add_patch(patches \"a patch.blk\")\n"
                              "blockc_add_patch(patches \"a patch.blk\" NAME other OPTIONS --io double)\n"
                              "add_executable(user main.c)\n"
                              "target_link_libraries(user patches)\n";

static const char program[] = "#include \"inner_name.h\"\n"
                              "#include \"other.h\"\n"
                              "int main(void) {\n"
                              "    return (int)inner_name_params[0].initial + 10 * sizeof(other_sample);\n"
                              "}\n";

START_TEST(a_change_is_exported_again) {
    install();
    write_file("CMakeLists.txt", project);
    write_file("main.c", program);
    write_file("my part.blk", "(defparameter size 1)");
    write_file("a patch.blk",
               "(include \"my part.blk\") (defpatch inner-name ((x (.var size))) (-> x (.da)))");
    RUN_OK("cmake", "-B", "build", "-G", _i ? "Unix Makefiles" : "Ninja");
    RUN_OK("cmake", "--build", "build");
    ck_assert_int_eq(RUN("build/user").status, 81);
    ck_assert(!strstr(RUN_OK("cmake", "--build", "build").out, "Exporting"));
    write_file("my part.blk", "(defparameter size 2)");
    RUN_OK("cmake", "--build", "build");
    ck_assert_int_eq(RUN("build/user").status, 82);
    write_file("a patch.blk", "(patch () (oops))");
    const Outcome broken = RUN("cmake", "--build", "build");
    ck_assert_int_ne(broken.status, 0);
    expect_contains(FORMAT("%s%s", broken.out, broken.err), "a patch.blk:1:");
}
END_TEST

START_TEST(the_manual_has_every_command_and_option) {
    const Outcome page = RUN_OK("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n", MANUAL);
    ck_assert_str_eq(page.err, "");
    for (const Command *const *command = commands; *command; command++) {
        expect_contains(page.out, FORMAT("blockc %s", (*command)->name));
        const char *const help = RUN_OK(BLOCKC, (*command)->name, "--help").out;
        for (const char *at = help; (at = strstr(at, " --")); at++)
            expect_contains(page.out,
                            FORMAT("%.*s", (int)strspn(at + 1, "-abcdefghijklmnopqrstuvwxyz"), at + 1));
    }
}
END_TEST

static const struct {
    const char *words, *offers;
} completions[] = {
    {"exp", "export"},
    {"export ''", "a b.blk|folder"},
    {"export --tar", "--target"},
    {"export --target ''", "c|lv2|pd"},
    {"export --target = l", "lv2"},
    {"export -o ''", "folder"},
    {"render -i a", "a b.blk|a.wav"},
    {"render -r ''", ""},
    {"help .diode-p", ".diode-pair"},
};

START_TEST(bash_completes) {
    write_file("a b.blk", "");
    write_file("a.wav", "");
    RUN_OK("mkdir", "folder");
    const char *const script =
        FORMAT("source \"$0\"; COMP_WORDS=(blockc %s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _blockc\n"
               "printf '%%s\\n' \"${COMPREPLY[@]}\" | LC_ALL=C sort -u | paste -s -d '|'",
               completions[_i].words);
    ck_assert_str_eq(RUN_OK("bash", "-c", script, BUILD_DIR "/tools/package/blockc.bash").out,
                     FORMAT("%s\n", completions[_i].offers));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_example_project_builds);
    tcase_add_loop_test(tests, a_change_is_exported_again, 0, is_sweeping() ? 2 : 1);
    tcase_add_test(tests, the_manual_has_every_command_and_option);
    tcase_add_loop_test(tests, bash_completes, 0, COUNT_OF(completions));
}
