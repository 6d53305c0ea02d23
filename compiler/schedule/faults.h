// Errors about networks that have no unique solution, naming the elements and nodes at fault.
#ifndef BLOCKC_SCHEDULE_FAULTS_H
#define BLOCKC_SCHEDULE_FAULTS_H

#include "schedule/network.h"
#include "schedule/system.h"
#include "support/map.h"

typedef struct Name {
    const char *text;
    size_t count;
} Name;

// Names for a message, each once. Start with `Names names = {.context = context}`.
typedef struct Names {
    Context *context;
    LIST(Name *) list;
    Map seen;
    Span span; // the last in the text of the blocks named
} Names;

void names_add_origin(Names *names, const Origin *origin);
// "a, b and c", cut short if there are many.
const char *names_text(const Names *names);

// `message` holds one %s, for the names. The compiler checks `holds` if it can, and else `reset` does.
void names_require(const Names *names, Ir *ir, Expr *holds, const char *message);

// Both children dictate the junction's common variable. If `first` is NULL, `second` says nothing at all.
_Noreturn void fail_ideal_clash(Ir *ir, const Vertex *junction, const Arm *first, const Arm *second);
_Noreturn void fail_undetermined_root(Ir *ir, const Vertex *junction);
// The owners of the system's unknowns must be vertices, or NULL.
_Noreturn void fail_singular(const System *system);
// An argument of a law's function has found its way into a memory, an output or another element.
_Noreturn void fail_stray_unknown(Ir *ir, const Origin *origin);

#endif
