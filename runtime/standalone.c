// A built executable: it plays its patch, or with -o renders it.
#include "runtime/standalone.h"

#include "runtime/describe.h"
#include "runtime/play.h"
#include "runtime/render.h"
#include "runtime/signals.h"

#include <stdio.h>

static const Patch *load_linked(void *data, double rate) {
    (void)rate;
    return data;
}

static void print_help(const Patch *patch, const OptionSet *sets, size_t set_count) {
    printf("usage: %s [options]\n\nPlays the patch %s, or with -o renders it to a file.\n\n", program_name(),
           patch->name);
    print_options(sets, set_count);
    putchar('\n');
    describe_patch(patch);
}

static bool check_call(const RunOptions *options, const Arguments *arguments) {
    if (arguments->operand_count)
        return report_error("unexpected `%s`; --help lists the options", arguments->operands[0]);
    if (options->encoding && !options->output_path)
        return report_error("--encoding needs -o FILE");
    return true;
}

static Status run(const Patch *patch, char **argv, RunOptions *options) {
    const OptionSet sets[] = {{run_options, options}, {render_options, options}, {play_options, options}};
    const size_t set_count = sizeof sets / sizeof sets[0];
    Arguments arguments;
    if (!parse_arguments(program_name(), argv + 1, sets, set_count, &arguments))
        return STATUS_USAGE;
    if (arguments.wants_help) {
        print_help(patch, sets, set_count);
        return STATUS_OK;
    }
    if (!check_call(options, &arguments))
        return STATUS_USAGE;
    const PatchSource source = {.render_command = argv[0],
                                .fixed_rate = patch->fixed_rate,
                                .load = load_linked,
                                .data = (void *)patch};
    return options->output_path || options->plot_path ? render(options, &source) : play(options, &source);
}

int standalone_main(const Patch *patch, int argc, char **argv) {
    if (argc < 1)
        return STATUS_USAGE;
    reserve_standard_streams();
    signals_install();
    RunOptions options = {0};
    const Status status = run(patch, argv, &options);
    run_options_free(&options);
    return (int)finish_standard_output(status);
}
