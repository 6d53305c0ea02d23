// From a patch file to its model. Each of these fails as fail() does, so call it inside context_try.
#ifndef BLOCKC_BLOCKS_LOAD_H
#define BLOCKC_BLOCKS_LOAD_H

#include "model/model.h"
#include "support/source.h"

Model *load_patch(Context *context, const char *path);
// Adds to `files` each file that the patch reads or tries to, itself first, even if loading then fails.
Model *load_patch_noting(Context *context, const char *path, PathList *files);
// As if the file `path` held `text`.
Model *load_patch_text(Context *context, const char *path, const char *text);

#endif
