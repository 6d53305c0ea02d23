// Random patches export to C that compiles without a warning. The sweep tries more, and more compilers.
#include "optimize/composer.h"

#define STRICT "-Wall", "-Wextra", "-pedantic", "-Werror"

enum { PATCHES = 10, SWEPT_PATCHES = 100, EVERY_NTH_OPTIMISED = 9 };

START_TEST(an_export_compiles_without_a_warning) {
    write_file("a.blk", compose(&(Random){.state = (uint64_t)_i + 1}).text);
    RUN_OK(BLOCKC, "export", "a.blk", "-o", ".", "--precision", _i % 2 ? "float" : "double",
           _i % 3 ? "--max-rate" : "-r", "48000", _i % 7 ? NULL : "-O0");
    RUN_OK("cc", "-std=c99", STRICT, "-Wdouble-promotion", "-fsyntax-only", "a.c");
    if (!is_sweeping())
        return;
    RUN_OK("clang", "-std=c99", "-march=native", STRICT, "-fsyntax-only", "a.c");
    RUN_OK("clang++", "-x", "c++", STRICT, "-fsyntax-only", "a.c");
    RUN_OK("c++", "-x", "c++", "-march=native", STRICT, "-fsyntax-only", "a.c");
    if (_i % EVERY_NTH_OPTIMISED == 0)
        RUN_OK("cc", "-O2", "-march=native", STRICT, "-c", "a.c");
}
END_TEST

START_TEST(a_fold_without_inputs_compiles_without_a_warning) {
    write_file("a.blk", "(patch () (-> (.par (.C 1u :initial 1) (.L 1m) (.R 9k)) (.da)))");
    expect_contains(RUN_OK(BLOCKC, "info", "a.blk").out, "2 states, 0 inputs");
    RUN_OK(BLOCKC, "export", "a.blk", "-o", ".");
    RUN_OK("clang", "-std=c99", STRICT, "-fsyntax-only", "a.c");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_fold_without_inputs_compiles_without_a_warning);
    tcase_add_loop_test(tests, an_export_compiles_without_a_warning, 0,
                        is_sweeping() ? SWEPT_PATCHES : PATCHES);
}
