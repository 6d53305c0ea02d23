// Random trees and netlists agree with a direct solution of their equations, or are refused if there is none.
#include "specimen.h"

enum { SEEDS = 16, SWEEP_BATCHES = 25 };

static const Features kinds[] = {
    0,
    HAS_LIVE_VALUES,
    HAS_WAVES,
    HAS_LIVE_VALUES | HAS_WAVES | HAS_CONTROLLED_SOURCES,
    HAS_DIODES,
    HAS_DIODES | HAS_LIVE_VALUES | HAS_WAVES,
    HAS_IDEAL_DIODES,
    HAS_SWITCHES,
    HAS_SWITCHES | HAS_DIODES,
    HAS_STEADY_START | HAS_LIVE_VALUES | HAS_WAVES,
    HAS_STEADY_START | HAS_DIODES,
};

static void check_batch(size_t index, void (*build)(Specimen *)) {
    const size_t first = index / COUNT_OF(kinds) * 1000;
    for (size_t seed = first, compared = 0; compared < SEEDS; seed++) {
        ck_assert_msg(seed < first + 30 * SEEDS, "too few specimens have a solution");
        Specimen *const specimen = specimen_new(seed, kinds[index % COUNT_OF(kinds)]);
        build(specimen);
        compared += specimen_check(specimen);
    }
}

START_TEST(trees_obey_their_equations) {
    check_batch((size_t)_i, add_random_trees);
}
END_TEST

START_TEST(netlists_obey_their_equations) {
    check_batch((size_t)_i, add_random_netlist);
}
END_TEST

void add_tests(TCase *tests) {
    const int batches = (int)COUNT_OF(kinds) * (is_sweeping() ? SWEEP_BATCHES : 1);
    tcase_add_loop_test(tests, trees_obey_their_equations, 0, batches);
    tcase_add_loop_test(tests, netlists_obey_their_equations, 0, batches);
}
