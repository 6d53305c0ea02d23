// Turns generated C into a patch that can run: by libtcc, by the system's compiler, or by both in turn.
#ifndef BLOCKC_CLI_ENGINE_H
#define BLOCKC_CLI_ENGINE_H

#include "cli/cc.h"
#include "cli/tcc.h"

typedef enum EngineKind { ENGINE_AUTO, ENGINE_TCC, ENGINE_CC } EngineKind;

// It must stay where it is. A zeroed one needs no freeing.
typedef struct Engine {
    enum { TAKEOVER_NONE, TAKEOVER_POSSIBLE, TAKEOVER_COMPILING } takeover;
    const char *source;
    double cc_seconds;
    const Patch *first;
    TccCode tcc;
    CcJob cc;
} Engine;

// Reports a failure and returns NULL. `source` must outlive the engine. Free the engine either way.
const Patch *engine_load(Engine *engine, EngineKind kind, const char *source);
// As PatchSource.improve. Under ENGINE_AUTO it starts the system's compiler once that seems worth it.
const Patch *engine_improve(Engine *engine, double seconds_left);
// As PatchSource.await_faster, under ENGINE_AUTO.
const Patch *engine_await_faster(Engine *engine);
void engine_free(Engine *engine);

#endif
