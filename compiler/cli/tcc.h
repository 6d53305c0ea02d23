// Compiles generated C in memory with libtcc, which needs no compiler or headers on the machine.
#ifndef BLOCKC_CLI_TCC_H
#define BLOCKC_CLI_TCC_H

#include "runtime/patch.h"

typedef struct TccCode {
    struct TCCState *state;
    char failure[256]; // libtcc's first complaint
} TccCode;

// NULL after a failure. The patch lasts until the code is freed, which it must be either way.
const Patch *tcc_code_load(TccCode *code, const char *source);
void tcc_code_free(TccCode *code);

#endif
