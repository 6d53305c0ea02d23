// Graphs and grids as plain lists of points, with the scheme written out as the manual gives it.
#ifndef BLOCKC_TESTS_GRAPHS_NET_H
#define BLOCKC_TESTS_GRAPHS_NET_H

#include "harness/harness.h"
#include "support/list.h"

#define RATE 48000.0
#define SPACING 0.01
#define MASS 1e-4

typedef struct Point {
    const char *place; // what follows the body in `at`
    LIST(size_t) neighbours;
    double degree, weight;
} Point;

typedef struct Net {
    const char *form; // the block's call, without the keys of its material and the parentheses
    LIST(Point) points;
} Net;

typedef struct Medium {
    double speed, stiffness, loss, hf_loss, mass, spacing;
} Medium;

// Connected, with loops, parallel edges and all kinds of vertex.
Net random_graph(Random *random, size_t vertices, size_t extra_edges, size_t most_segments);
Net grid_net(size_t nx, size_t ny, bool is_hexagonal, bool is_free);
// The same points and links as a .graph. Each point needs a neighbour.
Net as_graph(Net net);

// `(.graph ... :speed 400 ...)`
const char *net_block(Net net, Medium medium);
const char *port_on(Net net, size_t point);

// h²Δu
void apply_laplacian(Net net, const double *u, double *result);
// The largest eigenvalue of -h²Δ, by LAPACK.
double largest_eigenvalue(Net net);
// k²c²Λ + k²κ²Λ² + 4kσ1Λ, over 4
double load_of(Medium medium, double eigenvalue);

typedef struct Motion {
    Net net;
    double *before, *now, *next;
    double *curvature, *bending, *old_curvature;
} Motion;

Motion motion_at_rest(Net net);
// A frame is motion_coast, any number of motion_push, and motion_advance.
void motion_coast(Motion *motion, Medium medium);
void motion_push(Motion *motion, Medium medium, size_t point, double force);
double motion_velocity(const Motion *motion, size_t point);
void motion_advance(Motion *motion);

#endif
