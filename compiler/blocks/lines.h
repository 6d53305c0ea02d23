// The waveguides of a patch.
#ifndef BLOCKC_BLOCKS_LINES_H
#define BLOCKC_BLOCKS_LINES_H

#include "eval/primitive.h"

typedef LIST(Element *) LineList;

// It grows as the file is evaluated.
LineList *all_lines(Call *call);

#endif
