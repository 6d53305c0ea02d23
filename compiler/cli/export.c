// `blockc export`: a patch as a C source and its header, and for a plug-in what wraps them.
#include "cli/command.h"
#include "cli/folder.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef LIST(FolderFile) Files;

static const char *path_in_folder(const Call *call, Context *context, const char *name) {
    const char *const folder = call->output_path;
    return format_string(context, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

static void add_make_word(Text *text, const char *path) {
    for (const char *at = path; *at; at++)
        text_printf(text, *at == '$' ? "$%c" : *at == ' ' || *at == '#' ? "\\%c" : "%c", *at);
}

// A rule in make's syntax, from which a build system learns when to export again.
static const char *dependencies(const Compilation *compilation, Context *context, const char *target) {
    Text text = {.context = context};
    add_make_word(&text, target);
    text_add(&text, ":");
    FOR_EACH (const char, path, compilation->files)
        if (access(path, F_OK) == 0) {
            text_add(&text, " ");
            add_make_word(&text, path);
        }
    text_add(&text, "\n");
    return text_string(&text);
}

static Files list_files(const Call *call, const Compilation *compilation, Context *context) {
    Files files = {0};
    const char *const stem = path_in_folder(call, context, compilation->name);
    LIST_PUSH(context, files, ((FolderFile){format_string(context, "%s.c", stem), compilation->c.source}));
    LIST_PUSH(context, files, ((FolderFile){format_string(context, "%s.h", stem), compilation->c.header}));
    for (size_t k = 0; k < compilation->wrapper.count; k++) {
        const WrapFile file = compilation->wrapper.items[k];
        LIST_PUSH(context, files, ((FolderFile){path_in_folder(call, context, file.name), file.text}));
    }
    if (call->depfile_path) {
        const char *const rule = dependencies(compilation, context, files.items[0].path);
        LIST_PUSH(context, files, ((FolderFile){call->depfile_path, rule}));
    }
    return files;
}

static bool check_spares_build_file(const char *path) {
    FILE *const file = fopen(path, "rb");
    if (!file)
        return true;
    char start[sizeof WRAP_BUILD_MARK] = "";
    const bool is_ours = fgets(start, sizeof start, file) && strcmp(start, WRAP_BUILD_MARK) == 0;
    fclose(file);
    return is_ours || report_error("%s is not from blockc, and would be lost; give -o another folder", path);
}

static Status write_export(const Call *call, const Compilation *compilation, Context *context) {
    const Files files = list_files(call, compilation, context);
    const bool is_wrapped = compilation->wrapper.count > 0;
    for (size_t k = 0; k < files.count; k++) {
        if (!check_spares_patch(call, files.items[k].path))
            return STATUS_USAGE;
        if (!check_spares_sources(compilation, files.items[k].path))
            return STATUS_FAULT;
    }
    if (is_wrapped && !check_spares_build_file(path_in_folder(call, context, WRAP_BUILD_FILE)))
        return STATUS_FAULT;
    if (!write_folder(call->output_path, files.items, files.count))
        return STATUS_FAULT;
    printf("wrote %s and %s%s; the state takes %zu bytes\n", files.items[0].path, files.items[1].path,
           is_wrapped ? ", with a wrapper and its " WRAP_BUILD_FILE : "", compilation->c.state_bytes);
    return STATUS_OK;
}

static bool check_call(const Call *call) {
    if (!call->output_path)
        return report_error("nowhere to write to: give -o FOLDER");
    if (call->compile.target != TARGET_C && call->compile.has_double_io)
        return report_error("LV2 and Pd pass samples as floats; leave out --io double");
    if (call->compile.uri && call->compile.target != TARGET_LV2)
        return report_error("--uri names an LV2 plug-in; add --target lv2");
    return true;
}

static Status export_file(const Call *call) {
    if (!check_call(call))
        return STATUS_USAGE;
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

static const char *take_target(void *target, const char *text) {
    const int choice = find_choice(text, (const char *const[]){"c", "lv2", "pd", NULL});
    if (choice < 0)
        return "c, lv2 or pd";
    ((Call *)target)->compile.target = (Target)choice;
    return NULL;
}

static const char *take_uri(void *target, const char *text) {
    ((Call *)target)->compile.uri = text;
    return is_plain_uri(text) ? NULL : "an absolute URI in ASCII, such as https://example.org/bell";
}

static const char *take_depfile(void *target, const char *text) {
    ((Call *)target)->depfile_path = text;
    return NULL;
}

static const Option *const export_options[] = {
    &(const Option){"-o", "--output", "DIR", "the folder for NAME.c and NAME.h", take_output_path},
    &(const Option){NULL, "--name", "NAME", "the prefix of all C names (the patch's name, or its file's)",
                    take_name},
    &(const Option){NULL, "--target", "c|lv2|pd", "plain C, or with a wrapper and a CMakeLists.txt (c)",
                    take_target},
    &(const Option){NULL, "--uri", "URI", "of the LV2 plug-in (urn:blockc:NAME)", take_uri},
    &(const Option){NULL, "--depfile", "FILE", "list the files that the patch read, as a rule for make",
                    take_depfile},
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
