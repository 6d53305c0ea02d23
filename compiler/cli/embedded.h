// The parts of the runtime that blockc carries inside itself.
#ifndef BLOCKC_CLI_EMBEDDED_H
#define BLOCKC_CLI_EMBEDDED_H

// The text of runtime/patch.h.
extern const char embedded_patch_header[];

// The runtime as a static library, and the words that link what it needs; they end with NULL.
extern const char embedded_runtime[], embedded_runtime_end[];
extern const char *const runtime_link_words[];

#endif
