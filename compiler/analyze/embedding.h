// Places the points of a .graph in the plane, for drawing it.
#ifndef BLOCKC_ANALYZE_EMBEDDING_H
#define BLOCKC_ANALYZE_EMBEDDING_H

#include "blocks/lattice.h"

// By lane, x + iy. The graph lies lengthwise along x, from -1 to 1. NULL if it has too many edges to draw.
double complex *embed_graph(Context *context, const Graph *graph);

#endif
