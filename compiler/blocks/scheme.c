// The finite-difference scheme and its ports. With L = h²Δ and the coefficients of Courant, one step is
//
//     (1 + kσ0) (u⁺ - u) = (1 - kσ0) (u - u⁻) + L (tension u + damping (u - u⁻) - bending L u) + k² f/m
//
// It is computed in these differences: multiplied out, rounding would move the poles of a free body off 1.
#include "blocks/scheme.h"

#include "support/map.h"

#include <math.h>
#include <stdlib.h>

// Live sizes are held above this.
#define TINY 1e-12

typedef struct Scheme {
    Lattice *lattice;
    Courant courant;
} Scheme;

static Expr *size_argument(Call *call, const char *name, const char *meaning) {
    Ir *const ir = call->ir;
    if (!has_argument(call, name))
        fail(call->context, call->span, "%s needs :%s, %s", call_name(call), name, meaning);
    Expr *const value = signal_argument(call, name);
    require_argument(call, argument(call, name), ir_less(ir, ir_constant(ir, 0), value), "above 0");
    return ir_select(ir, ir_varies(ir, value), ir_binary(ir, OP_MAX, value, ir_constant(ir, TINY)), value);
}

static Expr *amount_argument(Call *call, const char *name) {
    Ir *const ir = call->ir;
    Expr *const zero = ir_constant(ir, 0);
    Expr *const value = signal_argument(call, name);
    require_argument(call, argument(call, name), ir_binary(ir, OP_LESS_EQUAL, zero, value), "0 or more");
    return ir_binary(ir, OP_MAX, value, zero);
}

static Material read_material(Call *call) {
    Material material;
    material.spacing = size_argument(call, "spacing", "the distance between its points in metres");
    require_argument(call, argument(call, "spacing"),
                     ir_binary(call->ir, OP_LESS_EQUAL, ir_constant(call->ir, TINY), material.spacing),
                     "at least 1e-12 m");
    material.mass = size_argument(call, "mass", "the mass of each point in kilograms");
    material.speed = amount_argument(call, "speed");
    material.stiffness = amount_argument(call, "stiffness");
    material.loss = amount_argument(call, "loss");
    material.hf_loss = amount_argument(call, "hf-loss");
    return material;
}

// An array, and terms yet to be added to some of its lanes.
typedef struct Update {
    Expr *array;
    LIST(size_t) lanes;
    ExprList terms;
} Update;

static void add_term(Ir *ir, Update *update, size_t lane, Expr *term) {
    LIST_PUSH(ir->context, update->lanes, lane);
    LIST_PUSH(ir->context, update->terms, term);
}

static Expr *updated(Ir *ir, const Update *update) {
    return ir_scatter(ir, update->array, update->lanes.items, update->terms.items, update->terms.count);
}

// base + gain L x
static Update plus_laplacian(Ir *ir, const Lattice *lattice, Expr *base, Expr *gain, Expr *x) {
    const Laplacian laplacian = lattice->laplacian(ir, lattice, x);
    Update update = {.array =
                         ir_add(ir, base, ir_mul(ir, ir_mul(ir, gain, laplacian.weight), laplacian.bulk))};
    for (size_t k = 0; k < laplacian.terms.count; k++)
        add_term(ir, &update, laplacian.lanes.items[k], ir_mul(ir, gain, laplacian.terms.items[k]));
    return update;
}

// u⁺ without forces, measured from the same place as `present` and `previous`. `gain` is 1/(1 + kσ0).
static Update free_step(Ir *ir, const Scheme *scheme, Expr *present, Expr *previous, Expr *gain) {
    const Lattice *const lattice = scheme->lattice;
    Expr *const u = lattice->displacement->value;
    Expr *const change = ir_sub(ir, present, previous);
    Expr *const coasting = ir_add(ir, present, ir_mul(ir, ir_offset(ir, ir_scale(ir, 2, gain), -1), change));
    const bool is_stiff = !ir_is(lattice->material.stiffness, 0);
    if (!is_stiff && ir_is(lattice->material.hf_loss, 0))
        return plus_laplacian(ir, lattice, coasting, ir_mul(ir, gain, scheme->courant.tension), u);

    Expr *const stretch = ir_mul(ir, scheme->courant.tension, u);
    Update stress = {.array = ir_add(ir, stretch, ir_mul(ir, scheme->courant.damping, change))};
    if (is_stiff)
        stress = plus_laplacian(ir, lattice, stress.array, ir_neg(ir, scheme->courant.bending), u);
    return plus_laplacian(ir, lattice, coasting, gain, updated(ir, &stress));
}

// The ports on one point share their flow, `i = velocity + admittance Σ v`. Returns Σ v.
static Expr *join_point(Model *model, LatticePort *const *ports, size_t count, Expr *velocity,
                        Expr *admittance) {
    Ir *const ir = model->ir;
    Port **const members = NEW_ARRAY(ir->context, Port *, count);
    Expr **const forces = NEW_ARRAY(ir->context, Expr *, count);
    for (size_t k = 0; k < count; k++) {
        members[k] = ports[k]->port;
        forces[k] = members[k]->fed_back.v;
    }
    Element *const point = model_couple(model, members, count);
    point->may_be_loose = true;
    Equation *const equations = point->equations;
    equations[0].c = velocity;
    for (size_t k = 0; k < count; k++) {
        equations[0].a[k] = ir_neg(ir, admittance);
        equations[k].b[0] = ir_constant(ir, -1);
        equations[k].b[k] = ir_constant(ir, 1);
    }
    return ir_total(ir, forces, count);
}

static int compare_ports(const void *one, const void *other) {
    const LatticePort *const a = *(LatticePort *const *)one;
    const LatticePort *const b = *(LatticePort *const *)other;
    if (a->lane != b->lane)
        return a->lane < b->lane ? -1 : 1;
    return a->port->index < b->port->index ? -1 : 1;
}

static void add_forces(Model *model, Lattice *lattice, Update *step, Expr *previous, Expr *gain) {
    Ir *const ir = model->ir;
    Expr *const unforced = updated(ir, step);
    Expr *const half_rate = ir_scale(ir, 0.5, ir_srate(ir));
    Expr *const inertia = ir_mul(ir, ir_mul(ir, ir_srate(ir), ir_srate(ir)), lattice->material.mass);
    LatticePort **const ports = lattice->ports.items;
    qsort(ports, lattice->ports.count, sizeof *ports, compare_ports);
    for (size_t first = 0, end = 0; first < lattice->ports.count; first = end) {
        const size_t lane = ports[first]->lane;
        while (end < lattice->ports.count && ports[end]->lane == lane)
            end++;
        const double weight = lattice->graph ? lattice->graph->topology.weights[lane] : 1;
        Expr *const compliance = ir_div(ir, ir_scale(ir, weight, gain), inertia);
        Expr *const ahead = ir_lane_at(ir, unforced, lane);
        Expr *const velocity = ir_mul(ir, half_rate, ir_sub(ir, ahead, ir_lane_at(ir, previous, lane)));
        Expr *const force =
            join_point(model, ports + first, end - first, velocity, ir_mul(ir, half_rate, compliance));
        add_term(ir, step, lane, ir_mul(ir, compliance, force));
    }
}

static Expr *forced_step(Model *model, const Scheme *scheme, Expr *present, Expr *previous) {
    Ir *const ir = model->ir;
    Lattice *const lattice = scheme->lattice;
    Expr *const gain = ir_reciprocal(ir, ir_offset(ir, ir_div(ir, lattice->material.loss, ir_srate(ir)), 1));
    Update step = free_step(ir, scheme, present, previous, gain);
    if (lattice->ports.count)
        add_forces(model, lattice, &step, previous, gain);
    return updated(ir, &step);
}

// In floats u - u⁻ would have few digits left, so there u⁻ and u⁺ are measured from u.
static void finish_lattice(Model *model, void *data) {
    Ir *const ir = model->ir;
    const Scheme *const scheme = data;
    State *const u = scheme->lattice->displacement;
    if (!ir->is_single_precision) {
        u->next = forced_step(model, scheme, u->value, ir_previous(ir, "before", u->value));
        return;
    }
    State *const lag = ir_state(ir, "lag", u->value->width);
    Expr *const step = forced_step(model, scheme, ir_constant(ir, 0), lag->value);
    lag->next = ir_neg(ir, step);
    u->next = ir_add(ir, u->value, step);
}

Lattice *lattice_begin(Call *call, size_t width, double eigenvalue, const Primitive *at) {
    Block *const block = this_block(call);
    Lattice *const lattice = NEW(call->context, Lattice);
    lattice->material = read_material(call);
    lattice->displacement = ir_state(call->ir, "u", width);
    block->at = at;
    block->data = lattice;
    LIST_PUSH(call->context, call->model->lattices, lattice);

    Scheme *const scheme = NEW(call->context, Scheme);
    *scheme = (Scheme){lattice, stable_coefficients(call, &lattice->material, eigenvalue)};
    defer(call, finish_lattice, scheme);
    return lattice;
}

Lattice *lattice_of(Call *call) {
    Lattice *const lattice = as_block(call, argument(call, "body"))->data;
    if (lattice->displacement->clock != call->ir->clock)
        fail(call->context, call->span,
             "%s runs at another rate than this port\n"
             "Ports cannot cross the edge of with-rate: make the whole network inside it, or outside.",
             origin_describe(call->context, lattice->displacement->origin));
    return lattice;
}

size_t as_nearest_point(Call *call, Argument fraction, size_t last) {
    const double share = as_number(call, fraction);
    if (share < 0 || share > 1)
        fail_type(call, fraction, "a fraction from 0 to 1");
    return (size_t)round(share * (double)last);
}

// From each port on a lattice to the displacement of its point.
static Map *displacements(Call *call) {
    return shared_state(call, "displacements", sizeof(Map));
}

static const char *port_key(Call *call, const Port *port) {
    return format_string(call->context, "%zu", port->index);
}

Value lattice_port(Call *call, Lattice *lattice, size_t lane) {
    this_block(call);
    LatticePort *const entry = NEW(call->context, LatticePort);
    *entry = (LatticePort){lane, model_linear(call->model, DOMAIN_MECHANICAL, 1)->ports[0]};
    LIST_PUSH(call->context, lattice->ports, entry);
    call->ir->origin = lattice->displacement->origin;
    map_put(call->context, displacements(call), port_key(call, entry->port),
            ir_lane_at(call->ir, lattice->displacement->value, lane));
    return add_port(call, entry->port);
}

Value build_displacement(Call *call) {
    Ir *const ir = call->ir;
    const Port *const port = as_port(call, argument(call, "port"));
    if (port->owner->clock != ir->clock)
        fail_argument(call, argument(call, "port"), "runs at another rate\nRead it inside its with-rate.");
    Expr *const u = map_get(displacements(call), port_key(call, port));
    if (u)
        return add_output(call, u);
    State *const travelled = ir_state(ir, "x", 1);
    travelled->next = ir_add(ir, travelled->value, ir_div(ir, port->probed.i, ir_srate(ir)));
    return add_output(call, travelled->value);
}
