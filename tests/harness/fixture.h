// Brackets each test: gives it an arena and an empty folder, and takes them away again.
#ifndef BLOCKC_TESTS_FIXTURE_H
#define BLOCKC_TESTS_FIXTURE_H

#include <check.h>

// Runs the tests and returns how many failed.
int run_with_fixture(TCase *tests);

#endif
