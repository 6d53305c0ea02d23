// Controlled sources: port 0 senses, and port 1 drives.
#include "blocks/families.h"

enum { SENSES_FLOW = 1, DRIVES_FLOW = 2 };

static Expr **factors_of(const Equation *equation, bool is_flow) {
    return is_flow ? equation->b : equation->a;
}

static Value build_controlled(Call *call) {
    Ir *const ir = call->ir;
    const bool senses_flow = call->variant & SENSES_FLOW;
    Element *const element = model_linear(call->model, DOMAIN_ANY, 2);
    factors_of(&element->equations[0], !senses_flow)[0] = ir_constant(ir, 1);
    factors_of(&element->equations[1], call->variant & DRIVES_FLOW)[1] = ir_constant(ir, 1);
    factors_of(&element->equations[1], senses_flow)[0] = ir_neg(ir, signal_argument(call, "k"));
    return add_ports(call, element);
}

static Value build_nullor(Call *call) {
    Element *const element = model_linear(call->model, DOMAIN_ANY, 2);
    element->equations[0].a[0] = element->equations[1].b[0] = ir_constant(call->ir, 1);
    return add_ports(call, element);
}

static const Primitive primitives[] = {
    {".vcvs", "k", "A potential controlled by a potential: `i0 = 0`, `v1 = k v0`.",
     .build = build_controlled},
    {".vccs", "k",
     "A flow controlled by a potential: `i0 = 0`, `i1 = k v0`. As in SPICE, it runs into the plus terminal.",
     .build = build_controlled, .variant = DRIVES_FLOW},
    {".ccvs", "k", "A potential controlled by a flow: `v0 = 0`, `v1 = k i0`.", .build = build_controlled,
     .variant = SENSES_FLOW},
    {".cccs", "k", "A flow controlled by a flow: `v0 = 0`, `i1 = k i0`.", .build = build_controlled,
     .variant = SENSES_FLOW | DRIVES_FLOW},
    {".nullor", "", "Infinite gain: port 1 does whatever it takes to keep `v0 = 0` and `i0 = 0`.",
     .build = build_nullor},
};

const Family controlled_family = {"Netlists", primitives, COUNT_OF(primitives)};
