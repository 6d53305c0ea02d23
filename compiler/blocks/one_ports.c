// Resistances, reactances and sources, each as its equation `a v + b i = c`.
#include "blocks/families.h"

// A reactance that varies is held above this, so that its knob may reach 0.
#define SMALLEST_VALUE 1e-20

static Value add_equation(Call *call, Domain domain, Expr *a, Expr *b, Expr *c) {
    return add_port(call, model_one_port(call->model, domain, a, b, c));
}

static Value add_thevenin(Call *call, Domain domain, Expr *resistance, Expr *potential) {
    return add_equation(call, domain, ir_constant(call->ir, 1), ir_neg(call->ir, resistance), potential);
}

static Value add_norton(Call *call, Domain domain, Expr *conductance, Expr *flow) {
    return add_equation(call, domain, conductance, ir_constant(call->ir, -1), flow);
}

static Value build_resistance(Call *call) {
    return add_thevenin(call, (Domain)call->variant, signal_argument(call, "r"), ir_constant(call->ir, 0));
}

static Value build_conductance(Call *call) {
    return add_norton(call, DOMAIN_ELECTRICAL, signal_argument(call, "g"), ir_constant(call->ir, 0));
}

static Value build_open(Call *call) {
    return add_norton(call, (Domain)call->variant, ir_constant(call->ir, 0), ir_constant(call->ir, 0));
}

static Value build_short(Call *call) {
    return add_thevenin(call, (Domain)call->variant, ir_constant(call->ir, 0), ir_constant(call->ir, 0));
}

// ---- Sources

static Value build_potential_source(Call *call) {
    Expr *const potential = ir_add(call->ir, signal_argument(call, "e"), add_input(call));
    return add_thevenin(call, DOMAIN_ANY, signal_argument(call, "r"), potential);
}

static Value build_flow_source(Call *call) {
    Ir *const ir = call->ir;
    Expr *const flow = ir_add(ir, signal_argument(call, "j"), add_input(call));
    if (!has_argument(call, "r"))
        return add_norton(call, DOMAIN_ANY, ir_constant(ir, 0), flow);
    Expr *const resistance = signal_argument(call, "r");
    return add_thevenin(call, DOMAIN_ANY, resistance, ir_mul(ir, resistance, flow));
}

// ---- Reactances

static bool is_zero_valued(const Call *call) {
    return is_same(call->named.items[0].value, number_value(0));
}

static Expr *reactance_value(Call *call) {
    Ir *const ir = call->ir;
    Expr *const value = as_signal(call, call->named.items[0]);
    require_argument(call, call->named.items[0], ir_less(ir, ir_constant(ir, 0), value), "above 0");
    if (ir_is_constant(value))
        return value;
    return ir_select(ir, ir_varies(ir, value), ir_binary(ir, OP_MAX, value, ir_constant(ir, SMALLEST_VALUE)),
                     value);
}

static Expr *initial_argument(Call *call) {
    return has_argument(call, "initial") ? signal_argument(call, "initial") : NULL;
}

// The trapezoidal rule is v - R i = ±(v + R i) of the last frame. Where R varies, that wave is kept divided
// by √R: the square of what is kept is then the energy, whatever R does.
static Value add_reactance(Call *call, bool holds_flow, Expr *resistance, Expr *conductance) {
    Ir *const ir = call->ir;
    Expr *const one = ir_constant(ir, 1);
    Expr *const scale = ir_select(ir, ir_varies(ir, resistance), ir_unary(ir, OP_SQRT, resistance), one);
    State *const wave = ir_state(ir, "wave", 1);
    Expr *const reflected = holds_flow ? ir_neg(ir, wave->value) : wave->value;
    Expr *const memory = ir_mul(ir, ir_mul(ir, conductance, scale), reflected);
    Port *const port =
        model_one_port(call->model, (Domain)call->variant, conductance, ir_neg(ir, one), memory);
    wave->next = ir_sub(ir, ir_mul(ir, ir_div(ir, ir_constant(ir, 2), scale), port->fed_back.v), reflected);
    port->owner->reactance = NEW(call->context, Reactance);
    *port->owner->reactance = (Reactance){.holds_flow = holds_flow,
                                          .initial = initial_argument(call),
                                          .resistance = resistance,
                                          .scale = scale,
                                          .wave = wave};
    return add_port(call, port);
}

static Expr *twice_the_rate(Ir *ir) {
    return ir_scale(ir, 2, ir_srate(ir));
}

static Value build_capacitor(Call *call) {
    if (is_zero_valued(call))
        return build_open(call);
    Expr *const conductance = ir_mul(call->ir, twice_the_rate(call->ir), reactance_value(call));
    return add_reactance(call, false, ir_reciprocal(call->ir, conductance), conductance);
}

static Value build_spring(Call *call) {
    if (is_zero_valued(call))
        return build_short(call);
    Expr *const resistance = ir_div(call->ir, reactance_value(call), twice_the_rate(call->ir));
    return add_reactance(call, false, resistance, ir_reciprocal(call->ir, resistance));
}

static Value build_inductor(Call *call) {
    if (is_zero_valued(call))
        return build_short(call);
    Expr *const resistance = ir_mul(call->ir, twice_the_rate(call->ir), reactance_value(call));
    return add_reactance(call, true, resistance, ir_reciprocal(call->ir, resistance));
}

static const Primitive primitives[] = {
    {".R", "r", "A resistor of `r` ohms: `v = r i`.", .build = build_resistance,
     .variant = DOMAIN_ELECTRICAL},
    {".G", "g", "A conductance of `g` siemens: `i = g v`.", .build = build_conductance},
    {".C", "c &key initial",
     "A capacitor of `c` farads, `i = c dv/dt`, that starts at the voltage `initial`. Like every reactance, "
     "it keeps its stored energy when its value changes.",
     .build = build_capacitor, .variant = DOMAIN_ELECTRICAL},
    {".L", "l &key initial",
     "An inductor or coil of `l` henries, `v = l di/dt`, that starts with the current `initial`.",
     .build = build_inductor, .variant = DOMAIN_ELECTRICAL},
    {".damper", "r", "A damper of `r` N s/m: force is `r` times velocity.", .build = build_resistance,
     .variant = DOMAIN_MECHANICAL},
    {".spring", "k &key initial", "A spring of `k` N/m that starts with the force `initial`.",
     .build = build_spring, .variant = DOMAIN_MECHANICAL},
    {".mass", "m &key initial", "A mass of `m` kg that starts with the velocity `initial`.",
     .build = build_inductor, .variant = DOMAIN_MECHANICAL},
    {".Ra", "r", "An acoustic resistance of `r` Pa s/m³.", .build = build_resistance,
     .variant = DOMAIN_ACOUSTIC},
    {".Ca", "c &key initial", "An acoustic compliance of `c` m³/Pa: a cavity of volume V has `V / ρc²`.",
     .build = build_capacitor, .variant = DOMAIN_ACOUSTIC},
    {".La", "l &key initial", "An acoustic mass of `l` kg/m⁴: a neck of length d and area S has `ρd / S`.",
     .build = build_inductor, .variant = DOMAIN_ACOUSTIC},
    {".E", "&optional (e 0) (r 0)",
     "A source of potential behind a resistance: `v = e + r i`. Its input adds to `e`.",
     .build = build_potential_source},
    {".J", "&optional (j 0) r",
     "A source of flow beside a resistance, by default an infinite one: "
     "`i = v/r - j`. Its input adds to `j`.",
     .build = build_flow_source},
    {".open", "", "No flow: `i = 0`.", .build = build_open, .variant = DOMAIN_ANY},
    {".short", "", "No potential: `v = 0`.", .build = build_short, .variant = DOMAIN_ANY},
};

const Family one_port_family = {"One-ports", primitives, COUNT_OF(primitives)};
