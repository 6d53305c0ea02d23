// The manual page, in the man macros of roff.
#include "describe.h"

static const char opening[] =
    ".TH BLOCKC 1 \"\" \"blockc " BLOCKC_VERSION "\" \"User Commands\"\n"
    ".SH NAME\n"
    "blockc \\- compile physical models of instruments and analog circuits\n"
    ".SH SYNOPSIS\n"
    ".B blockc\n.I command\n.RI [ file ]\n.RI [ options ]\n.br\n.B blockc \\-\\-version\n"
    ".SH DESCRIPTION\n"
    "A patch is a text file that joins circuit elements, strings, tubes and signal blocks.\n"
    ".B blockc\n"
    "compiles it to C, and then runs that C, builds it into a program, or exports it.\n"
    "Numbers in options are spelled as in patches, such as 4k7 or 10ms.\n"
    ".SH COMMANDS\n";

static const char closing[] =
    ".SH ENVIRONMENT\n"
    ".TP\n.B CC\nThe C compiler for\n.B build\nand\n.BR \"\\-\\-engine cc\" .\n"
    ".SH EXIT STATUS\n"
    "0 if all is well, 1 for a fault in a patch, a file or the device, and 2 for a wrong call.\n"
    ".SH EXAMPLES\n"
    ".EX\n"
    "blockc play bell.blk\n"
    "blockc render filter.blk \\-i in.wav \\-o out.wav \\-\\-set r=4k7\n"
    "blockc export bell.blk \\-o plugin \\-\\-target lv2\n"
    ".EE\n"
    ".SH SEE ALSO\n"
    "Under the prefix of the installation,\n.I share/doc/blockc\nholds the tutorial and the reference, and\n"
    ".I share/blockc/patches\nthe examples.\n.B blockc help\nlists the blocks.\n";

static void add_escaped(Text *text, const char *words) {
    for (const char *at = words; *at; at++)
        text_printf(text, *at == '\\' ? "\\e" : *at == '-' ? "\\-" : *at == '"' ? "\\(dq" : "%c", *at);
}

static void add_in_font(Text *text, const char *before, char font, const char *words) {
    if (!words || !*words)
        return;
    text_printf(text, "%s\\f%c", before, font);
    add_escaped(text, words);
    text_add(text, "\\fR");
}

// The mark in front keeps a leading dot from being read as a request.
static void add_line(Text *text, const char *words) {
    text_add(text, "\n\\&");
    add_escaped(text, words);
    text_add(text, "\n");
}

static void add_option(Text *text, const Option *option) {
    text_add(text, ".TP\n");
    add_in_font(text, "", 'B', option->letter);
    add_in_font(text, option->letter ? ", " : "", 'B', option->word);
    add_in_font(text, " ", 'I', option->value);
    add_line(text, option->help);
}

static void add_command(Text *text, const Command *command) {
    text_printf(text, ".SS \"blockc %s%s", command->name, *command->operands ? " " : "");
    add_escaped(text, command->operands);
    text_add(text, "\"");
    add_line(text, command->summary);
    const Options options = options_of(text->context, command);
    FOR_EACH (const Option, option, options)
        add_option(text, option);
}

void write_manual(Text *text) {
    text_add(text, opening);
    for (const Command *const *command = commands; *command; command++)
        add_command(text, *command);
    text_add(text, closing);
}
