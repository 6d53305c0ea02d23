// The points of a lattice and how they are joined, as the operator L = h²Δ:
//
//     (L u)[p] = weights[p] (Σ u[neighbours of p] - degrees[p] u[p])
#ifndef BLOCKC_BLOCKS_TOPOLOGY_H
#define BLOCKC_BLOCKS_TOPOLOGY_H

#include "support/sparse.h"

typedef struct Link {
    uint32_t from, to;
} Link;
typedef LIST(Link) LinkList;

typedef struct Topology {
    Pattern neighbours;
    double *degrees, *weights;
} Topology;

// Each point's degree is the number of its neighbours, and its weight is 1.
Topology topology_new(Context *context, size_t point_count, LinkList links);

static inline size_t neighbour_count(const Topology *topology, size_t point) {
    return topology->neighbours.starts[point + 1] - topology->neighbours.starts[point];
}

static inline size_t neighbour_of(const Topology *topology, size_t point, size_t k) {
    return topology->neighbours.columns[topology->neighbours.starts[point] + k];
}

// A number above the largest eigenvalue of -L, by less than 0.1 % of it.
double largest_eigenvalue_bound(Context *context, const Topology *topology);

// Widens a bound that is exact but for rounding.
#define ROUNDING_MARGIN (1 + 2e-14)

#endif
