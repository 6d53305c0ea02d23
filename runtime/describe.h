// Prints a patch's channels and parameters, for `blockc info` and a built program's --help.
#ifndef BLOCKC_RUNTIME_DESCRIBE_H
#define BLOCKC_RUNTIME_DESCRIBE_H

#include "runtime/patch.h"

void describe_patch(const Patch *patch);

#endif
