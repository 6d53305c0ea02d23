// Rewrites junctions of K ports as K-nodes.
//
// With the waves eliminated, a node of total admittance Y, fed by the flow x, follows
//     v = v₂ + (x - x₂)/Y + Σ (2 Yₖ/Y) (vₖ₁ - v₂),
// where vₖ is the potential at the far end of pipe k and a subscript counts frames back. That is the equation
// of the waves times 1 - z⁻², so rounding errors at 0 Hz and at half the sample rate add up. Where the
// network absorbs those two frequencies they merely wander, and in this form, made of differences, they
// vanish for a steady signal. Elsewhere they are summed twice and drift, so the node is left to the waves.
#include "blocks/k_nodes.h"

#include "blocks/estimate.h"
#include "blocks/lines.h"

#include <math.h>

// Of a network's admittance, the least share that must be resistive. Rounding errors grow by its reciprocal.
#define LEAST_LOSS 1e-6

typedef struct KPort {
    Port *port, *far;
    Expr *admittance;
} KPort;

// Parallel junctions joined by lines: a set in a union-find forest.
typedef struct Region {
    struct Region *parent;
    double admittance, loss;
} Region;

typedef struct KPorts {
    LIST(KPort *) list;
    Estimator *estimator;
    const LineList *lines;

    Model *model;
    const KPort **by_port;
    Region *regions; // by element
    State **latest;  // by element: a junction's potential a frame ago, or NULL while nobody needs it
} KPorts;

static bool is_parallel(const Element *element) {
    return element && element->kind == ELEMENT_PARALLEL;
}

static Region *region_of(const KPorts *ports, const Element *junction) {
    Region *region = &ports->regions[junction->index];
    for (; region->parent; region = region->parent)
        if (region->parent->parent)
            region->parent = region->parent->parent;
    return region;
}

static void unite(const KPorts *ports, const Element *one, const Element *other) {
    if (is_parallel(one) && is_parallel(other) && region_of(ports, one) != region_of(ports, other))
        region_of(ports, one)->parent = region_of(ports, other);
}

// Of a resistor; 0 for all else, since what has a memory may not absorb 0 Hz.
static double conductance_of(const KPorts *ports, const Element *element) {
    if (element->kind != ELEMENT_LINEAR || element->port_count != 1 || !ir_is(element->equations->c, 0))
        return 0;
    const Estimate a = estimate(ports->estimator, element->equations->a[0]);
    const Estimate b = estimate(ports->estimator, element->equations->b[0]);
    return a.rate > RATE_START || b.rate > RATE_START || b.value == 0 ? 0 : -a.value / b.value;
}

static void find_regions(KPorts *ports) {
    FOR_EACH (Element, line, *ports->lines)
        unite(ports, line->ports[0]->holder, line->ports[1]->holder);
    FOR_EACH (Port, port, ports->model->ports)
        unite(ports, port->owner, port->holder);
    FOR_EACH (Port, port, ports->model->ports)
        if (is_parallel(port->holder))
            region_of(ports, port->holder)->loss += conductance_of(ports, port->owner);
    FOR_EACH (KPort, member, ports->list)
        if (is_parallel(member->port->holder))
            region_of(ports, member->port->holder)->admittance +=
                fabs(estimate(ports->estimator, member->admittance).value);
}

static const char *obstacle_among_members(const KPorts *ports, const Element *junction) {
    if (!is_parallel(junction) || junction->ports[0]->holder || junction->ports[0]->is_wired)
        return "waves: a mixed junction";
    FOR_EACH (Port, member, junction->members) {
        const KPort *const port = ports->by_port[member->index];
        if (!port)
            return "waves: a mixed junction";
        const Estimate admittance = estimate(ports->estimator, port->admittance);
        if (admittance.rate > RATE_START)
            return "waves: an admittance varies";
        if (!(admittance.value >= 0) || !isfinite(admittance.value))
            return "waves: an admittance is negative or infinite";
    }
    return NULL;
}

// Why the junction must be left to the waves, or NULL.
static const char *obstacle(const KPorts *ports, const Element *junction) {
    const char *const reason = obstacle_among_members(ports, junction);
    if (reason)
        return reason;
    const Region *const region = region_of(ports, junction);
    if (!(region->loss > LEAST_LOSS * region->admittance))
        return "waves: lossless, or with no resistor across its lines";
    if (ports->model->start == START_DC)
        return "waves: the patch starts from its steady state";
    return ports->model->ir->is_single_precision ? "waves: single precision" : NULL;
}

// The members of a parallel junction share one memory of their potential.
static Expr *latest_potential(const KPorts *ports, const Port *port) {
    Ir *const ir = ports->model->ir;
    if (!is_parallel(port->holder))
        return ir_previous(ir, "potential", port->fed_back.v);
    State **const state = &ports->latest[port->holder->index];
    if (!*state) {
        const Origin *const outer = ir->origin;
        ir->origin = port->holder->origin;
        *state = ir_state(ir, "potential", 1);
        (*state)->next = port->fed_back.v;
        ir->origin = outer;
    }
    return (*state)->value;
}

static Expr *node_potential_now(const KPorts *ports, const Element *junction) {
    Ir *const ir = ports->model->ir;
    Expr *const older = ir_previous(ir, "older", latest_potential(ports, junction->members.items[0]));
    Expr *total = ir_constant(ir, 0);
    FOR_EACH (Port, member, junction->members)
        total = ir_add(ir, total, ports->by_port[member->index]->admittance);
    ExprList terms = {0};
    FOR_EACH (Port, member, junction->members) {
        const KPort *const port = ports->by_port[member->index];
        if (!port->far)
            continue;
        Expr *const share = ir_div(ir, ir_scale(ir, 2, port->admittance), total);
        Expr *const difference = ir_sub(ir, latest_potential(ports, port->far), older);
        LIST_PUSH(ir->context, terms, ir_mul(ir, share, difference));
    }
    if (junction->source->count) {
        Expr *const push = ir_mul(ir, ir_reciprocal(ir, total), junction->source);
        LIST_PUSH(ir->context, terms,
                  ir_sub(ir, push, ir_previous(ir, "push", ir_previous(ir, "push", push))));
    }
    return ir_add(ir, older, ir_total(ir, terms.items, terms.count));
}

// The pipe leaves the junction's equations. Its flow is still there for whoever probes it: only then, or for
// a converter, is the wave that it needs kept.
static Equation *detach_pipe(Ir *ir, Port *port, size_t end) {
    Equation *const equation = &port->owner->equations[end];
    Expr *const drive = ir_sub(ir, equation->c, ir_mul(ir, equation->a[end], port->probed.v));
    port_override_flow(ir, port, ir_div(ir, drive, equation->b[end]));
    equation->a[end] = equation->c = ir_constant(ir, 0);
    return equation;
}

// One of the pipes imposes the node's potential, so the scheduler has nothing left to solve.
static void make_k_node(const KPorts *ports, Element *junction) {
    Ir *const ir = ports->model->ir;
    ir->origin = junction->origin;
    ir->clock = junction->clock;
    bool is_imposed = false;
    FOR_EACH (Port, member, junction->members) {
        if (!ports->by_port[member->index]->far)
            continue;
        const size_t end = member == member->owner->ports[1];
        Equation *const equation = detach_pipe(ir, member, end);
        if (is_imposed)
            continue;
        equation->a[end] = ir_constant(ir, 1);
        equation->b[end] = ir_constant(ir, 0);
        equation->c = node_potential_now(ports, junction);
        is_imposed = true;
    }
}

// Every junction is judged before any is rewritten.
static void finish_k_nodes(Model *model, void *data) {
    Context *const context = model->ir->context;
    KPorts *const ports = data;
    ports->model = model;
    ports->by_port = NEW_ARRAY(context, const KPort *, model->ports.count);
    ports->regions = NEW_ARRAY(context, Region, model->elements.count);
    ports->latest = NEW_ARRAY(context, State *, model->elements.count);
    FOR_EACH (KPort, member, ports->list)
        ports->by_port[member->port->index] = member;
    find_regions(ports);
    LIST(Element *) chosen = {0};
    FOR_EACH (KPort, member, ports->list) {
        Element *const junction = member->port->holder;
        if (!junction || junction->note || !member->far)
            continue;
        const char *const reason = obstacle(ports, junction);
        junction->note = reason ? reason : "K-node";
        if (!reason)
            LIST_PUSH(context, chosen, junction);
    }
    FOR_EACH (Element, junction, chosen)
        make_k_node(ports, junction);
}

void add_k_port(Call *call, Port *port, Expr *admittance, Port *far) {
    KPorts *const ports = shared_state(call, "K ports", sizeof(KPorts));
    if (!ports->list.count) {
        ports->estimator = shared_estimator(call);
        ports->lines = all_lines(call);
        call->model->prepare = finish_k_nodes;
        call->model->prepare_data = ports;
    }
    KPort *const member = NEW(call->context, KPort);
    *member = (KPort){port, far, admittance};
    LIST_PUSH(call->context, ports->list, member);
}
