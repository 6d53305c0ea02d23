// From a patch file to its model. It fails as fail() does, so call it inside context_try.
#ifndef BLOCKC_BLOCKS_LOAD_H
#define BLOCKC_BLOCKS_LOAD_H

#include "model/model.h"
#include "support/source.h"

typedef struct PatchFile {
    const char *path;
    const char *text;         // unless NULL, it stands for what the file holds
    PathList *files;          // unless NULL, gets each file that is read or tried, even if loading then fails
    bool is_single_precision; // some blocks take another form for it
} PatchFile;

Model *load_patch(Context *context, const PatchFile *file);

#endif
