// Chooses between the engines. `auto` starts on tcc at once, and a long run moves over to optimised code.
#include "cli/engine.h"

#include "runtime/report.h"

#include <string.h>

static const Patch *load_with_cc(Engine *engine) {
    CcJob *const job = &engine->cc;
    const bool is_built =
        cc_start(job, engine->source, (CcOptions){0}) && cc_poll(job, true) == CHILD_SUCCEEDED;
    return is_built ? cc_load(job) : NULL;
}

const Patch *engine_load(Engine *engine, EngineKind kind, const char *source) {
    *engine = (Engine){.source = source, .cc_seconds = cc_estimate_seconds(strlen(source))};
    if (kind != ENGINE_CC)
        engine->first = tcc_code_load(&engine->tcc, source);
    if (engine->first && kind == ENGINE_AUTO)
        engine->takeover = TAKEOVER_POSSIBLE;
    if (!engine->first && kind != ENGINE_TCC)
        engine->first = load_with_cc(engine);
    if (!engine->first && kind == ENGINE_CC)
        cc_report_failure(&engine->cc,
                          "set CC to a working C compiler, or use --engine tcc, which needs none");
    else if (!engine->first)
        report_error("libtcc could not compile the patch, which is a fault in blockc: %s",
                     engine->tcc.failure);
    return engine->first;
}

// Whatever goes wrong, such as there being no compiler, the run just stays on tcc.
static const Patch *finish_takeover(Engine *engine, bool is_built) {
    engine->takeover = TAKEOVER_NONE;
    const Patch *const patch = is_built ? cc_load(&engine->cc) : NULL;
    if (patch && patch->state_bytes == engine->first->state_bytes)
        return patch;
    cc_free(&engine->cc);
    return NULL;
}

static const Patch *take_over(Engine *engine, bool is_worth_it, bool waits) {
    if (engine->takeover == TAKEOVER_POSSIBLE && is_worth_it) {
        engine->takeover = TAKEOVER_COMPILING;
        // Unfused, so that the sound does not depend on the moment of the move.
        if (!cc_start(&engine->cc, engine->source, (CcOptions){.is_unfused = true}))
            return finish_takeover(engine, false);
    }
    if (engine->takeover != TAKEOVER_COMPILING)
        return NULL;
    const ChildState state = cc_poll(&engine->cc, waits);
    return state == CHILD_RUNNING ? NULL : finish_takeover(engine, state == CHILD_SUCCEEDED);
}

const Patch *engine_improve(Engine *engine, double seconds_left) {
    return take_over(engine, seconds_left > engine->cc_seconds, false);
}

const Patch *engine_await_faster(Engine *engine) {
    return engine->tcc.failure[0] ? engine->first : take_over(engine, true, true);
}

void engine_free(Engine *engine) {
    cc_free(&engine->cc);
    tcc_code_free(&engine->tcc);
    *engine = (Engine){0};
}
