// Random webs of linear blocks, where folds, scans and cut delays meet in every order, sound as with -O0.
#include "harness/harness.h"

enum { FRAMES = 700, MOST_SIGNALS = 24, WEBS = 150, SWEPT_WEBS = 6000, EVERY_NTH_ON_CC = 50 };

static const char *random_factor(Random *random) {
    static const char *const factors[] = {"1", "1", "-1", "0.2", "1.5", "a", "(/ b)", "(* 0.5 a b)"};
    return factors[random_below(random, COUNT_OF(factors))];
}

// Mostly one of the latest, so that chains grow long.
static const char *random_term(Random *random, size_t count) {
    const size_t back = (size_t)random_log_between(random, 1, (double)count + 1);
    return FORMAT("(* %s s%zu)", random_factor(random), back < count ? count - back : 0);
}

static const char *random_input(Random *random, size_t count) {
    const char *const first = random_term(random, count);
    const char *const second = random_term(random, count);
    switch (random_below(random, 6)) {
    case 0: return FORMAT("(* %s (+ %s %s))", random_factor(random), first, second);
    case 1: return FORMAT("(- %s %s 0.1)", first, second);
    case 2: return FORMAT("(if (> a 1) %s %s)", first, second);
    default: return first;
    }
}

static const char *random_filter(Random *random) {
    const double frequency = random_log_between(random, 300, 9000);
    const char *const knob = random_below(random, 3) ? "1" : "b";
    switch (random_below(random, 8)) {
    case 0: return FORMAT("(.lowpass (* %s %g))", knob, frequency);
    case 1: return FORMAT("(.bandpass %g :q %s)", frequency, knob);
    case 2: return FORMAT("(.par (.R %s) (.C %g))", knob, 0.1 / frequency);
    case 3: return FORMAT("(.ser (.R %s) (.L %g) (.C 1m))", knob, 0.1 / frequency);
    case 4: return FORMAT("(.dn %zu)", 1 + random_below(random, 40));
    case 5: return FORMAT("(.dn %zu)", 1 + random_below(random, 4));
    case 6: return "(.d)";
    default: return "(.thru)";
    }
}

static const char *random_web(Random *random) {
    Text text = {.context = test_context()};
    const size_t count = 2 + random_below(random, MOST_SIGNALS);
    text_add(&text, "(patch ((a (.var 1.2 :min 0.5 :max 2)) (b (.var 0.7 :min 0.5 :max 2)) (s0 (.ad))");
    for (size_t k = 1; k < count; k++) {
        const char *const input = random_input(random, k);
        text_printf(&text, "\n  (s%zu (-> %s %s))", k, input, random_filter(random));
    }
    text_printf(&text, ")\n  (-> (+ (* 0.01 s0) s%zu %s) (.da)))", count - 1, random_input(random, count));
    return text_string(&text);
}

START_TEST(a_web_of_filters_sounds_as_it_does_plainly) {
    Random random = {.state = (uint64_t)_i + 1};
    const char *const web = random_web(&random);
    const double *const inputs[] = {random_signal(&random, FRAMES)};
    Setup setup = {.frames = FRAMES, .inputs = inputs, .is_plain = true, .has_free_rate = _i % 2};
    setup.changes = (const Change[]){{"a", 0.6, 203, false}, {"b", 1.9, 450, false}, {0}};
    const Sound expected = render_text(web, setup);
    setup.is_plain = false;
    setup.uses_cc = _i % EVERY_NTH_ON_CC < 2;
    setup.block = (size_t)random_log_between(&random, 4, FRAMES);
    const char *const difference =
        first_difference(render_text(web, setup).channels[0], expected.channels[0], FRAMES, 1e-9);
    ck_assert_msg(!difference, "%s\n%.3000s", difference, web);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_web_of_filters_sounds_as_it_does_plainly, 0,
                        is_sweeping() ? SWEPT_WEBS : WEBS);
}
