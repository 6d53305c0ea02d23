// The model's ports, junctions and nodes as one graph without a root.
//
// Each vertex has arms, and each arm its own potential `v` and a flow `i` into the vertex. Joined arms share
// `v` and have opposite `i`; a flipped joint negates both. In these terms the two kinds of junction are
// duals: one variable is common to all arms, and the other sums with the signal input to 0.
#ifndef BLOCKC_SCHEDULE_NETWORK_H
#define BLOCKC_SCHEDULE_NETWORK_H

#include "ir/walk.h"
#include "model/model.h"

typedef struct Vertex Vertex;
typedef struct Part Part;
typedef LIST(Vertex *) VertexList;

// `a v + b i = c`. It is ideal if `a` or `b` is the constant 0.
typedef struct Line {
    Expr *a, *b, *c;
} Line;

typedef struct Arm {
    Vertex *vertex;
    struct Arm *mate;
    bool is_flipped;
    Port *port; // the port that has this arm's variables, or NULL

    bool is_child; // all that lies beyond the arm is a tree, which `line` sums up
    Line line;
    Expr *offset, *slope; // at a junction: the summed variable is `offset - slope * common`
    PortPair fed_back, probed;
    PortPair steady; // under :start 'dc
    size_t unknown;  // in a linear system, of `v`; the next one is `i`
} Arm;

typedef enum VertexKind { VERTEX_PARALLEL, VERTEX_SERIES, VERTEX_LINEAR, VERTEX_NONLINEAR } VertexKind;

struct Vertex {
    VertexKind kind;
    LIST(Arm *) arms;
    const Element *element; // or NULL if the scheduler made the vertex
    const Node *node;       // if it is one
    Equation *equations;    // VERTEX_LINEAR: drafts, one for each arm, over the arms
    Part *part;

    size_t open_arms; // those that are not children
    bool is_peeled;
    Arm *parent; // of a peeled vertex, unless it is the root

    // Junctions
    Arm *pin;             // the child that dictates the common variable, or NULL
    Expr *source;         // the signal input
    Expr *offset, *slope; // the children's and the source, summed
    Expr *common;
    Expr *probed_common; // in a core; else NULL
    size_t unknown;      // of `common`

    struct System *system; // of a peeled multiport
    bool is_refined;       // its children have their `probed` values
};

// The warm start of an unknown: its solution a frame ago.
typedef struct Guess {
    Expr *unknown;
    State *state;
} Guess;

// Vertices that see each other within one frame.
struct Part {
    size_t index;
    VertexList vertices;
    VertexList peeled; // leaves first
    VertexList core;   // what is no tree; if there is none, the last peeled vertex is the root
    ExprList inputs;   // the drafts in its equations
    const Clock *clock;
    const Origin *origin;
    ExprMap solutions;   // of the unknowns of its laws
    LIST(Guess) guesses; // one for each that is iterated on
};

// What a port variable stands for.
typedef struct Reading {
    Arm *arm;
    bool is_flow, is_probed;
    Expr *unknown; // or NULL; instead, this unknown of the law that the arm belongs to
} Reading;

typedef struct Network {
    Model *model;
    Ir *ir;
    Arm **arms; // by port index
    VertexList vertices;
    LIST(Part *) parts;
    ExprMap readings; // from each OP_PORT to its Reading
} Network;

// Needs the IR still drafting. Fails on loose ports, junctions within themselves, and mixed domains or rates.
Network *network_build(Model *model);

Vertex *network_vertex(Network *network, VertexKind kind, const Element *element);
Arm *network_arm(Network *network, Vertex *vertex);
void arms_join(Arm *one, Arm *other, bool is_flipped);
// A draft of the arm's potential.
Expr *network_potential(Network *network, Arm *arm);

// netlist.c: adds the nodes and branches. Branches in series or in parallel become junctions.
void network_add_netlist(Network *network);
// parts.c: fills `parts`, and peels the trees off each.
void network_split(Network *network);

bool vertex_is_junction(const Vertex *vertex);
// Listings and drawings leave out what the scheduler adds to close a loose port, or to hold a lone branch.
bool vertex_is_shown(const Vertex *vertex);

// Turns the drafts in equations and laws into final expressions.
typedef struct Resolver {
    Expr *(*resolve)(void *data, Expr *draft);
    void *data;
    Ir *ir;
} Resolver;

// Only what belongs to a law may depend on unknowns.
Expr *resolve(Resolver resolver, Expr *draft);
Expr *resolve_formula(Resolver resolver, Expr *draft);

#endif
