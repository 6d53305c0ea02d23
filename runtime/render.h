// Computes a patch offline, into a sound file or CSV.
#ifndef BLOCKC_RUNTIME_RENDER_H
#define BLOCKC_RUNTIME_RENDER_H

#include "runtime/report.h"
#include "runtime/run_options.h"
#include "runtime/source.h"

Status render(const RunOptions *options, const PatchSource *source);

#endif
