// Holds blockc against the patches in the folders beside this file.
//
// A case starts with `;; render: OPTIONS` and `;; within: TOLERANCE`, and has its expected CSV beside it:
// each column must stay within that share of its own peak. Or it starts with `;; error: LINE|any PATTERN`.
#include "cli/loader.h"
#include "harness/harness.h"
#include "runtime/render.h"

#include <regex.h>
#include <stdlib.h>
#include <unistd.h>

#define ALL_CASES SOURCE_DIR "/tests/cases/*/*.blk"

// Moves into the case's folder, and returns the name of its file.
static const char *enter_case(int index) {
    char *const path = (char *)nth_match(ALL_CASES, (size_t)index);
    char *const slash = strrchr(path, '/');
    *slash = '\0';
    ck_assert_int_eq(chdir(path), 0);
    return slash + 1;
}

// What follows `;; key: `, or NULL.
static const char *heading(const char *name, const char *key) {
    const char *const found = strstr(read_file(name, NULL), FORMAT(";; %s: ", key));
    const char *const value = found ? strchr(found, ':') + 2 : NULL;
    return value ? FORMAT("%.*s", (int)strcspn(value, "\n"), value) : NULL;
}

static void expect_case_error(const char *name, const char *expected) {
    const Outcome outcome = RUN(BLOCKC, "check", name);
    const size_t line = error_line(outcome.err);
    const bool is_located = line && (strncmp(expected, "any", 3) == 0 || line == strtoul(expected, NULL, 10));
    regex_t pattern;
    ck_assert_int_eq(regcomp(&pattern, strchr(expected, ' ') + 1, REG_EXTENDED | REG_ICASE), 0);
    const char *const prose = strstr(without_excerpts(outcome.err), "error: ");
    const bool matches = prose && regexec(&pattern, prose, 0, NULL, 0) == 0;
    regfree(&pattern);
    ck_assert_msg(outcome.status == 1 && is_located && matches, "%s: expected `%s`, not status %d and:\n%s",
                  name, expected, outcome.status, outcome.err);
}

static void expect_case_table(const char *name, const char *text, const char *how) {
    const char *const expected_text = read_file(FORMAT("%.*scsv", (int)strlen(name) - 3, name), NULL);
    ck_assert_msg(strncmp(text, expected_text, strcspn(expected_text, "\n") + 1) == 0, "%s: other columns",
                  name);
    const Sound actual = parse_csv(text);
    const Sound expected = parse_csv(expected_text);
    ck_assert_uint_eq(actual.frames, expected.frames);
    const double tolerance = strtod(heading(name, "within"), NULL);
    for (size_t k = 0; k < actual.channel_count; k++) {
        const char *const fault =
            first_difference(actual.channels[k], expected.channels[k], actual.frames, tolerance);
        ck_assert_msg(!fault, "%s, %s, column %zu: %s", name, how, k, fault);
    }
}

static char **render_words(const char *name, const char *start) {
    Words words = split_command(test_context(), FORMAT("%s %s", start, heading(name, "render")));
    LIST_PUSH(test_context(), words, NULL);
    return (char **)words.items;
}

START_TEST(the_command_passes) {
    const char *const name = enter_case(_i);
    if (heading(name, "error"))
        expect_case_error(name, heading(name, "error"));
    else
        expect_case_table(
            name,
            run_successfully((const char **)render_words(name, FORMAT("'%s' render %s -o -", BLOCKC, name)))
                .out,
            "by default");
}
END_TEST

// Compiling takes most of the time, so all block lengths share one compilation.
typedef struct Cache {
    PatchSource compiler;
    const Patch *patch;
} Cache;

static const Patch *load_once(void *data, double rate) {
    Cache *const cache = data;
    if (!cache->patch)
        cache->patch = cache->compiler.load(cache->compiler.data, rate);
    return cache->patch;
}

static void expect_all_blocks_pass(const char *name, EngineKind engine, bool is_plain) {
    static const size_t blocks[] = {1, 37, 4096};
    Call call = {.engine = engine, .compile.is_plain = is_plain};
    ck_assert(parse_arguments("render", render_words(name, name), &(OptionSet){run_options, &call.run}, 1,
                              &call.arguments));
    call.run.output_path = FORMAT("%s/out.csv", test_folder());
    Loader loader = {.call = &call};
    Cache cache = {.compiler = loader_source(&loader)};
    for (size_t k = 0; k < COUNT_OF(blocks); k++) {
        call.run.block = blocks[k];
        const char *const how = FORMAT("--engine %s%s --block %zu", engine == ENGINE_CC ? "cc" : "tcc",
                                       is_plain ? " -O0" : "", blocks[k]);
        ck_assert_msg(render(&call.run, &(PatchSource){.load = load_once, .data = &cache}) == STATUS_OK,
                      "%s fails with %s", name, how);
        expect_case_table(name, read_file(call.run.output_path, NULL), how);
    }
    loader_free(&loader);
    run_options_free(&call.run);
}

START_TEST(every_engine_and_block_length_passes) {
    const char *const name = enter_case(_i);
    if (heading(name, "error"))
        return;
    for (int is_plain = 0; is_plain <= 1; is_plain++) {
        expect_all_blocks_pass(name, ENGINE_TCC, is_plain);
        expect_all_blocks_pass(name, ENGINE_CC, is_plain);
    }
}
END_TEST

void add_tests(TCase *tests) {
    const int count = (int)count_matches(ALL_CASES);
    tcase_add_loop_test(tests, the_command_passes, 0, count);
    tcase_add_loop_test(tests, every_engine_and_block_length_passes, 0, count);
}
