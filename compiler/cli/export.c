// `blockc export`: a patch as a C source and its header.
#include "cli/command.h"
#include "cli/folder.h"

#include <stdio.h>
#include <string.h>

static Status write_export(const Call *call, const Compilation *compilation, Context *context) {
    const char *const folder = call->output_path;
    const char *const slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    const FolderFile files[] = {
        {format_string(context, "%s%s%s.c", folder, slash, compilation->name), compilation->c.source},
        {format_string(context, "%s%s%s.h", folder, slash, compilation->name), compilation->c.header},
    };
    for (size_t k = 0; k < COUNT_OF(files); k++)
        if (!check_spares_patch(call, files[k].path))
            return STATUS_USAGE;
    if (!write_folder(folder, files, COUNT_OF(files)))
        return STATUS_FAULT;
    printf("wrote %s and %s; the state takes %zu bytes\n", files[0].path, files[1].path,
           compilation->c.state_bytes);
    return STATUS_OK;
}

static Status export_file(const Call *call) {
    if (!call->output_path) {
        report_error("nowhere to write to: give -o FOLDER");
        return STATUS_USAGE;
    }
    CompileOptions options = call->compile;
    options.purpose = PURPOSE_EXPORT;
    Compilation compilation;
    Context paths = {0};
    const Status status = compile_and_report(&compilation, call->arguments.operands[0], &options)
                              ? write_export(call, &compilation, &paths)
                              : STATUS_FAULT;
    context_free(&paths);
    compilation_free(&compilation);
    return status;
}

static const char *take_name(void *target, const char *text) {
    ((Call *)target)->compile.name = text;
    return NULL;
}

static const char *take_io(void *target, const char *text) {
    const int choice = find_choice(text, (const char *const[]){"float", "double", NULL});
    ((Call *)target)->compile.has_double_io = choice == 1;
    return choice < 0 ? "float or double" : NULL;
}

static const Option *const export_options[] = {
    &(const Option){"-o", "--output", "DIR", "the folder for NAME.c and NAME.h", take_output_path},
    &(const Option){NULL, "--name", "NAME", "the prefix of all C names (the patch's name, or its file's)",
                    take_name},
    &(const Option){NULL, "--io", "float|double", "the type of the samples in buffers (float)", take_io},
    &fixed_rate_option,
    &max_rate_option,
    &precision_option,
    &plain_option,
    NULL,
};

const Command export_command = {
    .name = "export",
    .operands = "FILE -o DIR",
    .summary = "Write C for a program, plug-in or firmware.",
    .least_operands = 1,
    .most_operands = 1,
    .options = export_options,
    .run = export_file,
};
