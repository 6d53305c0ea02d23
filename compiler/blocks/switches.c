// Connections that change while the patch runs.
#include "blocks/families.h"

enum { MOST_POSITIONS = 1024 };

static Value build_switch(Call *call) {
    Ir *const ir = call->ir;
    Expr *const is_on = ir_less(ir, ir_constant(ir, 0.5), argument_or_input(call, "x"));
    Expr *const on = signal_argument(call, "on");
    Expr *const resistance = ir_select(ir, is_on, on, signal_argument(call, "off"));
    return add_port(call, model_one_port(call->model, DOMAIN_ANY, ir_constant(ir, 1), ir_neg(ir, resistance),
                                         ir_constant(ir, 0)));
}

// Open ports share their flow with port 0 and the chosen one its potential; for shorted ports it is the dual.
static Value build_selector(Call *call) {
    Ir *const ir = call->ir;
    const size_t count = as_whole(call, argument(call, "n"), 1, MOST_POSITIONS);
    const bool is_shorted = as_choice(call, argument(call, "idle"), CHOICES("open", "short"));
    Expr *const one = ir_constant(ir, 1);
    Expr *const held =
        ir_clamp(ir, signal_argument(call, "k"), ir_constant(ir, 0), ir_constant(ir, (double)count - 1));
    Expr *const position = ir_unary(ir, OP_FLOOR, held);
    spend(call->interpreter, count * count);
    Element *const element = model_linear(call->model, DOMAIN_ANY, count + 1);
    Expr **const summed = is_shorted ? element->equations[0].a : element->equations[0].b;
    summed[0] = ir_constant(ir, is_shorted ? -1 : 1);
    for (size_t k = 1; k <= count; k++) {
        const Equation *const equation = &element->equations[k];
        Expr *const is_chosen = ir_binary(ir, OP_EQUAL, position, ir_constant(ir, (double)k - 1));
        Expr **const shared = is_shorted ? equation->b : equation->a;
        summed[k] = one;
        shared[k] = is_chosen;
        shared[0] = is_shorted ? is_chosen : ir_neg(ir, is_chosen);
        (is_shorted ? equation->a : equation->b)[k] = ir_sub(ir, one, is_chosen);
    }
    return add_ports(call, element);
}

static const Primitive primitives[] = {
    {".switch", "&optional x &key (on 1m) (off 1G)",
     "The resistance `on` while `x`, or else the input, is above 0.5, and otherwise `off`. "
     "Cutting off a coil rings at half the sample rate until a smaller `off` damps it.",
     .build = build_switch},
    {".selector", "k n &key (idle 'open)",
     "Joins port 0 to port `1 + k` of `n` others. `k` is floored and held in range. "
     "The rest are left `'open` or `'short`.",
     .build = build_selector},
};

const Family switch_family = {"Switches", primitives, COUNT_OF(primitives)};
