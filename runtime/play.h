// Runs a patch in real time.
#ifndef BLOCKC_RUNTIME_PLAY_H
#define BLOCKC_RUNTIME_PLAY_H

#include "runtime/report.h"
#include "runtime/run_options.h"
#include "runtime/source.h"

// Returns at the end of the length that was asked for, or after Ctrl-C and a short fade.
Status play(const RunOptions *options, const PatchSource *source);

#endif
