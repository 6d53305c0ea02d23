// The passes up and down the trees of a part.
#include "schedule/solve.h"

#include "ir/build.h"

PortPair across_joint(Ir *ir, const Arm *arm, PortPair pair) {
    return arm->is_flipped ? (PortPair){ir_neg(ir, pair.v), pair.i} : (PortPair){pair.v, ir_neg(ir, pair.i)};
}

static void work_for(Ir *ir, const Vertex *vertex) {
    ir->clock = vertex->part->clock;
    ir->origin = vertex->element ? vertex->element->origin : vertex->part->origin;
}

static bool is_leaf(const Vertex *vertex) {
    return vertex->kind == VERTEX_LINEAR && vertex->arms.count == 1 && vertex->parent;
}

static Line gather(const Solver *solver, Vertex *vertex) {
    if (vertex_is_junction(vertex))
        return junction_gather(solver, vertex);
    if (!is_leaf(vertex))
        return multiport_gather(solver, vertex);
    const Equation *const equation = vertex->equations;
    Line line;
    line.a = resolve(solver->resolver, equation->a[0]);
    line.b = resolve(solver->resolver, equation->b[0]);
    line.c = resolve(solver->resolver, equation->c);
    return line;
}

static void go_up(const Solver *solver, Vertex *vertex) {
    Ir *const ir = solver->ir;
    work_for(ir, vertex);
    Line line = gather(solver, vertex);
    if (vertex->parent) {
        line.b = ir_neg(ir, line.b);
        line.c = vertex->parent->is_flipped ? ir_neg(ir, line.c) : line.c;
        vertex->parent->mate->line = line;
    } else if (vertex_is_junction(vertex)) {
        junction_solve_root(solver, vertex);
    }
}

static void go_down(const Solver *solver, Vertex *vertex) {
    work_for(solver->ir, vertex);
    if (vertex->parent)
        vertex->parent->fed_back = across_joint(solver->ir, vertex->parent, vertex->parent->mate->fed_back);
    if (vertex_is_junction(vertex))
        junction_scatter(solver, vertex);
    else if (!is_leaf(vertex))
        multiport_scatter(solver, vertex, false);
}

void solve_part(const Solver *solver, Part *part) {
    FOR_EACH (Vertex, vertex, part->peeled)
        go_up(solver, vertex);
    if (part->core.count) {
        work_for(solver->ir, part->core.items[0]);
        core_solve(solver, part);
    }
    for (size_t k = part->peeled.count; k-- > 0;)
        go_down(solver, part->peeled.items[k]);
}

// Few ports are ever probed, so those values are made on demand, from the nearest vertex that has them.
static void refine(const Solver *solver, Vertex *vertex) {
    Ir *const ir = solver->ir;
    VertexList path = {0};
    for (; vertex && !vertex->is_refined; vertex = vertex->parent ? vertex->parent->mate->vertex : NULL)
        LIST_PUSH(ir->context, path, vertex);
    while (path.count) {
        vertex = path.items[--path.count];
        vertex->is_refined = true;
        work_for(ir, vertex);
        if (vertex->parent)
            vertex->parent->probed = across_joint(ir, vertex->parent, vertex->parent->mate->probed);
        if (vertex_is_junction(vertex))
            junction_refine(solver, vertex);
        else if (vertex->system)
            multiport_scatter(solver, vertex, true);
    }
}

Expr *solved_value(const Solver *solver, const Reading *reading) {
    if (reading->unknown)
        return expr_map_get(&reading->arm->vertex->part->solutions, reading->unknown);
    if (reading->is_probed)
        refine(solver, reading->arm->vertex);
    const PortPair pair = reading->is_probed ? reading->arm->probed : reading->arm->fed_back;
    return reading->is_flow ? pair.i : pair.v;
}
