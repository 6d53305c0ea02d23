// The compiler as a source of patches for the runtime's hosts.
#ifndef BLOCKC_CLI_LOADER_H
#define BLOCKC_CLI_LOADER_H

#include "cli/command.h"
#include "cli/watch.h"
#include "runtime/source.h"

typedef struct Version {
    Compilation compilation;
    Engine engine;
} Version;

// Start one with `Loader loader = {.call = call}`. It must stay where it is.
typedef struct Loader {
    const Call *call;
    Version versions[2]; // the second is needed only while one fades into the other
    size_t newest;
    Watch watch;
} Loader;

PatchSource loader_source(Loader *loader);
void loader_free(Loader *loader);

#endif
