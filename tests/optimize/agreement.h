// Holds the optimised code to what the plain code gives.
#ifndef BLOCKC_TESTS_OPTIMIZE_AGREEMENT_H
#define BLOCKC_TESTS_OPTIMIZE_AGREEMENT_H

#include "harness/harness.h"

// Fails unless `blockc info` says `words` of the patch's stages, and the patch sounds as it does with -O0, to
// within `tolerance` of its peak: on tcc in calls of 37 frames, and on the system's compiler with a free
// rate. Returns the sound from tcc.
Sound expect_tuned_as_plain(const char *text, const char *words, Setup setup, double tolerance);

#endif
