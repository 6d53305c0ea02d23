// The lossless two-ports without memory, which also join one domain to another.
#include "blocks/families.h"

static Value build_xformer(Call *call) {
    Ir *const ir = call->ir;
    Expr *const ratio = signal_argument(call, "n");
    Element *const element = model_linear(call->model, DOMAIN_ANY, 2);
    Equation *const laws = element->equations;
    laws[0].a[0] = ir_neg(ir, ratio);
    laws[0].a[1] = laws[1].b[0] = ir_constant(ir, 1);
    laws[1].b[1] = ratio;
    return add_ports(call, element);
}

static Value build_gyrator(Call *call) {
    Ir *const ir = call->ir;
    Expr *const resistance = call->named.count ? signal_argument(call, "r") : ir_constant(ir, 1);
    Element *const element = model_linear(call->model, DOMAIN_ANY, 2);
    Equation *const laws = element->equations;
    laws[0].a[1] = laws[1].a[0] = ir_constant(ir, 1);
    laws[0].b[0] = ir_neg(ir, resistance);
    laws[1].b[1] = resistance;
    return add_ports(call, element);
}

static const Primitive primitives[] = {
    {".xformer", "n",
     "An ideal transformer, lever or piston: `v1 = n v0`, `i0 = -n i1`. "
     "Its two ports may be of different domains.",
     .build = build_xformer},
    {".gyrator", "&optional (r 1)",
     "Turns flow into potential, as a voice coil does: `v1 = r i0`, `v0 = -r i1`. "
     "Its two ports may be of different domains.",
     .build = build_gyrator},
    {".dualizer", "", "A `.gyrator` of 1: an impedance on one port is an equal admittance on the other.",
     .build = build_gyrator},
};

const Family transformer_family = {"Transformers", primitives, COUNT_OF(primitives)};
