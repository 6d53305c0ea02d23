// Matches the words of a command line to options.
#include "runtime/arguments.h"

#include "runtime/nearest.h"
#include "runtime/report.h"

#include <stdio.h>
#include <string.h>

typedef struct Parser {
    const char *command;
    const OptionSet *sets;
    size_t set_count;
    char **next;
} Parser;

typedef struct Match {
    const Option *option;
    void *target;
    const char *spelling;
    const char *value; // the part of the same word that follows the option, or NULL
} Match;

static bool matches(const char *word, const char *spelling, Match *match) {
    if (!spelling || strncmp(word, spelling, strlen(spelling)) != 0)
        return false;
    const char *const rest = word + strlen(spelling);
    const bool is_letter = spelling[1] != '-';
    if (*rest && (is_letter ? !match->option->value : *rest != '='))
        return false;
    match->spelling = spelling;
    match->value = !*rest ? NULL : is_letter ? rest : rest + 1;
    return true;
}

static bool find_option(const Parser *parser, const char *word, Match *match) {
    for (const OptionSet *set = parser->sets; set < parser->sets + parser->set_count; set++)
        for (const Option *const *option = set->options; *option; option++) {
            *match = (Match){.option = *option, .target = set->target};
            if (matches(word, (*option)->word, match) || matches(word, (*option)->letter, match))
                return true;
        }
    return false;
}

static bool report_unknown(const Parser *parser, const char *word) {
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    Nearest nearest = {.wrong = name};
    for (const OptionSet *set = parser->sets; set < parser->sets + parser->set_count; set++)
        for (const Option *const *option = set->options; *option; option++)
            nearest_offer(&nearest, (*option)->word ? (*option)->word : (*option)->letter);
    if (nearest.best && strlen(name) > 2)
        return report_error("`%s` has no option %s; did you mean %s?", parser->command, name, nearest.best);
    return report_error("`%s` has no option %s; --help lists its options", parser->command, name);
}

static bool take_option(Parser *parser, const char *word) {
    Match match;
    if (!find_option(parser, word, &match))
        return report_unknown(parser, word);
    if (!match.option->value && match.value)
        return report_error("%s takes no value", match.spelling);
    if (match.option->value && !match.value && *parser->next)
        match.value = *parser->next++;
    if (match.option->value && (!match.value || !*match.value))
        return report_error("%s needs a value: %s %s", match.spelling, match.spelling, match.option->value);
    const char *const expected = match.option->take(match.target, match.value);
    return !expected || report_error("%s takes %s, not `%s`", match.spelling, expected, match.value);
}

bool parse_arguments(const char *command, char **words, const OptionSet *sets, size_t set_count,
                     Arguments *arguments) {
    Parser parser = {.command = command, .sets = sets, .set_count = set_count, .next = words};
    *arguments = (Arguments){.operands = words};
    bool takes_options = true;
    while (*parser.next && !arguments->wants_help) {
        char *const word = *parser.next++;
        if (!takes_options || word[0] != '-' || !word[1])
            words[arguments->operand_count++] = word;
        else if (strcmp(word, "--") == 0)
            takes_options = false;
        else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
            arguments->wants_help = true;
        else if (!take_option(&parser, word))
            return false;
    }
    return true;
}

static void print_option(const Option *option) {
    enum { USAGE_WIDTH = 26 };
    char usage[80];
    snprintf(usage, sizeof usage, "%s%s%s %s", option->letter ? option->letter : "",
             option->letter && option->word ? ", " : "", option->word ? option->word : "",
             option->value ? option->value : "");
    if (strlen(usage) > USAGE_WIDTH)
        printf("  %s\n  %*s %s\n", usage, USAGE_WIDTH, "", option->help);
    else
        printf("  %-*s %s\n", USAGE_WIDTH, usage, option->help);
}

void print_options(const OptionSet *sets, size_t set_count) {
    for (size_t k = 0; k < set_count; k++)
        for (const Option *const *option = sets[k].options; *option; option++)
            print_option(*option);
}

int find_choice(const char *word, const char *const *choices) {
    for (int k = 0; choices[k]; k++)
        if (strcmp(word, choices[k]) == 0)
            return k;
    return -1;
}
