// What a patch is: draft signals, and a network of elements that meet at ports.
#ifndef BLOCKC_MODEL_MODEL_H
#define BLOCKC_MODEL_MODEL_H

#include "ir/ir.h"

typedef struct Element Element;

typedef enum Domain { DOMAIN_ANY, DOMAIN_ELECTRICAL, DOMAIN_MECHANICAL, DOMAIN_ACOUSTIC } Domain;

// A potential, and a flow into the plus terminal.
typedef struct PortPair {
    Expr *v, *i;
} PortPair;

typedef struct Port {
    size_t index; // in Model.ports
    Element *owner;
    Element *holder; // the junction that it is a member of, or NULL
    bool is_wired;   // it lies between two nodes instead
    Span connected_at;
    Domain domain;
    // Both are the port's solution for this frame. `probed` is accurate even where it is tiny beside the
    // port's other variable; `fed_back` is cheaper, and as good for updating the element's own memory.
    PortPair probed, fed_back;
} Port;

typedef enum ElementKind {
    ELEMENT_LINEAR,
    ELEMENT_NONLINEAR,
    ELEMENT_PINS, // the one-port seen between two nodes
    ELEMENT_PARALLEL,
    ELEMENT_SERIES,
    ELEMENT_FLIP,
} ElementKind;

// One equation within a frame, `Σ a[k] v[k] + b[k] i[k] = c` over an element's ports; `c` holds its memory.
typedef struct Equation {
    Expr **a, **b;
    Expr *c;
} Equation;

// The behaviour of a nonlinear element, in terms of unknowns that the scheduler finds by iteration. There is
// one unknown for each port and one more for each residual.
typedef struct Law {
    ExprList unknowns;  // see law_unknown
    ExprList solutions; // for each unknown, a draft of the value that it ends up with
    PortPair *ports;    // as functions of the unknowns
    ExprList residuals; // must be 0
    Expr *is_idle;      // or NULL: a cheap test for where all that is nonlinear in the law is 0
    Expr *at_start;     // or NULL: its one unknown is a stored quantity, which starts as this
    bool is_steep;      // its unknowns matter even when they are minute
} Law;

// A capacitor or coil, as far as `:initial` needs to know it. Of a nonlinear one, `initial` is that of the
// law's unknown, there is no `resistance`, and `wave` is the unknown plus its rate of growth over `scale`.
typedef struct Reactance {
    bool holds_flow;  // a coil
    Expr *initial;    // or NULL if none is given
    Expr *resistance; // of its port
    Expr *scale;      // 1, or the square root of a resistance that varies
    State *wave;      // (v + resistance i) / scale, a frame ago
} Reactance;

struct Element {
    size_t index; // in Model.elements
    ElementKind kind;
    size_t port_count; // a junction has one, its own
    Port **ports;

    // ELEMENT_LINEAR
    Equation *equations;  // as many as ports
    bool may_be_loose;    // a port left unconnected feels no force (v = 0), where otherwise it is an error
    Reactance *reactance; // or NULL

    Law *law; // ELEMENT_NONLINEAR

    // Junctions
    LIST(Port *) members;
    Expr *source; // a wire: the signal input

    const char *note; // on how it is computed, for `info`; or NULL
    const Clock *clock;
    const Origin *origin;
};

typedef struct Node {
    size_t index;     // in Model.nodes; 0 is the ground
    const char *name; // or NULL
    Span span;
    bool is_inner;      // of a library block: the user does not know its name
    struct Node *alias; // the node that it was merged into, or NULL
    Expr *potential;    // a wire, or NULL while nobody reads it
} Node;

typedef struct Branch {
    Port *port; // if its owner is ELEMENT_PINS, this is the inside of that port
    Node *plus, *minus;
} Branch;

// A reading of the potential between two nodes.
typedef struct Meter {
    Node *plus, *minus;
    Span span;
} Meter;

typedef enum Start { START_REST, START_DC } Start;

typedef struct Model {
    Ir *ir;
    Start start;
    LIST(Element *) elements;
    LIST(Port *) ports;
    LIST(Node *) nodes;
    LIST(Branch) branches;
    LIST(Meter) meters;
    // Or NULL: rewrites the model just before it is scheduled, once the precision is known.
    void (*prepare)(struct Model *model, void *data);
    void *prepare_data;
    ExprList generators;             // see model_generator
    LIST(struct Lattice *) lattices; // for drawing them
} Model;

Model *model_new(Context *context);

// These take the IR's current origin and clock.

// Every coefficient starts as the constant 0.
Element *model_linear(Model *model, Domain domain, size_t port_count);
// The one-port `a v + b i = c`.
Port *model_one_port(Model *model, Domain domain, Expr *a, Expr *b, Expr *c);
// A linear element that takes over the ports of linear one-ports, connected or not, and leaves those empty.
// It is for a body that hands out its ports before it knows how many there will be.
Element *model_couple(Model *model, Port *const *ports, size_t count);
// From now on, whoever has probed the port's flow reads `flow`, and not what the scheduler finds.
void port_override_flow(Ir *ir, Port *port, Expr *flow);
Element *model_junction(Model *model, ElementKind kind);
// Fails at `span` if the port is already connected or runs on another clock.
void model_join(Model *model, Element *junction, Port *member, Span span);
// Give the law its unknowns and port variables.
Element *model_nonlinear(Model *model, Domain domain, size_t port_count);
// Adds an unknown. It is the variable of a loop not yet closed, so `open_loops` marks all that depends on it.
Expr *law_unknown(Model *model, Law *law);
// Marks the output of an oscillator, envelope or the like, and returns it. A start from the steady state
// counts it as 0, and leaves alone the memories of the present origin and of the blocks within that.
Expr *model_generator(Model *model, Expr *output);

Node *model_ground(const Model *model);
Node *model_node(Model *model, const char *name, Span span);
// The node that stands for all those merged with this one.
Node *node_resolve(Node *node);
// Makes one node of two. It keeps the name of `kept` if that has one.
void model_merge(Node *kept, Node *pin);
// Fails at `span` if the port is already connected.
void model_wire(Model *model, Port *port, Node *plus, Node *minus, Span span);
Port *model_pins(Model *model, Node *plus, Node *minus);
Expr *model_potential(Model *model, Node *plus, Node *minus, Span span);
// A wire that the scheduler connects to the node's potential.
Expr *node_potential(Ir *ir, Node *node);

// "node `mid`", or "the node made on line 4".
const char *node_describe(Context *context, const Node *node);
// "the .C `load`", or "port 1 of the .w-line `bore`".
const char *port_describe(Context *context, const Port *port);

#endif
