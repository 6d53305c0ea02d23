// Random whole patches, played at random, sound the same however they are compiled and called.
#include "optimize/composer.h"

#include <stdlib.h>

enum { FRAMES = 1500, EVENTS = 6, PATCHES = 200, SWEPT_PATCHES = 6000, EVERY_NTH_ON_CC = 40 };

static const Change *random_changes(Random *random) {
    static const char *const names[] = {"a", "b", "c", "hit"};
    Change *const changes = NEW_ARRAY(test_context(), Change, EVENTS + 1);
    for (size_t k = 0; k < EVENTS; k++)
        changes[k] = (Change){names[random_below(random, COUNT_OF(names))], random_between(random, 0.5, 2),
                              random_below(random, FRAMES), false};
    return changes;
}

static const Message *random_notes(Random *random) {
    Message *const messages = NEW_ARRAY(test_context(), Message, EVENTS + 1);
    for (size_t k = 0; k < EVENTS; k++) {
        const unsigned char key = (unsigned char)(60 + random_below(random, 4));
        messages[k] = (Message){random_below(random, FRAMES), {0x90, key, k % 3 ? 100 : 0}};
    }
    return messages;
}

static void expect_agreement(Composition patch, Setup setup, Sound expected, const char *how) {
    const Sound actual = render_text(patch.text, setup);
    for (size_t k = 0; k < expected.channel_count; k++) {
        const char *const difference = first_difference(actual.channels[k], expected.channels[k], FRAMES,
                                                        patch.is_nonlinear ? 1e-6 : 1e-9);
        ck_assert_msg(!difference, "%s, %zu frames a call, output %zu: %s\n%.3000s", how, setup.block, k,
                      difference, patch.text);
    }
}

// Vectors of 8, 4 and 2 lanes, as far as this processor has them.
static const char *compiler_for(size_t turn) {
#ifdef __x86_64__
    static const char *const compilers[] = {"cc", "cc -mno-avx512f", "cc -mno-avx"};
#else
    static const char *const compilers[] = {"cc"};
#endif
    return compilers[turn % COUNT_OF(compilers)];
}

START_TEST(every_way_of_running_a_patch_agrees) {
    Random random = {.state = (uint64_t)_i + 1};
    const Composition patch = compose(&random);
    const double *const inputs[] = {random_signal(&random, FRAMES), random_signal(&random, FRAMES)};
    Setup setup = {.frames = FRAMES, .inputs = inputs, .is_plain = true, .rate = _i % 3 ? 48000 : 44100};
    setup.changes = random_changes(&random);
    setup.messages = random_notes(&random);
    const Sound expected = render_text(patch.text, setup);
    ck_assert_msg(expected.unconverged == 0, "a solver gave up in\n%.3000s", patch.text);
    setup.is_plain = false;
    setup.block = (size_t)random_log_between(&random, 1, FRAMES);
    setup.has_free_rate = _i % 2;
    expect_agreement(patch, setup, expected, "optimised");
    setup.uses_cc = true;
    setup.block = (size_t)random_log_between(&random, 4, FRAMES);
    const char *const compiler = compiler_for((size_t)_i / EVERY_NTH_ON_CC);
    setenv("CC", compiler, 1);
    if (_i % EVERY_NTH_ON_CC < 2) // with the rate fixed, and free as when exported
        expect_agreement(patch, setup, expected, compiler);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_way_of_running_a_patch_agrees, 0,
                        is_sweeping() ? SWEPT_PATCHES : PATCHES);
}
