// What the fuzzers run. Each takes any bytes, and aborts if a refusal is not a proper message.
#ifndef BLOCKC_TESTS_FUZZ_TARGETS_H
#define BLOCKC_TESTS_FUZZ_TARGETS_H

#include <stddef.h>

// Decodes and reads.
void fuzz_reader(const char *bytes, size_t size);
// Also evaluates, for a short while at most, and schedules.
void fuzz_patch(const char *bytes, size_t size);
void fuzz_table(const char *bytes, size_t size);
void fuzz_midi(const char *bytes, size_t size);

#endif
