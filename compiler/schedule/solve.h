// Solves one part of the network for one frame: lines go up the trees, the root or core is solved, and
// potentials and flows come down again.
#ifndef BLOCKC_SCHEDULE_SOLVE_H
#define BLOCKC_SCHEDULE_SOLVE_H

#include "schedule/network.h"
#include "schedule/problem.h"

#include <stdint.h>

#define NO_UNKNOWN SIZE_MAX // of an arm that uses those of its mate

typedef struct Solver {
    Ir *ir;
    Gauge *gauge;
    Resolver resolver;
} Solver;

// solve.c. The part's inputs must be ready to resolve.
void solve_part(const Solver *solver, Part *part);
Expr *solved_value(const Solver *solver, const Reading *reading);

// junction.c
// Sums the children. Returns the line for the parent, if there is one.
Line junction_gather(const Solver *solver, Vertex *junction);
void junction_solve_root(const Solver *solver, Vertex *junction);
// Gives the children their `fed_back` values, or their `probed` ones, from those of the other arms.
void junction_scatter(const Solver *solver, Vertex *junction);
void junction_refine(const Solver *solver, Vertex *junction);

// matrix.c
// The equations of some vertices, over the variables of their arms. Children count by their lines, and
// junctions must have been gathered. Nonlinear elements add unknowns but no equations.
void matrix_assemble(const Solver *solver, System *system, VertexList vertices);
// Adds a multiple of an arm's potential or flow to a row.
void matrix_add(System *system, Row *row, const Arm *arm, bool is_flow, Expr *factor);
double matrix_flow_scale(Gauge *gauge, VertexList vertices);
// The arm's variables, given values for the unknowns.
PortPair matrix_pair(Ir *ir, const Arm *arm, Expr *const *values);
Line multiport_gather(const Solver *solver, Vertex *multiport);
void multiport_scatter(const Solver *solver, Vertex *multiport, bool is_probed);

// core.c
void core_solve(const Solver *solver, Part *part);
// Adds the equation that an arm's potential or flow equals a formula.
void core_add_port_variable(Problem *problem, const Arm *arm, bool is_flow, Expr *formula);

// The variables on the other side of an arm's joint.
PortPair across_joint(Ir *ir, const Arm *arm, PortPair pair);

#endif
