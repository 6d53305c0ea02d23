// The arena and the folder of the running test, and the files in it.
#define _GNU_SOURCE // GLOB_PERIOD
#include "harness/fixture.h"

#include "harness/harness.h"

#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

// Check passes nothing to a test, so what surrounds it has to be global.
static struct {
    char root[32];
    const char *folder;
    Context context;
} fixture = {.root = "/tmp/blockc-test-XXXXXX"}; // NOLINT(*-non-const-global-variables)

Context *test_context(void) {
    return &fixture.context;
}

double *new_zeros(size_t count) {
    return NEW_ARRAY(test_context(), double, count);
}

const char *test_folder(void) {
    return fixture.folder;
}

// Keeps the tests away from the machine's own sound system.
static void unplug_sound(void) {
    const char *const configuration = FORMAT("%s/no-device.conf", fixture.root);
    write_file(configuration, "pcm.none { type hw card 31 }\n");
    setenv("ALSA_CONFIG_PATH", configuration, 1);
    setenv("JACK_DEFAULT_SERVER", "blockc-test-absent", 1);
    setenv("JACK_NO_START_SERVER", "1", 1);
    setenv("JACK_NO_AUDIO_RESERVATION", "1", 1);
}

static void set_up(void) {
    char *const folder = (char *)FORMAT("%s/XXXXXX", fixture.root);
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
    fixture.folder = folder;
    unplug_sound();
}

static void tear_down(void) {
    context_free(&fixture.context);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int run_with_fixture(TCase *tests) {
    if (!mkdtemp(fixture.root))
        return -1;
    tcase_add_checked_fixture(tests, set_up, tear_down);
    Suite *const suite = suite_create("blockc");
    suite_add_tcase(suite, tests);
    SRunner *const runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    nftw(fixture.root, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return failed;
}

void write_bytes(const char *path, const void *bytes, size_t size) {
    FILE *const file = fopen(path, "wb");
    ck_assert_msg(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write %s", path);
}

void write_file(const char *path, const char *text) {
    write_bytes(path, text, strlen(text));
}

char *read_file(const char *path, size_t *size) {
    struct stat status = {0};
    FILE *const file = fopen(path, "rb");
    ck_assert_msg(file && fstat(fileno(file), &status) == 0, "cannot read %s", path);
    char *const bytes = NEW_ARRAY(test_context(), char, (size_t)status.st_size + 1);
    const size_t count = fread(bytes, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

static bool is_dots(const char *path) {
    const char *const name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || strstr(path, "/./") || strstr(path, "/../");
}

// Counts the matches, and keeps the one at `index`, if there is one.
static size_t visit_matches(const char *pattern, size_t index, const char **kept) {
    glob_t found = {0};
    glob(pattern, GLOB_PERIOD, NULL, &found);
    size_t count = 0;
    for (size_t k = 0; k < found.gl_pathc; k++)
        if (!is_dots(found.gl_pathv[k]) && count++ == index)
            *kept = FORMAT("%s", found.gl_pathv[k]);
    globfree(&found);
    return count;
}

size_t count_matches(const char *pattern) {
    return visit_matches(pattern, SIZE_MAX, NULL);
}

const char *nth_match(const char *pattern, size_t index) {
    const char *path = NULL;
    ck_assert_msg(visit_matches(pattern, index, &path) > index, "too few files match %s", pattern);
    return path;
}
