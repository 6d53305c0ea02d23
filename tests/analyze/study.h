// Runs the commands that look at a patch.
#ifndef BLOCKC_TESTS_ANALYZE_STUDY_H
#define BLOCKC_TESTS_ANALYZE_STUDY_H

#include "harness/harness.h"

#define RATE 48000.0

// Saves the patch as patch.blk and returns that name.
const char *saved(const char *patch);
// STUDY("modes", patch, "--count", "3"). It must succeed.
#define STUDY(command, ...) run_study_command(command, WORDS(__VA_ARGS__))
Outcome run_study_command(const char *command, const char *const *patch_and_options);

// The frequency at which a continuous network does what its trapezoidal form does at `hz`.
double warped(double hz);

#endif
