// `blockc check`: compiles patches, and says nothing when all is well.
#include "cli/command.h"

static Status check_files(const Call *call) {
    const CompileOptions options = options_at_known_rate(call);
    Status status = STATUS_OK;
    for (size_t k = 0; k < call->arguments.operand_count; k++) {
        Compilation compilation;
        if (!compile_and_report(&compilation, call->arguments.operands[k], &options))
            status = STATUS_FAULT;
        compilation_free(&compilation);
    }
    return status;
}

const Command check_command = {
    .name = "check",
    .operands = "FILE...",
    .summary = "Compile, and report what is wrong.",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option *const[]){&rate_option, &plain_option, &precision_option, NULL},
    .run = check_files,
};
