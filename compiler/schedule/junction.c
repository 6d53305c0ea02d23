// Series and parallel junctions, as duals: Thevenin and Norton sources are one piece of code.
#include "ir/build.h"
#include "schedule/faults.h"
#include "schedule/solve.h"

// A child this many times as stiff as its siblings together has a flow that is a difference of large terms.
#define DOMINANCE 16

static Expr *common_of(const Vertex *junction, PortPair pair) {
    return junction->kind == VERTEX_PARALLEL ? pair.v : pair.i;
}

static Expr *summed_of(const Vertex *junction, PortPair pair) {
    return junction->kind == VERTEX_PARALLEL ? pair.i : pair.v;
}

static PortPair pair_of(const Vertex *junction, Expr *common, Expr *summed) {
    return junction->kind == VERTEX_PARALLEL ? (PortPair){common, summed} : (PortPair){summed, common};
}

static void add_term(Ir *ir, ExprList *terms, Expr *term) {
    if (!ir_is(term, 0))
        LIST_PUSH(ir->context, *terms, term);
}

static Expr *total(Ir *ir, ExprList terms) {
    return ir_total(ir, terms.items, terms.count);
}

static void gather_child(const Solver *solver, Vertex *junction, Arm *child) {
    Ir *const ir = solver->ir;
    const PortPair factors = {child->line.a, child->line.b};
    Expr *const of_common = common_of(junction, factors);
    Expr *const of_summed = summed_of(junction, factors);
    if (!ir_is(of_summed, 0)) {
        Expr *const inverse = safe_reciprocal(solver->gauge, of_summed);
        child->offset = ir_mul(ir, inverse, child->line.c);
        child->slope = ir_mul(ir, inverse, of_common);
        return;
    }
    if (junction->pin || ir_is(of_common, 0))
        fail_ideal_clash(ir, junction, junction->pin, child);
    junction->pin = child;
    junction->common = ir_mul(ir, safe_reciprocal(solver->gauge, of_common), child->line.c);
    child->offset = child->slope = ir_constant(ir, 0);
}

Line junction_gather(const Solver *solver, Vertex *junction) {
    Ir *const ir = solver->ir;
    const Element *const element = junction->element;
    junction->source =
        element && element->source ? resolve(solver->resolver, element->source) : ir_constant(ir, 0);
    ExprList offsets = {0};
    ExprList slopes = {0};
    FOR_EACH (Arm, arm, junction->arms)
        if (arm->is_child) {
            gather_child(solver, junction, arm);
            add_term(ir, &offsets, arm->offset);
            add_term(ir, &slopes, arm->slope);
        }
    junction->offset = ir_add(ir, total(ir, offsets), junction->source);
    junction->slope = total(ir, slopes);
    const PortPair factors = junction->pin ? pair_of(junction, ir_constant(ir, 1), ir_constant(ir, 0))
                                           : pair_of(junction, junction->slope, ir_constant(ir, -1));
    return (Line){factors.v, factors.i, junction->pin ? junction->common : junction->offset};
}

void junction_solve_root(const Solver *solver, Vertex *junction) {
    if (junction->pin)
        return;
    if (ir_is(junction->slope, 0))
        fail_undetermined_root(solver->ir, junction);
    junction->common = ir_mul(solver->ir, safe_reciprocal(solver->gauge, junction->slope), junction->offset);
}

static PortPair *pair_in(Arm *arm, bool is_probed) {
    return is_probed ? &arm->probed : &arm->fed_back;
}

// What the summed variables of the children must add up to.
static Expr *children_total(Ir *ir, const Vertex *junction, bool is_probed) {
    ExprList terms = {0};
    add_term(ir, &terms, junction->source);
    FOR_EACH (Arm, arm, junction->arms)
        if (!arm->is_child)
            add_term(ir, &terms, summed_of(junction, *pair_in(arm, is_probed)));
    return ir_neg(ir, total(ir, terms));
}

// The pin; or at a root, the only child that yields to the common variable. Its summed variable then needs no
// solving: a body driven by a force feels just that force.
static Arm *rest_taker(const Vertex *junction) {
    if (junction->pin || junction->parent)
        return junction->pin;
    Arm *yielding = NULL;
    FOR_EACH (Arm, arm, junction->arms) {
        if (arm->is_child && ir_is(arm->slope, 0))
            continue;
        if (yielding || !arm->is_child)
            return NULL;
        yielding = arm;
    }
    return yielding;
}

// Each child follows its own line, but for one that may take up the rest.
static void follow_lines(Ir *ir, const Vertex *junction, bool is_probed) {
    Expr *const own = is_probed && junction->probed_common ? junction->probed_common : junction->common;
    Expr *const common =
        junction->parent && !junction->pin ? common_of(junction, *pair_in(junction->parent, is_probed)) : own;
    Arm *const taker = rest_taker(junction);
    ExprList terms = {0};
    FOR_EACH (Arm, arm, junction->arms)
        if (arm->is_child) {
            Expr *const summed = ir_sub(ir, arm->offset, ir_mul(ir, arm->slope, common));
            *pair_in(arm, is_probed) = pair_of(junction, common, summed);
            if (taker && arm != taker)
                add_term(ir, &terms, summed);
        }
    if (taker) {
        Expr *const wanted = children_total(ir, junction, is_probed);
        *pair_in(taker, is_probed) = pair_of(junction, common, ir_sub(ir, wanted, total(ir, terms)));
    }
}

void junction_scatter(const Solver *solver, Vertex *junction) {
    follow_lines(solver->ir, junction, false);
}

// For each term, the sum of all the others, without subtracting.
static Expr **sums_of_others(Ir *ir, ExprList terms) {
    Expr **const sums = NEW_ARRAY(ir->context, Expr *, terms.count);
    Expr *running = ir_constant(ir, 0);
    for (size_t k = 0; k < terms.count; k++) {
        sums[k] = running;
        running = ir_add(ir, running, terms.items[k]);
    }
    running = ir_constant(ir, 0);
    for (size_t k = terms.count; k-- > 0;) {
        sums[k] = ir_add(ir, sums[k], running);
        running = ir_add(ir, running, terms.items[k]);
    }
    return sums;
}

// 1 where the child's own line gives an inaccurate value, else 0.
static Expr *dominance(const Solver *solver, const Arm *child, Expr *other_slopes) {
    Ir *const ir = solver->ir;
    if (ir_is(child->slope, 0) || (ir_is(child->offset, 0) && !child->vertex->part->core.count))
        return ir_constant(ir, 0);
    Expr *const test = ir_less(ir, ir_scale(ir, DOMINANCE, other_slopes), magnitude(ir, child->slope));
    return is_fixed(test) ? ir_constant(ir, gauge_expr(solver->gauge, test).at[SAMPLE_TYPICAL]) : test;
}

// A nearly ideal child, such as a source with a tiny resistance or a pot at its end stop, is treated as a
// pin: it takes up what its siblings leave.
void junction_refine(const Solver *solver, Vertex *junction) {
    Ir *const ir = solver->ir;
    follow_lines(ir, junction, true);
    if (junction->pin)
        return;
    LIST(Arm *) children = {0};
    ExprList values = {0};
    ExprList slopes = {0};
    FOR_EACH (Arm, arm, junction->arms)
        if (arm->is_child) {
            LIST_PUSH(ir->context, children, arm);
            LIST_PUSH(ir->context, values, summed_of(junction, arm->probed));
            LIST_PUSH(ir->context, slopes, magnitude(ir, arm->slope));
        }
    Expr **const other_values = sums_of_others(ir, values);
    Expr **const other_slopes = sums_of_others(ir, slopes);
    Expr *const wanted = children_total(ir, junction, true);
    for (size_t k = 0; k < children.count; k++) {
        Arm *const child = children.items[k];
        Expr *const weight = dominance(solver, child, other_slopes[k]);
        Expr *const as_pin = ir_mul(ir, weight, ir_sub(ir, wanted, other_values[k]));
        Expr *const by_line = ir_mul(ir, ir_sub(ir, ir_constant(ir, 1), weight), values.items[k]);
        child->probed = pair_of(junction, common_of(junction, child->probed), ir_add(ir, as_pin, by_line));
    }
}
