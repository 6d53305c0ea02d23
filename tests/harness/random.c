// Seeded random numbers, by the SplitMix64 generator.
#include "harness/harness.h"

#include <math.h>

static uint64_t random_bits(Random *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

size_t random_below(Random *random, size_t bound) {
    return random_bits(random) % bound;
}

double random_between(Random *random, double low, double high) {
    return low + (high - low) * ldexp((double)(random_bits(random) >> 11), -53);
}

double random_log_between(Random *random, double low, double high) {
    return exp(random_between(random, log(low), log(high)));
}

double *random_signal(Random *random, size_t count) {
    double *const signal = new_zeros(count);
    for (size_t k = 0; k < count; k++)
        signal[k] = random_between(random, -1, 1);
    return signal;
}
