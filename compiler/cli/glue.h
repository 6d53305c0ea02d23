// The C that joins an emitted patch to the runtime.
#ifndef BLOCKC_CLI_GLUE_H
#define BLOCKC_CLI_GLUE_H

#include "ir/ir.h"

// The name to emit the patch under, and that of the runtime's Patch which the glue defines.
#define HOSTED_NAME "hosted"
#define PATCH_SYMBOL "blockc_patch"

// `source` followed by the table of its functions and, if wanted, by the `main` of a built executable.
const char *add_glue(const char *source, const Ir *ir, const char *title, bool has_main);

#endif
