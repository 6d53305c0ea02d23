// Turns the states of a linear region of first order into scans, which run on vectors of frames.
#ifndef BLOCKC_OPTIMIZE_SCAN_H
#define BLOCKC_OPTIMIZE_SCAN_H

#include "ir/walk.h"
#include "optimize/regions.h"

// Adds the scans to `replacements`, which must already hold those of the regions that feed this one.
void scan_region(Ir *ir, const Region *region, ExprMap *replacements);

#endif
