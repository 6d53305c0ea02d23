// The list of commands, and what happens between a command line and a command.
#include "cli/command.h"

#include "runtime/output_file.h"

#include <stdio.h>
#include <string.h>

const Command *const commands[] = {
    &check_command, &render_command,   &play_command,  &build_command,   &export_command, &info_command,
    &graph_command, &response_command, &modes_command, &devices_command, &help_command,   NULL,
};

const Command *find_command(const char *name) {
    for (const Command *const *command = commands; *command; command++)
        if (strcmp((*command)->name, name) == 0)
            return *command;
    return NULL;
}

typedef struct OptionSets {
    OptionSet items[MAX_RUN_OPTION_TABLES + 1];
    size_t count;
} OptionSets;

static OptionSets option_sets(const Command *command, Call *call) {
    OptionSets sets = {0};
    for (size_t k = 0; k < MAX_RUN_OPTION_TABLES && command->run_options[k]; k++)
        sets.items[sets.count++] = (OptionSet){command->run_options[k], &call->run};
    if (command->options)
        sets.items[sets.count++] = (OptionSet){command->options, call};
    return sets;
}

void print_command_help(const Command *command) {
    Call unused;
    const OptionSets sets = option_sets(command, &unused);
    printf("usage: blockc %s %s%s\n\n%s\n%s", command->name, command->operands,
           sets.count ? " [options]" : "", command->summary, sets.count ? "\n" : "");
    print_options(sets.items, sets.count);
}

void print_overview(FILE *stream) {
    fputs("blockc compiles physical models of instruments and analog circuits.\n\n"
          "usage: blockc COMMAND ...\n\n",
          stream);
    for (const Command *const *command = commands; *command; command++)
        fprintf(stream, "  %-8s %-12s %s\n", (*command)->name, (*command)->operands, (*command)->summary);
    fputs("\n`blockc COMMAND --help` lists a command's options, and `blockc --version` prints the version.\n",
          stream);
}

static bool check_operands(const Command *command, const Arguments *arguments) {
    if (arguments->operand_count < command->least_operands)
        return report_error("`%s` needs a patch file: blockc %s %s", command->name, command->name,
                            command->operands);
    if (arguments->operand_count > command->most_operands)
        return report_error("unexpected `%s`; the call is: blockc %s %s",
                            arguments->operands[command->most_operands], command->name, command->operands);
    return true;
}

static Status dispatch(const Command *command, char **words, Call *call) {
    const OptionSets sets = option_sets(command, call);
    if (!parse_arguments(command->name, words, sets.items, sets.count, &call->arguments))
        return STATUS_USAGE;
    if (call->arguments.wants_help) {
        print_command_help(command);
        return STATUS_OK;
    }
    return check_operands(command, &call->arguments) ? command->run(call) : STATUS_USAGE;
}

Status run_command(const Command *command, char **words) {
    Call call = {0};
    const Status status = dispatch(command, words, &call);
    run_options_free(&call.run);
    return status;
}

CompileOptions options_at_known_rate(const Call *call) {
    CompileOptions options = call->compile;
    if (!options.fixed_rate)
        options.fixed_rate = DEFAULT_RATE;
    return options;
}

bool check_spares_patch(const Call *call, const char *path) {
    return !is_same_file(call->arguments.operands[0], path) ||
           report_error("%s is the patch itself; give the output another name", path);
}

bool check_spares_sources(const Compilation *compilation, const char *path) {
    FOR_EACH (const char, source, compilation->files)
        if (path && is_same_file(source, path))
            return report_error("the patch reads %s; give the output another name", path);
    return true;
}
