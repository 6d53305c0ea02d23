// Writers that describe blockc's command line to other programs.
#ifndef BLOCKC_PACKAGE_DESCRIBE_H
#define BLOCKC_PACKAGE_DESCRIBE_H

#include "cli/command.h"
#include "support/text.h"

typedef LIST(const Option *) Options;

// In the order of the command's help, and with --help last.
Options options_of(Context *context, const Command *command);

void write_manual(Text *text);
void write_bash_completion(Text *text);
void write_zsh_completion(Text *text);
void write_fish_completion(Text *text);

#endif
