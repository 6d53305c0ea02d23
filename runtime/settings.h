// Turns the user's --set and --at, and the automatic triggers, into values and events.
#ifndef BLOCKC_RUNTIME_SETTINGS_H
#define BLOCKC_RUNTIME_SETTINGS_H

#include "runtime/instance.h"
#include "runtime/report.h"
#include "runtime/run_options.h"

// For an instance that is open and not yet started, and will run for `frames`.
Status apply_settings(Instance *instance, const RunOptions *options, int64_t frames);

// The index of a parameter, whatever the letter case of its name, or -1.
int find_param(const Patch *patch, const char *name);
// The event that a setting stands for. Reports an unknown name or a missing value and returns false.
bool resolve_setting(const Patch *patch, const Setting *setting, Event *event);

#endif
