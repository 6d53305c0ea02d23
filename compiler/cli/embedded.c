// Has the assembler include the files that the build names.
#include "cli/embedded.h"

#include <stddef.h>

#define LABEL(name) ".globl " name "\n" name ":\n"
#define CONTENTS(path) ".incbin \"" path "\"\n"

// clang-format off
__asm__(".pushsection .rodata\n"
        LABEL("embedded_patch_header") CONTENTS(PATCH_HEADER) ".byte 0\n"
        LABEL("embedded_runtime") CONTENTS(RUNTIME_ARCHIVE) LABEL("embedded_runtime_end")
        ".popsection\n");
// clang-format on

const char *const runtime_link_words[] = {LINK_WORDS, NULL};
