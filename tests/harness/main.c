// The entry point of every test program.
#include "harness/fixture.h"
#include "harness/harness.h"

#include <stdlib.h>

bool is_sweeping(void) {
    return getenv("BLOCKC_SWEEP") != NULL;
}

int main(void) {
    TCase *const tests = tcase_create("tests");
    tcase_set_timeout(tests, is_sweeping() ? 0 : 5 * PATIENCE_SECONDS);
    add_tests(tests);
    return run_with_fixture(tests) != 0;
}
