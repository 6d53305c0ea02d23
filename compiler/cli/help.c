// `blockc help`: the overview, a command's options, or the reference to a block.
#include "blocks/help.h"
#include "cli/command.h"

#include <string.h>

typedef struct Lookup {
    Context context;
    const char *topic;
} Lookup;

static void print_topic(void *data) {
    Lookup *const lookup = data;
    Context *const context = &lookup->context;
    if (!lookup->topic) {
        print_overview(stdout);
        printf("`blockc help NAME` explains one of these blocks and functions.\n\n%s", help_index(context));
    } else {
        fputs(help_topic(context, lookup->topic), stdout);
    }
}

static void print_reference(void *data) {
    fputs(help_markdown(&((Lookup *)data)->context), stdout);
}

static Status show_help(const Call *call) {
    Lookup lookup = {.topic = call->arguments.operand_count ? call->arguments.operands[0] : NULL};
    const Command *const command = lookup.topic ? find_command(lookup.topic) : NULL;
    if (command) {
        print_command_help(command);
        return STATUS_OK;
    }
    const bool is_known =
        context_try(&lookup.context, call->wants_markdown ? print_reference : print_topic, &lookup);
    if (lookup.context.messages)
        fputs(lookup.context.messages, stderr);
    context_free(&lookup.context);
    return is_known ? STATUS_OK : STATUS_USAGE;
}

static const char *take_markdown(void *target, const char *text) {
    (void)text;
    ((Call *)target)->wants_markdown = true;
    return NULL;
}

const Command help_command = {
    .name = "help",
    .operands = "[NAME]",
    .summary = "Explain a block, a function or a command.",
    .most_operands = 1,
    .options = (const Option *const[]){&(const Option){NULL, "--markdown", NULL,
                                                       "print the whole reference to blocks", take_markdown},
                                       NULL},
    .run = show_help,
};
