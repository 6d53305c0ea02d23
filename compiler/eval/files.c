// Files: the library, the user's file and its patch, and what that file includes and reads.
#include "eval/scope.h"
#include "reader/reader.h"
#include "reader/table.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { STEPS_PER_FILE = 500 };

static void run_source(Interpreter *interpreter, const Source *source) {
    spend(interpreter, source->size);
    const Forms forms = read_forms(&interpreter->symbols, source);
    FOR_EACH (Form, form, forms)
        evaluate_form(interpreter, form, NULL);
}

// True the first time that it is asked about `key`.
static bool mark_included(Interpreter *interpreter, const char *key) {
    if (map_get(&interpreter->included, key))
        return false;
    map_put(interpreter->context, &interpreter->included, key, interpreter);
    return true;
}

// By its real path, since one file may be named in many ways.
static bool mark_file_included(Interpreter *interpreter, const char *path) {
    char real[PATH_MAX];
    return mark_included(interpreter,
                         format_string(interpreter->context, "%s", realpath(path, real) ? real : path));
}

static void include_from_library(Interpreter *interpreter, const Source *source) {
    if (mark_included(interpreter, source->path))
        run_source(interpreter, source);
}

void load_library(Interpreter *interpreter, const Source *(*library_source)(size_t index)) {
    interpreter->library_source = library_source;
    for (size_t k = 0; library_source(k); k++)
        include_from_library(interpreter, library_source(k));
}

static void finish_patch(Interpreter *interpreter) {
    Ir *const ir = interpreter->model->ir;
    const Clock *const own_clock = ir->clock;
    for (size_t k = 0; k < interpreter->deferred.count; k++) {
        const Deferred deferred = interpreter->deferred.items[k];
        ir->origin = deferred.origin;
        ir->clock = deferred.clock;
        deferred.finish(interpreter->model, deferred.data);
    }
    ir->origin = NULL;
    ir->clock = own_clock;
}

void run_patch_file(Interpreter *interpreter, const Source *source) {
    interpreter->place = (Span){source, 0, 0};
    mark_file_included(interpreter, source->path);
    run_source(interpreter, source);
    if (!interpreter->patch.source)
        fail(interpreter->context, (Span){source, 0, 0},
             "the file %s\nThe smallest patch that sounds is (patch () (-> (.sin-osc :ampl 0.1) (.da))).",
             source->size ? "makes no patch" : "is empty");
    finish_patch(interpreter);
}

// ---- patch

static Start read_start(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Value value = evaluate_form(interpreter, form, scope);
    const char *const word = value.kind == VALUE_SYMBOL ? value.symbol->name + is_keyword(value.symbol) : "";
    if (strcmp(word, "rest") != 0 && strcmp(word, "dc") != 0)
        fail_at(interpreter, form->span, "`:start` must be 'rest or 'dc, not %s",
                describe_value(interpreter->context, value));
    return strcmp(word, "dc") == 0 ? START_DC : START_REST;
}

static Value run_patch(Interpreter *interpreter, const Form *form, Forms parts, Scope *scope) {
    if (interpreter->patch.source)
        fail_at(interpreter, form->span,
                "a file makes one patch, and there is one on line %zu of %s already\n"
                "Turn one of them into a block, with `defun` and `.macro`.",
                span_line(interpreter->patch), interpreter->patch.source->path);
    interpreter->patch = form->span;
    while (parts.count && parts.items[0]->kind == FORM_SYMBOL && is_keyword(parts.items[0]->symbol)) {
        if (!form_is(parts.items[0], ":start") || parts.count < 2)
            fail_syntax(interpreter, form, parts.items[0], "takes only the key :start, with a value");
        interpreter->model->start = read_start(interpreter, parts.items[1], scope);
        parts = forms_after(parts, 2);
    }
    if (!parts.count)
        fail_syntax(interpreter, form, form, "lacks its bindings");
    return execute_with_bindings(interpreter, form, parts.items[0], forms_after(parts, 1), scope);
}

static Value special_patch(Interpreter *interpreter, const Form *form, Scope *scope) {
    return run_patch(interpreter, form, forms_after(form->list, 1), scope);
}

static Value special_defpatch(Interpreter *interpreter, const Form *form, Scope *scope) {
    const Forms parts = special_arguments(interpreter, form, 2, SIZE_MAX);
    const Form *const name = parts.items[0];
    interpreter->model->ir->name =
        name->kind == FORM_STRING ? name->string : expect_name(interpreter, name)->name;
    return run_patch(interpreter, form, forms_after(parts, 1), scope);
}

// ---- Other files

static const char *path_beside(Call *call, Argument name) {
    const char *const relative = as_text(call, name);
    const Source *const namer = argument_span(call, name).source;
    const char *const slash = strrchr(namer->path, '/');
    const int folder_length = slash && relative[0] != '/' ? (int)(slash + 1 - namer->path) : 0;
    spend(call->interpreter, STEPS_PER_FILE + strlen(relative));
    return format_string(call->context, "%.*s%s", folder_length, namer->path, relative);
}

// Only a plain file will do: a pipe or a device could keep the compiler waiting.
const char *as_path(Call *call, Argument argument) {
    const char *const path = path_beside(call, argument);
    if (!map_get(&call->interpreter->noted_files, path)) {
        map_put(call->context, &call->interpreter->noted_files, path, call->interpreter);
        LIST_PUSH(call->context, *call->interpreter->files, path);
    }
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (!exists || !S_ISREG(status.st_mode))
        fail(call->context, argument_span(call, argument),
             "cannot read %.500s: %s\nA file is looked for beside the file that names it.", path,
             exists ? "it is not a plain file" : strerror(errno));
    return path;
}

static const Source *find_in_library(const Interpreter *interpreter, const char *name) {
    for (size_t k = 0; interpreter->library_source(k); k++)
        if (strcmp(interpreter->library_source(k)->path, name) == 0)
            return interpreter->library_source(k);
    return NULL;
}

static Value build_include(Call *call) {
    const Argument file = argument(call, "file");
    const Source *const shipped = find_in_library(call->interpreter, as_text(call, file));
    struct stat status;
    if (shipped && (call->written_at.source->is_library || stat(path_beside(call, file), &status) != 0)) {
        include_from_library(call->interpreter, shipped);
        return NIL;
    }
    const char *const path = as_path(call, file);
    if (mark_file_included(call->interpreter, path))
        run_source(call->interpreter, source_read(call->context, path, argument_span(call, file)));
    return NIL;
}

static Value build_read_table(Call *call) {
    const Argument file = argument(call, "file");
    const Source *const source = source_read(call->context, as_path(call, file), argument_span(call, file));
    spend(call->interpreter, source->size * STEPS_PER_TABLE_BYTE);
    const Table table = read_table(call->context, source);
    Value rows = NIL;
    for (size_t k = table.count; k-- > 0;) {
        Value row = NIL;
        for (size_t column = table.items[k].numbers.count; column-- > 0;)
            row = cons(call->interpreter, number_value(table.items[k].numbers.items[column]), row);
        rows = cons(call->interpreter, row, rows);
    }
    return rows;
}

static const Primitive primitives[] = {
    {"patch", "[:start 'rest] ((name value)...) body...",
     "The file's one patch. The bindings are made in turn and name their blocks. "
     "`:start` is `'rest` or `'dc`.",
     .special = special_patch},
    {"defpatch", "name [:start 'rest] ((name value)...) body...",
     "As `patch`, with a name for the exported C.", .special = special_defpatch},
    {"include", "file", "Evaluates a file, once. It is looked for beside this one, then in the library.",
     .build = build_include},
    {"read-table", "file", "The rows of numbers in a file that a spreadsheet has saved, as a list of lists.",
     .build = build_read_table},
};

const Family file_family = {"Patches and files", primitives, COUNT_OF(primitives)};
