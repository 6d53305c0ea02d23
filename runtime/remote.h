// The main thread's hold on the patch that is playing: it sends controls, faster code and new versions.
#ifndef BLOCKC_RUNTIME_REMOTE_H
#define BLOCKC_RUNTIME_REMOTE_H

#include "runtime/live.h"
#include "runtime/source.h"

typedef struct Remote {
    Live *live;
    const PatchSource *source;
    const Patch *patch; // the newest version, which is what controls refer to
    Instance *instance; // its instance, of which this thread may read only what is published or fixed
    Instance *spare;    // closed, or the version before while that fades out
    long long reloads, reloads_done;
    Event last_set; // the last parameter that was sent
} Remote;

// Call it before the stream starts. `spare` is zeroed, and the caller closes it and the instance in the end.
Remote remote_start(Live *live, const PatchSource *source, Instance *spare);

// False if the queue is full.
bool remote_send(Remote *remote, Event event);
// A parameter's value, with what was sent last counted in.
double remote_value(const Remote *remote, int param);

// Passes on faster code, and frees a version that has faded out. Returns true if the source has a new one.
bool remote_update(Remote *remote, double seconds_left);
// Crossfades to the new version. If it has a fault, reports that and keeps the old one.
void remote_reload(Remote *remote);

#endif
