// The `blockc` program: finds the command and runs it.
#include "cli/command.h"
#include "runtime/nearest.h"
#include "runtime/signals.h"

#include <stdio.h>
#include <string.h>

static void report_unknown(const char *word) {
    Nearest nearest = {.wrong = word};
    for (const Command *const *command = commands; *command; command++)
        nearest_offer(&nearest, (*command)->name);
    nearest_offer(&nearest, "--version");
    if (strcmp(path_ending(word), "blk") == 0)
        report_error("a command must come before the patch, as in: blockc play %s", word);
    else if (nearest.best)
        report_error("there is no command `%s`; did you mean `%s`?", word, nearest.best);
    else
        report_error("there is no command `%s`; `blockc help` lists them", word);
}

static Status run(char **words) {
    if (strcmp(words[0], "--version") == 0) {
        puts("blockc " BLOCKC_VERSION);
        return STATUS_OK;
    }
    const bool asks_help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0;
    const Command *const command = asks_help ? &help_command : find_command(words[0]);
    if (command)
        return run_command(command, words + 1);
    report_unknown(words[0]);
    return STATUS_USAGE;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_overview(stderr);
        return STATUS_USAGE;
    }
    reserve_standard_streams();
    signals_install();
    return (int)finish_standard_output(run(argv + 1));
}
