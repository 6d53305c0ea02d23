// A .graph or a .grid, as data. The points are the lanes of an array.
#ifndef BLOCKC_BLOCKS_LATTICE_H
#define BLOCKC_BLOCKS_LATTICE_H

#include "blocks/topology.h"
#include "model/model.h"

typedef struct Material {
    Expr *spacing, *speed, *stiffness, *loss, *hf_loss, *mass;
} Material;

// L x for an array x is `weight * bulk`, plus `terms` at the few lanes where the weight is 0 for their sake.
typedef struct Laplacian {
    Expr *weight, *bulk;
    LIST(size_t) lanes;
    ExprList terms;
} Laplacian;

// Point 0 is vertex `from`, point `segments` is vertex `to`.
typedef struct GraphEdge {
    size_t from, to, segments;
    size_t *lanes; // of its points
} GraphEdge;

typedef struct Graph {
    size_t vertex_count;
    size_t *vertex_lanes; // SIZE_MAX for a number that no edge uses
    LIST(GraphEdge) edges;
    Topology topology;      // over lanes
    size_t gathers;         // how many neighbours each point looks up in tables; 0 if they lie beside it
    LIST(size_t) irregular; // the lanes for which that is not enough
} Graph;

// Point (x, y) is lane `x + y * grid_stride`. The lane after each row stays 0, to keep the rows apart.
typedef struct Grid {
    size_t nx, ny;
    bool is_hexagonal, is_free;
} Grid;

typedef struct LatticePort {
    size_t lane;
    Port *port;
} LatticePort;

typedef struct Lattice {
    const Graph *graph; // one of these two is NULL
    const Grid *grid;
    Laplacian (*laplacian)(Ir *ir, const struct Lattice *lattice, Expr *x);
    Material material;
    State *displacement;
    LIST(LatticePort *) ports;
} Lattice;

static inline size_t grid_stride(const Grid *grid) {
    return grid->nx + 1;
}

#endif
