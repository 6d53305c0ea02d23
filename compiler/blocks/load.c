// Evaluates a patch file, on a stack that is large enough for its recursion.
#include "blocks/load.h"

#include "blocks/families.h"
#include "support/large_stack.h"

#include <string.h>

typedef struct Loading {
    Context *context;
    const Source *source;
    PathList *files;
    Model *model;
} Loading;

static void evaluate_file(void *data, uintptr_t stack_limit) {
    Loading *const loading = data;
    Interpreter *const interpreter = interpreter_with_blocks(loading->context, stack_limit);
    interpreter->files = loading->files;
    run_patch_file(interpreter, loading->source);
    loading->model = interpreter->model;
}

static Model *load_source(Context *context, const Source *source, PathList *files) {
    Loading loading = {context, source, files, NULL};
    run_on_large_stack(context, evaluate_file, &loading);
    return loading.model;
}

Model *load_patch(Context *context, const char *path) {
    return load_patch_noting(context, path, NEW(context, PathList));
}

Model *load_patch_noting(Context *context, const char *path, PathList *files) {
    LIST_PUSH(context, *files, path);
    return load_source(context, source_read(context, path, (Span){0}), files);
}

Model *load_patch_text(Context *context, const char *path, const char *text) {
    return load_source(context, source_decode(context, path, text, strlen(text), (Span){0}),
                       NEW(context, PathList));
}
