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
    Span connected_at;
    Domain domain;
    // Both are the port's solution for this frame. `probed` is accurate even where it is tiny beside the
    // port's other variable; `fed_back` is cheaper, and as good for updating the element's own memory.
    PortPair probed, fed_back;
} Port;

typedef enum ElementKind {
    ELEMENT_LINEAR,
    ELEMENT_PARALLEL,
    ELEMENT_SERIES,
    ELEMENT_FLIP,
} ElementKind;

// One equation within a frame, `Σ a[k] v[k] + b[k] i[k] = c` over an element's ports; `c` holds its memory.
typedef struct Equation {
    Expr **a, **b;
    Expr *c;
} Equation;

struct Element {
    size_t index; // in Model.elements
    ElementKind kind;
    size_t port_count; // a junction has one, its own
    Port **ports;

    // ELEMENT_LINEAR
    Equation *equations; // as many as ports
    bool may_be_loose;   // a port left unconnected feels no force (v = 0), where otherwise it is an error

    // Junctions
    LIST(Port *) members;
    Expr *source; // a wire: the signal input

    const Clock *clock;
    const Origin *origin;
};

typedef enum Start { START_REST, START_DC } Start;

typedef struct Model {
    Ir *ir;
    Start start;
    LIST(Element *) elements;
    LIST(Port *) ports;
} Model;

Model *model_new(Context *context);

// These take the IR's current origin and clock.

// Every coefficient starts as the constant 0.
Element *model_linear(Model *model, Domain domain, size_t port_count);
// The one-port `a v + b i = c`.
Port *model_one_port(Model *model, Domain domain, Expr *a, Expr *b, Expr *c);
Element *model_junction(Model *model, ElementKind kind);
// Fails at `span` if the port is already connected or runs on another clock.
void model_join(Model *model, Element *junction, Port *member, Span span);

// "the .C `load`", or "port 1 of the .w-line `bore`".
const char *port_describe(Context *context, const Port *port);

#endif
