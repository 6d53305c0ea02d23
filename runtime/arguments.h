// Command lines, read by tables of options.
#ifndef BLOCKC_RUNTIME_ARGUMENTS_H
#define BLOCKC_RUNTIME_ARGUMENTS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Option {
    const char *letter; // "-r", or NULL
    const char *word;   // "--rate", or NULL
    const char *value;  // "HZ"; NULL if it takes none
    const char *help;
    // Stores the value in `target`. Returns NULL, or what was expected instead: "a number of seconds".
    const char *(*take)(void *target, const char *value);
} Option;

typedef struct OptionSet {
    const Option *const *options; // ends with NULL
    void *target;
} OptionSet;

typedef struct Arguments {
    char **operands; // the words that are not options
    size_t operand_count;
    bool wants_help;
} Arguments;

// Takes `-r 1`, `-r1`, `--rate 1` and `--rate=1`, in any order with the operands, until `--`. Reorders
// `words`, which ends with NULL. Reports a wrong call and returns false. `command` names it in messages.
bool parse_arguments(const char *command, char **words, const OptionSet *sets, size_t set_count,
                     Arguments *arguments);
void print_options(const OptionSet *sets, size_t set_count);

// The place of `word` among `choices`, which end with NULL, or -1.
int find_choice(const char *word, const char *const *choices);

#endif
