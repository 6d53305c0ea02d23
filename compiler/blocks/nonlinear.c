// Elements given by a law. The scheduler differentiates it and finds its unknowns.
#include "blocks/families.h"

enum { MOST_PORTS = 64 };

#define DOMAIN_KEY "(domain 'any)"

static Element *new_element(Call *call, size_t port_count) {
    const size_t domain =
        as_choice(call, argument(call, "domain"), CHOICES("any", "electrical", "mechanical", "acoustic"));
    return model_nonlinear(call->model, (Domain)domain, port_count);
}

// What the user's function makes of the law's unknowns.
static ExprList apply_law(Call *call, const Law *law, size_t count) {
    const Argument function = argument(call, "fn");
    const Origin *const origin = call->ir->origin;
    Value *const values = NEW_ARRAY(call->context, Value, law->unknowns.count);
    FOR_EACH (Expr, unknown, law->unknowns)
        values[unknown_index] = signal_value(unknown);

    const Value result = call_function(call, as_function(call, function), values, law->unknowns.count);
    call->ir->origin = origin;
    const size_t given = is_list(result) ? list_length(result) : 1;
    if (given != count)
        fail_argument(call, function, "must return %zu value%s, not %zu", count,
                      count == 1 ? "" : "s in a list", given);
    ExprList results = {0};
    for (size_t k = 0; k < count; k++) {
        const Value item = is_list(result) ? list_tail(result, k).cons->first : result;
        Expr *const signal = item.kind == VALUE_NUMBER ? ir_constant(call->ir, item.number) : signal_of(item);
        if (!signal)
            fail_argument(call, function, "must return numbers or signals, not %s",
                          describe_value(call->context, item));
        LIST_PUSH(call->context, results, signal);
    }
    return results;
}

static Value add_conductances(Call *call, size_t count) {
    const Element *const element = new_element(call, count);
    Law *const law = element->law;
    for (size_t k = 0; k < count; k++)
        law->ports[k].v = law_unknown(call->model, law);
    const ExprList flows = apply_law(call, law, count);
    for (size_t k = 0; k < count; k++)
        law->ports[k].i = flows.items[k];
    return add_ports(call, element);
}

static Value build_ports(Call *call) {
    return add_conductances(call, as_whole(call, argument(call, "n"), 1, MOST_PORTS));
}

static Value build_law(Call *call) {
    const size_t count = as_whole(call, argument(call, "n"), 1, MOST_PORTS);
    const Element *const element = new_element(call, count);
    Law *const law = element->law;
    for (size_t k = 0; k < count; k++)
        law->ports[k].v = law_unknown(call->model, law);
    for (size_t k = 0; k < count; k++)
        law->ports[k].i = law_unknown(call->model, law);
    law->residuals = apply_law(call, law, count);
    return add_ports(call, element);
}

// The straight pieces from point `first` to point `last`, found by halving.
static Expr *pieces(Ir *ir, Expr *const *points, size_t first, size_t last, Expr *v) {
    if (last - first > 1) {
        const size_t middle = (first + last) / 2;
        Expr *const is_below = ir_less(ir, v, points[2 * middle]);
        Expr *const below = pieces(ir, points, first, middle, v);
        return ir_select(ir, is_below, below, pieces(ir, points, middle, last, v));
    }
    Expr *const rise = ir_sub(ir, points[2 * last + 1], points[2 * first + 1]);
    Expr *const slope = ir_div(ir, rise, ir_sub(ir, points[2 * last], points[2 * first]));
    return ir_add(ir, points[2 * first + 1], ir_mul(ir, slope, ir_sub(ir, v, points[2 * first])));
}

static Value add_table(Call *call) {
    const Argument table = argument(call, "points");
    const SignalMatrix points = as_matrix(call, table, 2);
    if (points.rows < 2)
        fail_argument(call, table, "must hold at least two points");
    for (size_t k = 1; k < points.rows; k++) {
        Expr *const rises = ir_less(call->ir, points.cells[2 * k - 2], points.cells[2 * k]);
        if (ir_is(rises, 0))
            fail_argument(call, table, "must have rising potentials, but %g follows %g",
                          points.cells[2 * k]->as.number, points.cells[2 * k - 2]->as.number);
    }
    const Element *const element = new_element(call, 1);
    PortPair *const port = element->law->ports;
    port->v = law_unknown(call->model, element->law);
    port->i = pieces(call->ir, points.cells, 0, points.rows - 1, port->v);
    return add_ports(call, element);
}

static Value build_resistor(Call *call) {
    if (has_argument(call, "fn") == has_argument(call, "points"))
        fail(call->context, call->span,
             "%s needs either a function or :points\nWrite (.nl-resistor (lambda (v) (* v v v))), say.",
             call_name(call));
    return has_argument(call, "fn") ? add_conductances(call, 1) : add_table(call);
}

// The unknown is the charge or flux q. By the trapezoidal rule it grows at 2 srate (q - s), where s is the
// last q plus half a frame's growth.
static Value build_reactance(Call *call) {
    Ir *const ir = call->ir;
    const bool holds_flow = call->variant;
    Element *const element = new_element(call, 1);
    Law *const law = element->law;
    Expr *const stored = law_unknown(call->model, law);
    Expr *const response = apply_law(call, law, 1).items[0];
    State *const ahead = ir_state(ir, holds_flow ? "flux" : "charge", 1);
    Expr *const twice_the_rate = ir_scale(ir, 2, ir_srate(ir));
    Expr *const growth = ir_mul(ir, twice_the_rate, ir_sub(ir, stored, ahead->value));
    ahead->next = ir_sub(ir, ir_scale(ir, 2, law->solutions.items[0]), ahead->value);
    law->ports[0] = holds_flow ? (PortPair){growth, response} : (PortPair){response, growth};
    element->reactance = NEW(call->context, Reactance);
    *element->reactance = (Reactance){.holds_flow = holds_flow, .scale = twice_the_rate, .wave = ahead};
    if (has_argument(call, "initial"))
        element->reactance->initial = signal_argument(call, "initial");
    law->at_start = element->reactance->initial ? element->reactance->initial : ir_constant(ir, 0);
    return add_ports(call, element);
}

// ---- .contact

// The mean of x^p from x to x + step, for a step so small that a difference of integrals would be noise.
static Expr *mean_power_nearby(Ir *ir, Expr *power, Expr *p, Expr *relative_step) {
    Expr *const bend = ir_scale(ir, 1.0 / 6, ir_mul(ir, p, ir_offset(ir, p, -1)));
    Expr *const slope = ir_add(ir, ir_scale(ir, 0.5, p), ir_mul(ir, bend, relative_step));
    return ir_mul(ir, power, ir_offset(ir, ir_mul(ir, relative_step, slope), 1));
}

// The mean of max(x, 0)^p from `before` to `after`.
static Expr *mean_power(Ir *ir, Expr *before, Expr *after, Expr *p, Expr *is_apart) {
    Expr *const zero = ir_constant(ir, 0);
    // Asking `is_apart` keeps the power within the iteration, which an idle contact skips.
    Expr *const was_in = ir_select(ir, is_apart, zero, ir_binary(ir, OP_MAX, before, zero));
    Expr *const is_in = ir_binary(ir, OP_MAX, after, zero);
    Expr *const old_power = ir_binary(ir, OP_POW, was_in, p);
    Expr *const new_integral = ir_mul(ir, is_in, ir_binary(ir, OP_POW, is_in, p));
    Expr *const step = ir_sub(ir, after, before);
    Expr *const rise = ir_sub(ir, new_integral, ir_mul(ir, was_in, old_power));
    Expr *const mean = ir_div(ir, rise, ir_mul(ir, ir_offset(ir, p, 1), step));
    Expr *const is_slow = ir_less(ir, ir_unary(ir, OP_ABS, step), ir_scale(ir, 1e-3, was_in));
    Expr *const nearby = mean_power_nearby(ir, old_power, p, ir_div(ir, step, was_in));
    return ir_select(ir, is_apart, zero, ir_select(ir, is_slow, nearby, mean));
}

static Expr *at_least(Call *call, const char *name, double least, const char *wanted) {
    Expr *const value = signal_argument(call, name);
    Expr *const bound = ir_constant(call->ir, least);
    require_argument(call, argument(call, name), ir_binary(call->ir, OP_LESS_EQUAL, bound, value), wanted);
    return ir_binary(call->ir, OP_MAX, value, bound);
}

// The unknown is the compression at the end of the frame: it stays accurate however stiff the contact is.
static Value build_contact(Call *call) {
    Ir *const ir = call->ir;
    if (!has_argument(call, "stiffness"))
        fail(call->context, call->span, "%s needs :stiffness\nWrite (.contact :stiffness 1e8), say.",
             call_name(call));
    Element *const element = model_nonlinear(call->model, DOMAIN_MECHANICAL, 1);
    Law *const law = element->law;
    Expr *const zero = ir_constant(ir, 0);
    State *const before = ir_state(ir, "compression", 1);
    Expr *const after = law_unknown(call->model, law);
    law->at_start = before->initial = ir_neg(ir, signal_argument(call, "gap"));
    before->next = law->solutions.items[0];
    Expr *const velocity = ir_mul(ir, ir_srate(ir), ir_sub(ir, after, before->value));
    Expr *const loss = ir_offset(ir, ir_mul(ir, at_least(call, "damping", 0, "0 or more"), velocity), 1);
    law->is_idle = ir_binary(ir, OP_LESS_EQUAL, ir_binary(ir, OP_MAX, after, before->value), zero);
    Expr *const mean =
        mean_power(ir, before->value, after, at_least(call, "exponent", 0.01, "above 0"), law->is_idle);
    Expr *const elastic = ir_mul(ir, at_least(call, "stiffness", 0, "0 or more"), mean);
    law->ports[0] = (PortPair){ir_mul(ir, ir_binary(ir, OP_MAX, loss, zero), elastic), velocity};
    law->is_steep = true;
    add_output(call, before->value);
    return add_ports(call, element);
}

static const Primitive primitives[] = {
    {".nl-resistor", "&optional fn &key points " DOMAIN_KEY,
     "`i = fn(v)`; or straight pieces through `points`, a list of `(v i)`, with the outer ones extended. "
     "`fn` is maths on its argument, and may use parameters and signals. A `domain` of `'electrical`, "
     "`'mechanical` or `'acoustic` lets the element join only those of its kind.",
     .build = build_resistor},
    {".nl-capacitor", "fn &key initial " DOMAIN_KEY,
     "`v = fn(q)`, where the charge or displacement `q` is the integral of `i` and starts at `initial`.",
     .build = build_reactance, .variant = false},
    {".nl-inductor", "fn &key initial " DOMAIN_KEY,
     "`i = fn(φ)`, where the flux or momentum `φ` is the integral of `v` and starts at `initial`.",
     .build = build_reactance, .variant = true},
    {".nl-ports", "n fn &key " DOMAIN_KEY, "`n` ports: `(fn v0 v1 ...)` returns the list of their flows.",
     .build = build_ports},
    {".nl-law", "n fn &key " DOMAIN_KEY,
     "`n` ports under any law: `(fn v0 v1 ... i0 i1 ...)` returns a list of `n` values that must be 0.",
     .build = build_law},
    {".contact", "&key stiffness (exponent 1) (gap 0) (damping 0)",
     "The force `stiffness max(x, 0)^exponent (1 + damping i)`, in a form that never creates energy. "
     "The compression `x` starts at `-gap` m and grows with the velocity `i`. "
     "The output is `x` as the frame begins.",
     .build = build_contact},
};

const Family nonlinear_family = {"Nonlinear elements", primitives, COUNT_OF(primitives)};
