// What to say about the known name that a misspelt one most likely stands for.
#ifndef BLOCKC_SUPPORT_SUGGESTION_H
#define BLOCKC_SUPPORT_SUGGESTION_H

#include "runtime/nearest.h"
#include "support/context.h"

// A further line for fail(), "\nDid you mean `x`?", or "" if no name is near.
const char *suggestion_advice(Context *context, const Nearest *nearest);

#endif
