// The tcc engine.
#include "cli/tcc.h"

#include "cli/glue.h"

#include <libtcc.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define SYMBOL(name)                                                                                         \
    { #name, (const void *)(name) }

// All that generated code may call.
static const struct {
    const char *name;
    const void *address;
} symbols[] = {
    SYMBOL(sin),   SYMBOL(cos),   SYMBOL(tan),    SYMBOL(atan),   SYMBOL(sinh),   SYMBOL(cosh),
    SYMBOL(tanh),  SYMBOL(exp),   SYMBOL(expm1),  SYMBOL(log),    SYMBOL(log1p),  SYMBOL(pow),
    SYMBOL(sqrt),  SYMBOL(fabs),  SYMBOL(floor),  SYMBOL(memset), SYMBOL(memcpy), SYMBOL(memmove),
    SYMBOL(sinf),  SYMBOL(cosf),  SYMBOL(tanf),   SYMBOL(atanf),  SYMBOL(sinhf),  SYMBOL(coshf),
    SYMBOL(tanhf), SYMBOL(expf),  SYMBOL(expm1f), SYMBOL(logf),   SYMBOL(log1pf), SYMBOL(powf),
    SYMBOL(sqrtf), SYMBOL(fabsf), SYMBOL(floorf),
};

static void keep_failure(void *data, const char *message) {
    TccCode *const code = data;
    if (!code->failure[0])
        snprintf(code->failure, sizeof code->failure, "%s", message);
}

static int relocate(TCCState *state) {
#ifdef TCC_RELOCATE_AUTO
    return tcc_relocate(state, TCC_RELOCATE_AUTO);
#else
    return tcc_relocate(state);
#endif
}

const Patch *tcc_code_load(TccCode *code, const char *source) {
    *code = (TccCode){.state = tcc_new()};
    if (!code->state)
        return NULL;
    tcc_set_error_func(code->state, code, keep_failure);
    // A call of an undeclared function is only a warning, and gives rubbish.
    tcc_set_options(code->state, "-nostdlib -nostdinc -Wall -Werror");
    tcc_set_output_type(code->state, TCC_OUTPUT_MEMORY);
    if (tcc_compile_string(code->state, source) != 0)
        return NULL;
    for (size_t k = 0; k < COUNT_OF(symbols); k++)
        tcc_add_symbol(code->state, symbols[k].name, symbols[k].address);
    return relocate(code->state) == 0 ? tcc_get_symbol(code->state, PATCH_SYMBOL) : NULL;
}

void tcc_code_free(TccCode *code) {
    if (code->state)
        tcc_delete(code->state);
    code->state = NULL;
}
