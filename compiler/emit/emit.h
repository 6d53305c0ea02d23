// Writes a plan as C, with the API that docs/embedding.md describes.
#ifndef BLOCKC_EMIT_EMIT_H
#define BLOCKC_EMIT_EMIT_H

#include "optimize/optimize.h"

typedef struct EmitOptions {
    const char *name; // from emit_identifier
    bool has_double_io;
    // For blockc's own hosts. The probes follow the outputs as further channels, and the source stands alone:
    // it holds the header's text, and declares what it calls in place of including system headers.
    bool is_for_host;
} EmitOptions;

// Beside the API proper, `long NAME_unconverged(const NAME *)` counts the frames since reset whose iteration
// gave up. The struct has the same layout under every C compiler, so a running instance can change engines.
typedef struct Emitted {
    const char *header, *source;
    size_t state_bytes;
} Emitted;

Emitted emit_c(const Plan *plan, const EmitOptions *options);

// `text` made into a name that is safe for a patch in C and C++.
const char *emit_identifier(Context *context, const char *text);

#endif
