// Turns the user's --set and --at, and the automatic note or triggers, into values and events.
#ifndef BLOCKC_RUNTIME_SETTINGS_H
#define BLOCKC_RUNTIME_SETTINGS_H

#include "runtime/instance.h"
#include "runtime/report.h"
#include "runtime/run_options.h"

// For an instance that is open and not yet started, and will run for `frames`.
Status apply_settings(Instance *instance, const RunOptions *options, int64_t frames);
// Likewise. Plays middle C, or else fires the triggers that no setting names, and says so.
bool excite_automatically(Instance *instance, const RunOptions *options);

// The event that a setting stands for. Reports an unknown name or a missing value and returns false.
bool resolve_setting(const Patch *patch, const Setting *setting, Event *event);

#endif
