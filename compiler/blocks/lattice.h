// What .graph and .grid share: the finite-difference scheme, its stability bound, and its ports. The points
// are the lanes of an array.
#ifndef BLOCKC_BLOCKS_LATTICE_H
#define BLOCKC_BLOCKS_LATTICE_H

#include "blocks/topology.h"
#include "eval/primitive.h"

// The arguments that lattice_begin reads.
#define LATTICE_PARAMETERS "spacing (speed 0) (stiffness 0) (loss 0) (hf-loss 0) mass"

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

// Makes the call's block a lattice, whose `graph` or `grid` and `laplacian` the caller then sets.
// `eigenvalue` bounds those of -L.
Lattice *lattice_begin(Call *call, size_t width, double eigenvalue, const Primitive *at);

// For a call of `at`, whose first argument is named `body`.
Lattice *lattice_of(Call *call);
Value lattice_port(Call *call, Lattice *lattice, size_t lane);
// The point from 0 to `last` that is nearest to a fraction of the way.
size_t as_nearest_point(Call *call, Argument fraction, size_t last);

Value build_displacement(Call *call);

// The scheme's coefficients, with k = 1/srate.
typedef struct Courant {
    Expr *tension; // k²c²/h²
    Expr *bending; // k²κ²/h⁴
    Expr *damping; // 2kσ1/h²
} Courant;

// stability.c. Requires the values that do not vary to be stable, and scales down the others.
Courant stable_coefficients(Call *call, const Material *material, double eigenvalue);

#endif
