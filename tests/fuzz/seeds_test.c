// Replays the fuzzers' seeds, among them every past finding, and a few hundred mutations of them.
#include "fuzz/mutation.h"
#include "fuzz/targets.h"
#include "harness/harness.h"

#include <glob.h>
#include <string.h>

enum { MUTATIONS = 40, CAPACITY = 8192 };

static void for_each_file(const char *pattern, void (*visit)(const char *bytes, size_t size)) {
    glob_t found;
    ck_assert_int_eq(glob(FORMAT(SOURCE_DIR "/tests/fuzz/seeds/%s", pattern), 0, NULL, &found), 0);
    for (size_t k = 0; k < found.gl_pathc; k++) {
        size_t size = 0;
        const char *const bytes = read_file(found.gl_pathv[k], &size);
        visit(bytes, size);
    }
    globfree(&found);
}

static void try_mutations(const char *bytes, size_t size) {
    char text[CAPACITY];
    ck_assert_uint_le(size, sizeof text);
    for (unsigned seed = 0; seed < MUTATIONS; seed++) {
        memcpy(text, bytes, size);
        fuzz_patch(text, mutate_forms(text, size, sizeof text, seed));
    }
}

static void try_truncations(const char *bytes, size_t size) {
    for (size_t length = 0; length <= size; length++) {
        fuzz_reader(bytes, length);
        fuzz_table(bytes, length);
        fuzz_midi(bytes, length);
    }
}

START_TEST(patches_compile_or_get_a_message) {
    write_file("modes.csv", "440,100,1\n");
    for_each_file("patch/*", fuzz_patch);
    for_each_file("patch/*", try_mutations);
}

START_TEST(files_cut_short_are_read_or_get_a_message) {
    for_each_file("*/*", try_truncations);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, patches_compile_or_get_a_message);
    tcase_add_test(tests, files_cut_short_are_read_or_get_a_message);
}
