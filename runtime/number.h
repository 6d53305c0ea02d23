// Numbers as patches and command lines spell them: `-.5`, `1e-3`, `1/64`, `4k7`, `47nF`.
#ifndef BLOCKC_RUNTIME_NUMBER_H
#define BLOCKC_RUNTIME_NUMBER_H

#include <stdbool.h>

// False unless all of `text` spells a finite number. `47n` is exactly `47e-9`, in any locale.
bool parse_number(const char *text, double *value);

#endif
