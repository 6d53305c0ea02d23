// The help and the reference come from the definitions.
#include "blocks/help.h"
#include "harness/harness.h"

#include <string.h>

START_TEST(topics_are_found_without_their_dot_and_by_their_other_names) {
    expect_contains(help_topic(test_context(), "sin-osc"), "(.sin-osc :freq 440Hz :ampl 1)");
    expect_contains(help_topic(test_context(), ".LOWPASS"), "state-variable");
    expect_contains(help_topic(test_context(), ".force"), "(.voltage");
    expect_contains(help_index(test_context()), ".dc-block");
}

static void ask_for_misspelt_topic(void *context) {
    help_topic(context, "coef");
}

START_TEST(an_unknown_topic_gets_the_nearest) {
    ck_assert(!context_try(test_context(), ask_for_misspelt_topic, test_context()));
    expect_contains(test_context()->messages, "`.coeff`");
}

static const char *const everyday_words[][2] = {
    {"resistor", " .R "},     {"capacitor", " .C "},       {"Inductor", " .L "},
    {"transistor", " .bjt "}, {"oscillator", " .sin-osc"}, {"reverb", " .waveguide-reverb"},
    {"envelope", " .adsr"},   {"filters", " .lowpass "},   {"valve", " .triode"},
};

static void ask_for_topic(void *topic) {
    help_topic(test_context(), topic);
}

START_TEST(an_everyday_word_leads_to_its_block) {
    ck_assert(!context_try(test_context(), ask_for_topic, (void *)everyday_words[_i][0]));
    expect_contains(test_context()->messages, everyday_words[_i][1]);
}

START_TEST(the_reference_is_current) {
    ck_assert_msg(strcmp(read_file(SOURCE_DIR "/docs/blocks.md", NULL), help_markdown(test_context())) == 0,
                  "docs/blocks.md is out of date: run `build/blockc help --markdown > docs/blocks.md`");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, topics_are_found_without_their_dot_and_by_their_other_names);
    tcase_add_test(tests, an_unknown_topic_gets_the_nearest);
    tcase_add_loop_test(tests, an_everyday_word_leads_to_its_block, 0, COUNT_OF(everyday_words));
    tcase_add_test(tests, the_reference_is_current);
}
