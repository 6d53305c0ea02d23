// What a command of blockc is, and the options that several of them share.
#ifndef BLOCKC_CLI_COMMAND_H
#define BLOCKC_CLI_COMMAND_H

#include "cli/compile.h"
#include "cli/engine.h"
#include "runtime/report.h"
#include "runtime/run_options.h"

#include <stdio.h>

// The options of `response`, `modes` and `graph`.
typedef struct StudyOptions {
    const char *from, *to, *sweep, *frequencies;
    double range[2];
    size_t count; // of frequencies or modes
    bool is_linear, shows_schedule, opens_library, shows_all;
} StudyOptions;

// A command line, once it is read. It is the target of the options that are declared here.
typedef struct Call {
    Arguments arguments;
    CompileOptions compile;
    EngineKind engine;
    const char *output_path; // of `build` and `export`
    const char *depfile_path;
    bool is_portable;
    bool watches;
    bool wants_markdown;
    StudyOptions study;
    RunOptions run;
} Call;

enum { MAX_RUN_OPTION_TABLES = 2 };

typedef struct Command {
    const char *name;
    const char *operands; // for the usage line
    const char *summary;
    size_t least_operands, most_operands;
    const Option *const *options;                            // with the Call as their target; or NULL
    const Option *const *run_options[MAX_RUN_OPTION_TABLES]; // with its `run` as their target
    Status (*run)(const Call *call);
} Command;

// In the order of the overview, and ending with NULL.
extern const Command *const commands[];
extern const Command check_command, render_command, play_command, build_command, export_command, info_command,
    graph_command, response_command, modes_command, devices_command, help_command;

const Command *find_command(const char *name);
// Reads the words after the command's name, and runs it.
Status run_command(const Command *command, char **words);
void print_command_help(const Command *command);
void print_overview(FILE *stream);

extern const Option plain_option, engine_option, precision_option, max_rate_option;
extern const Option rate_option;       // the rate to compile at, 48000 by default
extern const Option fixed_rate_option; // the rate to fix, which is otherwise left to `init`
// An Option's `take` for `output_path`.
const char *take_output_path(void *target, const char *text);

// The options for a command that always compiles at a known rate.
CompileOptions options_at_known_rate(const Call *call);
// Reports a wrong call and returns false if writing `path` would destroy the patch.
bool check_spares_patch(const Call *call, const char *path);
// The same for the files that the patch has read. `path` may be NULL.
bool check_spares_sources(const Compilation *compilation, const char *path);

#endif
