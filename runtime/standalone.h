// The whole of an executable that `blockc build` makes, but for its patch.
#ifndef BLOCKC_RUNTIME_STANDALONE_H
#define BLOCKC_RUNTIME_STANDALONE_H

#include "runtime/patch.h"

// Called by the generated `main`. Returns the exit status.
int standalone_main(const Patch *patch, int argc, char **argv);

#endif
