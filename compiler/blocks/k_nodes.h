// K-nodes: parallel junctions that keep their last two potentials in place of the waves on their lines.
#ifndef BLOCKC_BLOCKS_K_NODES_H
#define BLOCKC_BLOCKS_K_NODES_H

#include "eval/primitive.h"

// Declares a K port. It is one end of a line of one frame whose other end is `far`; or, if `far` is NULL, a
// plain admittance. Before scheduling, junctions of K ports alone become K-nodes where that is safe.
void add_k_port(Call *call, Port *port, Expr *admittance, Port *far);

#endif
