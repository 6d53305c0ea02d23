// The part of the generated source that depends on the compiler and the processor.
#ifndef BLOCKC_EMIT_PLATFORM_H
#define BLOCKC_EMIT_PLATFORM_H

#include "emit/writer.h"

// Declarations of the C library, vector types and macros, and the switch for denormals.
void write_prologue(const Writer *writer, Text *text);
bool is_generated_macro(const char *name);
// Undefines the macros, so that patches can share a translation unit.
void write_epilogue(Text *text);

#endif
