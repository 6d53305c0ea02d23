// The reference to blocks and functions, made from their definitions. Call these inside context_try.
#ifndef BLOCKC_BLOCKS_HELP_H
#define BLOCKC_BLOCKS_HELP_H

#include "support/context.h"

// Every name, by family.
const char *help_index(Context *context);
// How to call one block or function; the leading dot may be left out. Fails with the nearest known name.
const char *help_topic(Context *context, const char *name);
// The text of docs/blocks.md.
const char *help_markdown(Context *context);

#endif
