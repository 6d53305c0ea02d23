// Completion for bash, zsh and fish. What an option takes is read from the name of its value.
#include "blocks/help.h"
#include "describe.h"

#include <string.h>

#define NOTICE "# Completion for blockc, generated from its tables of commands and options.\n"

typedef enum ValueKind { VALUE_NONE, VALUE_FREE, VALUE_CHOICE, VALUE_FILE, VALUE_FOLDER } ValueKind;

static ValueKind kind_of(const Option *option) {
    const char *const value = option->value;
    if (!value)
        return VALUE_NONE;
    if (strchr(value, '|'))
        return VALUE_CHOICE;
    if (strcmp(value, "DIR") == 0)
        return VALUE_FOLDER;
    const bool is_file =
        strstr(value, "FILE") || strstr(value, "OUT") || strstr(value, "EXE") || strchr(value, '.');
    return is_file ? VALUE_FILE : VALUE_FREE;
}

static const char *choices(Context *context, const Option *option) {
    char *const words = (char *)format_string(context, "%s", option->value);
    for (char *bar = words; (bar = strchr(bar, '|'));)
        *bar = ' ';
    return words;
}

static const char *spellings(Context *context, const Option *option, const char *separator) {
    if (option->letter && option->word)
        return format_string(context, "%s%s%s", option->letter, separator, option->word);
    return option->letter ? option->letter : option->word;
}

static const char *command_names(Context *context) {
    Text text = {.context = context};
    for (const Command *const *command = commands; *command; command++)
        text_printf(&text, "%s%s", text.length ? " " : "", (*command)->name);
    return text_string(&text);
}

// The commands, and those words of the index that start with a dot: the blocks.
static const char *help_topics(Context *context) {
    Text text = {.context = context};
    text_add(&text, command_names(context));
    for (const char *at = help_index(context); (at = strstr(at, " .")); at++)
        text_append(&text, at, 1 + strcspn(at + 1, " \n"));
    return text_string(&text);
}

// For use between single quotes, with a backslash before each of `special`.
static const char *quotable(Context *context, const char *words, const char *special) {
    Text text = {.context = context};
    for (const char *at = words; *at; at++)
        text_printf(&text, *at == '\'' ? "'\\''" : strchr(special, *at) ? "\\%c" : "%c", *at);
    return text_string(&text);
}

// ---- bash

static const char bash_opening[] =
    NOTICE "\n"
           "_blockc_words() {\n"
           "    mapfile -t COMPREPLY < <(compgen -W \"$1\" -- \"$current\")\n"
           "}\n\n"
           "# Folders, and the files that the options of compgen select.\n"
           "_blockc_paths() {\n"
           "    compopt -o filenames 2>/dev/null\n"
           "    mapfile -t COMPREPLY < <(compgen -o plusdirs \"$@\" -- \"$current\")\n"
           "}\n\n"
           "_blockc() {\n"
           "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
           "    COMPREPLY=()\n"
           "    # bash splits --option=value into three words.\n"
           "    [[ $current == = ]] && current=\n"
           "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
           "    case $COMP_CWORD:${COMP_WORDS[1]} in\n";

static const char *bash_action(Context *context, const Option *option) {
    switch (kind_of(option)) {
    case VALUE_CHOICE: return format_string(context, "_blockc_words '%s' ", choices(context, option));
    case VALUE_FILE: return "_blockc_paths -f ";
    case VALUE_FOLDER: return "_blockc_paths -d ";
    default: return "";
    }
}

static void add_bash_command(Text *text, const Command *command) {
    Context *const context = text->context;
    const Options options = options_of(context, command);
    text_printf(text, "    *:%s)\n        case $previous:$current in\n", command->name);
    FOR_EACH (const Option, option, options)
        if (option->value)
            text_printf(text, "        %s:*) %s;;\n", spellings(context, option, ":* | "),
                        bash_action(context, option));
    text_add(text, "        *:-*) _blockc_words '");
    FOR_EACH (const Option, option, options)
        text_printf(text, "%s%s", option_index ? " " : "", spellings(context, option, " "));
    text_add(text, "' ;;\n");
    if (command == &help_command)
        text_printf(text, "        *) _blockc_words '%s' ;;\n", help_topics(context));
    else if (command->most_operands)
        text_add(text, "        *) _blockc_paths -f -X '!*.blk' ;;\n");
    text_add(text, "        esac\n        ;;\n");
}

void write_bash_completion(Text *text) {
    text_printf(text, "%s    1:*) _blockc_words '%s --version --help' ;;\n", bash_opening,
                command_names(text->context));
    for (const Command *const *command = commands; *command; command++)
        add_bash_command(text, *command);
    text_add(text, "    esac\n}\n\ncomplete -F _blockc blockc\n");
}

// ---- zsh

static const char *zsh_action(Context *context, const Option *option) {
    switch (kind_of(option)) {
    case VALUE_CHOICE: return format_string(context, "(%s)", choices(context, option));
    case VALUE_FILE: return "_files";
    case VALUE_FOLDER: return "_files -/";
    default: return " ";
    }
}

static void add_zsh_option(Text *text, const Option *option, const char *spelling) {
    Context *const context = text->context;
    if (!spelling)
        return;
    const char *const joint = !option->value ? "" : spelling == option->word ? "=" : "+";
    text_printf(text, " \\\n        '*%s%s[%s]", spelling, joint, quotable(context, option->help, "[]\\:"));
    if (option->value)
        text_printf(text, ":%s:%s", quotable(context, option->value, ":"), zsh_action(context, option));
    text_add(text, "'");
}

static void add_zsh_command(Text *text, const Command *command) {
    const Options options = options_of(text->context, command);
    text_printf(text, "%s)\n    _arguments", command->name);
    FOR_EACH (const Option, option, options) {
        add_zsh_option(text, option, option->letter);
        add_zsh_option(text, option, option->word);
    }
    if (command == &help_command)
        text_printf(text, " \\\n        ':topic:(%s)'", help_topics(text->context));
    else if (command->most_operands)
        text_add(text, " \\\n        '*:patch:_files -g \"*.blk\"'");
    text_add(text, "\n    ;;\n");
}

void write_zsh_completion(Text *text) {
    text_add(text, "#compdef blockc\n" NOTICE "\nif ((CURRENT == 2)); then\n    local -a names=(\n");
    for (const Command *const *command = commands; *command; command++)
        text_printf(text, "        '%s:%s'\n", (*command)->name,
                    quotable(text->context, (*command)->summary, ""));
    text_add(text,
             "        '--version:Print the version.'\n    )\n    _describe command names\n    return\nfi\n\n"
             "shift words\n((CURRENT--))\ncase $words[1] in\n");
    for (const Command *const *command = commands; *command; command++)
        add_zsh_command(text, *command);
    text_add(text, "esac\n");
}

// ---- fish

static const char *fish_action(Context *context, const Option *option) {
    switch (kind_of(option)) {
    case VALUE_NONE: return "";
    case VALUE_CHOICE: return format_string(context, " -x -a '%s'", choices(context, option));
    case VALUE_FILE: return " -r -F";
    case VALUE_FOLDER: return " -x -a '(__fish_complete_directories)'";
    default: return " -x";
    }
}

static void add_fish_command(Text *text, const Command *command) {
    Context *const context = text->context;
    const Options options = options_of(context, command);
    const char *const start =
        format_string(context, "complete -c blockc -n '__fish_seen_subcommand_from %s'", command->name);
    text_printf(text, "\ncomplete -c blockc -n __fish_use_subcommand -a %s -d '%s'\n", command->name,
                quotable(context, command->summary, "\\"));
    if (command == &help_command)
        text_printf(text, "%s -a '%s'\n", start, help_topics(context));
    else if (command->most_operands)
        text_printf(text, "%s -k -a '(__fish_complete_suffix .blk)'\n", start);
    FOR_EACH (const Option, option, options) {
        text_add(text, start);
        if (option->letter)
            text_printf(text, " -%c %s", option->letter[2] ? 'o' : 's', option->letter + 1);
        if (option->word)
            text_printf(text, " -l %s", option->word + 2);
        text_printf(text, "%s -d '%s'\n", fish_action(context, option),
                    quotable(context, option->help, "\\"));
    }
}

void write_fish_completion(Text *text) {
    text_add(text, NOTICE "\ncomplete -c blockc -f\n"
                          "complete -c blockc -n __fish_use_subcommand -l version -d 'Print the version.'\n");
    for (const Command *const *command = commands; *command; command++)
        add_fish_command(text, *command);
}
