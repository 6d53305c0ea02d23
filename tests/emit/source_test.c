// The exported text: what it compiles under, what it defines and needs, and how it spells names.
#include "cli/compile.h"
#include "subject.h"
#include "support/map.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdio.h>

#define PATCHES SOURCE_DIR "/patches/[!l]*/*.blk" // all but the library

// It has voices, delays, modes, a solver and a folded filter, and so most of the code that there is.
static const char varied[] =
    "(patch ((tone (.var 1k :min 100 :max 10k :scale 'log :cc 1 :smooth 5ms)) (c (.C 47n)) (d (.C 1u)))\n"
    "  (.par (.E (apply #'+ (.poly 2 (lambda (f g v) (.sin-osc :freq f :ampl (* g v))))) 4k7) c (.diode))\n"
    "  (.par (.E (.ad) tone) d)\n"
    "  (-> (.voltage c) (.delay :time 3ms) (.ser (.modal :modes '((1k 9 1) (2k 9 1) (3k 9 1)))) (.da))\n"
    "  (-> (.voltage d) (.da 1)))";

// tools/release-check has the other compilers, and the warnings that need optimisation.
START_TEST(every_patch_exports_and_compiles) {
    const char *const path = nth_match(PATCHES, (size_t)_i);
    ck_assert_str_eq(RUN_OK(BLOCKC, "export", path, "-o", ".", "--name", "a", "--precision", "float").err,
                     "");
    RUN_OK("tcc", "-Wall", "-Werror", "-c", "a.c");
    RUN_OK("cc", "-std=c99", STRICT, "-Wdouble-promotion", "-Wfloat-conversion", "-fsyntax-only", "a.c");
}
END_TEST

START_TEST(the_same_patch_gives_the_same_bytes) {
    write_file("a.blk", varied);
    RUN_OK(BLOCKC, "export", "a.blk", "-o", "first");
    RUN_OK("env", "MALLOC_PERTURB_=90", "LC_ALL=C.UTF-8", BLOCKC, "export", FORMAT("%s/a.blk", test_folder()),
           "-o", "second");
    RUN_OK("diff", "-r", "first", "second");
}
END_TEST

START_TEST(the_size_of_the_state_is_told) {
    const char *const precision = _i ? "float" : "double";
    const Subject *const subject = load_subject(varied, WORDS("--precision", precision), NULL);
    expect_contains(RUN_OK(BLOCKC, "export", "subject.blk", "-o", ".", "--precision", precision).out,
                    FORMAT(" %zu bytes", subject->state_bytes));
}
END_TEST

static bool is_allowed_symbol(const char *name, char kind) {
    if (kind == 'U') // compilers may call the first three for any code
        return strstr(" memset memcpy memmove ", FORMAT(" %s ", name)) ||
               (dlsym(dlopen("libm.so.6", RTLD_NOW), name) && !dlsym(dlopen("libc.so.6", RTLD_NOW), name));
    return strchr("tr", kind) || (strchr("TR", kind) && strncmp(name, "a_", 2) == 0);
}

START_TEST(it_has_no_variables_and_needs_only_libm) {
    write_file("a.blk", varied);
    RUN_OK(BLOCKC, "export", "a.blk", "-o", ".");
    RUN_OK("cc", "-fno-pic", "-fno-stack-protector", "-c", "a.c");
    const char *const symbols = RUN_OK("nm", "--portability", "a.o").out;
    expect_contains(symbols, "a_process T");
    for (const char *at = symbols; *at; at = strchr(at, '\n') + 1) {
        const int length = (int)strcspn(at, " ");
        ck_assert_msg(is_allowed_symbol(FORMAT("%.*s", length, at), at[length + 1]), "%.*s", length + 2, at);
    }
}
END_TEST

static const char fork_program[] =
    "#include \"a.c\"\n"
    "#include \"b.c\"\n"
    "int main(void) {\n"
    "    static a other;\n"
    "    static b first, second;\n"
    "    float samples[3] = {1, 1, 1}, *out[] = {samples, samples + 1, samples + 2};\n"
    "    const float *const in = samples + 2;\n"
    "    if (a_init(&other, 48000) || b_init(&first, 48000) || b_process(&first, &in, out, 1)) return 1;\n"
    "    second = first;\n"
    "    b_process(&first, &in, out, 1);\n"
    "    b_process(&second, &in, out + 1, 1);\n"
    "    return !(samples[0] > 0 && samples[0] == samples[1]);\n"
    "}\n";

// The optimiser then sees the assignment and the patch's own view of the same bytes together.
START_TEST(two_patches_share_a_file_and_assignment_forks) {
    write_file("a.blk", varied);
    write_file("b.blk", "(patch ((c (.C 1u))) (.par (.E (.ad) 1k) c (.diode)) (-> (.voltage c) (.da)))");
    write_file("main.c", fork_program);
    RUN_OK(BLOCKC, "export", "a.blk", "-o", ".");
    RUN_OK(BLOCKC, "export", "b.blk", "-o", ".");
    RUN_OK("c++", "-x", "c++", "-O2", "-fwhole-program", STRICT, "main.c");
    RUN_OK("./a.out");
}
END_TEST

START_TEST(parameters_that_clash_are_numbered) {
    write_file("a.blk",
               "(patch () (dolist (name '(\"cut-off\" \"cut off\" \"cut_off_2\" \"Cut.Off\" \"2µ\"))\n"
               "  (-> (.var 1 :name name) (.da))))");
    write_file("main.c",
               "#include \"a.h\"\n"
               "int main(void) {\n"
               "    return !(A_PARAM_CUT_OFF == 0 && A_PARAM_CUT_OFF_2 == 1 && A_PARAM_CUT_OFF_2_2 == 2 &&\n"
               "             A_PARAM_CUT_OFF_3 == 3 && A_PARAM_2_ == 4);\n"
               "}\n");
    RUN_OK(BLOCKC, "export", "a.blk", "-o", ".");
    RUN_OK("tcc", "-run", "main.c");
}
END_TEST

static const char *const awkward_texts[] = {
    "a \"b\", c", "*/ x /*", "<b> & 'c'", "back\\", "?\?/", "%s%n", "$^@`", "two\nlines", "Ω µ", "// x",
};

static const char *lisp_string(const char *words) {
    Text text = {.context = test_context()};
    for (; *words; words++)
        text_printf(&text, strchr("\"\\", *words) ? "\\%c" : "%c", *words);
    return FORMAT("\"%s\"", text_string(&text));
}

START_TEST(names_and_units_stay_text) {
    Text patch = {.context = test_context()};
    text_add(&patch, "(patch ((c (.C 1u)) (*/ (.L 1m))) (.par c */ (.J (.ad))) (-> (.voltage c) (.da))");
    for (size_t k = 0; k < COUNT_OF(awkward_texts); k++) {
        const char *const string = lisp_string(awkward_texts[k]);
        text_printf(&patch, "(-> (.var 1 :name %s :unit %s) (.lowpass 1k) (.da))", string, string);
    }
    const Subject *const subject =
        load_subject(FORMAT("%s)", text_string(&patch)), NULL, WORDS("cc", "-std=c99"));
    for (size_t k = 0; k < COUNT_OF(awkward_texts); k++) {
        ck_assert_str_eq(subject->params[k].name, awkward_texts[k]);
        ck_assert_str_eq(subject->params[k].unit, awkward_texts[k]);
    }
}
END_TEST

// With the folder on the include path, beside the headers that a host is likely to use.
static void expect_usable_name(const char *wanted, const char *const *languages) {
    Compilation compilation;
    ck_assert(
        compile(&compilation, "a.blk", &(CompileOptions){PURPOSE_EXPORT, .name = wanted, .text = varied}));
    const char *const header = FORMAT("%s.h", compilation.name);
    write_file(header, compilation.c.header);
    write_file("code.c", FORMAT("#include <stdio.h>\n#include <stdlib.h>\n%s\n%s one_of_them;\n",
                                compilation.c.source, compilation.name));
    for (; *languages; languages++) {
        const Outcome outcome = strcmp(*languages, "tcc") == 0
                                    ? RUN("tcc", "-Wall", "-Werror", "-I.", "-c", "code.c")
                                    : RUN("cc", "-x", *languages, STRICT, "-I.", "-fsyntax-only", "code.c");
        ck_assert_msg(outcome.status == 0, "with the name %s:\n%.1000s", wanted, outcome.err);
    }
    remove(header);
    compilation_free(&compilation);
}

static const char *const awkward_names[] = {"string", "math", "features", "int",    "sinf",   "y1",   "self",
                                            "memory", "n",    "FLUSH",    "2 */ x", "int8_t", "M_PI", "…"};

START_TEST(a_patch_may_have_any_name) {
    expect_usable_name(awkward_names[_i], is_sweeping() ? WORDS("tcc", "c", "c++") : WORDS("tcc"));
}
END_TEST

START_TEST(a_patch_may_be_named_after_any_word_of_its_code) {
    Compilation compilation;
    ck_assert(compile(&compilation, "a.blk", &(CompileOptions){PURPOSE_EXPORT, .text = varied}));
    Map seen = {0};
    for (const char *at = FORMAT("%s%s", compilation.c.header, compilation.c.source); *at;) {
        int length = 0;
        while (isalnum(at[length]) || at[length] == '_')
            length++;
        char *const word = (char *)FORMAT("%.*s", length, at);
        if (isalpha(*word) && strncmp(word, "a_", 2) != 0 && !map_get(&seen, word))
            expect_usable_name(word, WORDS("tcc", "c", "c++"));
        map_put(test_context(), &seen, word, word);
        at += length ? length : 1;
    }
    compilation_free(&compilation);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_patch_exports_and_compiles, 0, (int)count_matches(PATCHES));
    tcase_add_test(tests, the_same_patch_gives_the_same_bytes);
    tcase_add_loop_test(tests, the_size_of_the_state_is_told, 0, 2);
    tcase_add_test(tests, it_has_no_variables_and_needs_only_libm);
    tcase_add_test(tests, two_patches_share_a_file_and_assignment_forks);
    tcase_add_test(tests, parameters_that_clash_are_numbered);
    tcase_add_test(tests, names_and_units_stay_text);
    tcase_add_loop_test(tests, a_patch_may_have_any_name, 0, COUNT_OF(awkward_names));
    if (is_sweeping()) {
        tcase_set_timeout(tests, 1200);
        tcase_add_test(tests, a_patch_may_be_named_after_any_word_of_its_code);
    }
}
