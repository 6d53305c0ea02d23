// Lays the points of a graph out in one array, and writes its Laplacian.
#ifndef BLOCKC_BLOCKS_GRAPH_LAYOUT_H
#define BLOCKC_BLOCKS_GRAPH_LAYOUT_H

#include "blocks/lattice.h"

// Given the edges, sets the lanes and the topology, with every vertex free.
void graph_place_points(Context *context, Graph *graph);
// Given the final topology, sets `gathers` and `irregular`.
void graph_choose_stencil(Context *context, Graph *graph);

Laplacian graph_laplacian(Ir *ir, const Lattice *lattice, Expr *x);

#endif
