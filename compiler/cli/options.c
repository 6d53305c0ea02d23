// The options that several commands share. Their target is a Call.
#include "cli/command.h"

static const char *take_plain(void *target, const char *text) {
    (void)text;
    ((Call *)target)->compile.is_plain = true;
    return NULL;
}

static const char *take_engine(void *target, const char *text) {
    const int choice = find_choice(text, (const char *const[]){"auto", "tcc", "cc", NULL});
    if (choice < 0)
        return "auto, tcc or cc";
    ((Call *)target)->engine = (EngineKind)choice;
    return NULL;
}

static const char *take_precision(void *target, const char *text) {
    const int choice = find_choice(text, (const char *const[]){"double", "float", NULL});
    ((Call *)target)->compile.is_single_precision = choice == 1;
    return choice < 0 ? "double or float" : NULL;
}

static const char *take_fixed_rate(void *target, const char *text) {
    return take_rate(&((Call *)target)->compile.fixed_rate, text);
}

static const char *take_max_rate(void *target, const char *text) {
    return take_rate(&((Call *)target)->compile.max_rate, text);
}

const char *take_output_path(void *target, const char *text) {
    ((Call *)target)->output_path = text;
    return NULL;
}

const Option plain_option = {"-O0", NULL, NULL, "the plain tree passes: no folding or vector code",
                             take_plain};
const Option engine_option = {NULL, "--engine", "auto|tcc|cc", "libtcc, or the C compiler in $CC",
                              take_engine};
const Option precision_option = {NULL, "--precision", "double|float", "of the arithmetic (double)",
                                 take_precision};
const Option rate_option = {"-r", "--rate", "HZ", "sample rate (48000)", take_fixed_rate};
const Option fixed_rate_option = {"-r", "--rate", "HZ", "fix the sample rate now", take_fixed_rate};
const Option max_rate_option = {NULL, "--max-rate", "HZ", "the highest rate to size buffers for (192000)",
                                take_max_rate};
