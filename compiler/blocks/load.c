// Evaluates a patch file, on a stack that is large enough for its recursion.
#include "blocks/load.h"

#include "blocks/families.h"
#include "support/large_stack.h"

#include <string.h>

typedef struct Loading {
    Context *context;
    const PatchFile *file;
    const Source *source;
    PathList *files;
    Model *model;
} Loading;

static void evaluate_file(void *data, uintptr_t stack_limit) {
    Loading *const loading = data;
    Interpreter *const interpreter = interpreter_with_blocks(loading->context, stack_limit);
    interpreter->files = loading->files;
    interpreter->model->ir->is_single_precision = loading->file->is_single_precision;
    run_patch_file(interpreter, loading->source);
    loading->model = interpreter->model;
}

Model *load_patch(Context *context, const PatchFile *file) {
    Loading loading = {context, file, .files = file->files ? file->files : NEW(context, PathList)};
    if (!file->text)
        LIST_PUSH(context, *loading.files, file->path);
    loading.source = file->text
                         ? source_decode(context, file->path, file->text, strlen(file->text), (Span){0})
                         : source_read(context, file->path, (Span){0});
    run_on_large_stack(context, evaluate_file, &loading);
    return loading.model;
}
