// Makes sure that the code which is about to play can keep up with the device.
#ifndef BLOCKC_RUNTIME_PACE_H
#define BLOCKC_RUNTIME_PACE_H

#include "runtime/instance.h"
#include "runtime/source.h"

// If the instance's code is too slow and the source can make faster code, waits for that and puts it in.
// `is_played` says that notes or triggers are likely to come at once.
void ensure_pace(Instance *instance, const PatchSource *source, bool is_played);

#endif
