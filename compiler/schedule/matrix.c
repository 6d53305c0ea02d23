// What is no series or parallel junction is solved as a linear system: a multiport within a tree, and the
// rigid core that is left when the trees are peeled off.
#include "ir/build.h"
#include "schedule/faults.h"
#include "schedule/solve.h"

#include <math.h>

typedef struct Assembly {
    const Solver *solver;
    System *system;
    double flow_scale;
} Assembly;

// The geometric mean of the admittances nearby: how large flows are beside potentials. It is rounded to a
// power of 16, so that similar networks get the same code.
double matrix_flow_scale(Gauge *gauge, VertexList vertices) {
    double sum = 0;
    double count = 0;
    FOR_EACH (Vertex, vertex, vertices)
        FOR_EACH (Arm, arm, vertex->arms) {
            if (!arm->is_child)
                continue;
            const double of_potential = gauge_expr(gauge, arm->line.a).at[SAMPLE_TYPICAL];
            const double level = log2(fabs(of_potential / gauge_expr(gauge, arm->line.b).at[SAMPLE_TYPICAL]));
            if (fabs(level) < 40) {
                sum += level;
                count++;
            }
        }
    return count > 0 ? exp2(4 * round(sum / count / 4)) : 1;
}

// Joined arms share their unknowns, which are the variables of one of the two.
static bool owns_unknowns(const Arm *arm) {
    return arm->unknown != NO_UNKNOWN;
}

void matrix_add(System *system, Row *row, const Arm *arm, bool is_flow, Expr *factor) {
    const bool is_negated = !owns_unknowns(arm) && is_flow != arm->is_flipped;
    const size_t unknown = (owns_unknowns(arm) ? arm : arm->mate)->unknown + is_flow;
    row_add(system, row, unknown, is_negated ? ir_neg(system->gauge->ir, factor) : factor);
}

PortPair matrix_pair(Ir *ir, const Arm *arm, Expr *const *values) {
    const Arm *const owner = owns_unknowns(arm) ? arm : arm->mate;
    const PortPair pair = {values[owner->unknown], values[owner->unknown + 1]};
    return owner == arm ? pair : across_joint(ir, arm, pair);
}

static bool is_summed_up(const Arm *arm) {
    return arm->is_child && vertex_is_junction(arm->vertex);
}

// Elements go first, so that their arms own the unknowns.
static void number_arms(const Assembly *assembly, VertexList vertices) {
    FOR_EACH (Vertex, vertex, vertices)
        FOR_EACH (Arm, arm, vertex->arms)
            arm->unknown = NO_UNKNOWN;
    for (size_t pass = 0; pass < 2; pass++)
        FOR_EACH (Vertex, vertex, vertices)
            FOR_EACH (Arm, arm, vertex->arms) {
                const bool is_border = arm->is_child || arm == vertex->parent;
                if (vertex_is_junction(vertex) != pass || is_summed_up(arm) ||
                    (!is_border && owns_unknowns(arm->mate)))
                    continue;
                arm->unknown = system_unknown(assembly->system, 1, vertex);
                system_unknown(assembly->system, assembly->flow_scale, vertex);
            }
}

static void add_junction(const Assembly *assembly, Vertex *junction) {
    Ir *const ir = assembly->solver->ir;
    System *const system = assembly->system;
    const bool is_series = junction->kind == VERTEX_SERIES;
    const bool is_pinned = junction->pin;
    Expr *const minus_one = ir_constant(ir, -1);
    junction->unknown = system_unknown(system, is_series ? assembly->flow_scale : 1, junction);
    Row *const balance = system_row(system, is_pinned ? junction->common : junction->offset);
    row_add(system, balance, junction->unknown, is_pinned ? ir_constant(ir, 1) : junction->slope);
    FOR_EACH (Arm, arm, junction->arms) {
        if (is_summed_up(arm))
            continue;
        if (!is_pinned)
            matrix_add(assembly->system, balance, arm, !is_series, minus_one);
        Row *const sameness = system_row(system, ir_constant(ir, 0));
        row_add(system, sameness, junction->unknown, ir_constant(ir, 1));
        matrix_add(assembly->system, sameness, arm, is_series, minus_one);
    }
}

static void add_element(const Assembly *assembly, const Vertex *vertex) {
    const Resolver resolver = assembly->solver->resolver;
    for (size_t k = 0; k < vertex->arms.count; k++) {
        const Arm *const arm = vertex->arms.items[k];
        if (arm->is_child) {
            Row *const row = system_row(assembly->system, arm->line.c);
            matrix_add(assembly->system, row, arm, false, arm->line.a);
            matrix_add(assembly->system, row, arm, true, arm->line.b);
        }
        if (vertex->kind != VERTEX_LINEAR)
            continue;
        const Equation *const equation = &vertex->equations[k];
        Row *const row = system_row(assembly->system, resolve(resolver, equation->c));
        for (size_t port = 0; port < vertex->arms.count; port++) {
            matrix_add(assembly->system, row, vertex->arms.items[port], false,
                       resolve(resolver, equation->a[port]));
            matrix_add(assembly->system, row, vertex->arms.items[port], true,
                       resolve(resolver, equation->b[port]));
        }
    }
}

void matrix_assemble(const Solver *solver, System *system, VertexList vertices) {
    const Assembly assembly = {solver, system, matrix_flow_scale(solver->gauge, vertices)};
    number_arms(&assembly, vertices);
    FOR_EACH (Vertex, vertex, vertices)
        if (vertex_is_junction(vertex))
            add_junction(&assembly, vertex);
        else
            add_element(&assembly, vertex);
}

Line multiport_gather(const Solver *solver, Vertex *multiport) {
    System *const system = multiport->system = NEW(solver->ir->context, System);
    system->gauge = solver->gauge;
    matrix_assemble(solver, system, (VertexList){&multiport, 1, 1});
    const size_t kept = multiport->parent ? multiport->parent->unknown : 0;
    if (multiport->parent)
        system->unknowns.items[kept].is_kept = system->unknowns.items[kept + 1].is_kept = true;
    system_eliminate(system);
    if (system->free_count)
        fail_singular(system);
    if (!multiport->parent)
        return (Line){0};
    const Row *const row = system_rest(system).items[0];
    return (Line){row_factor(system, row, kept), row_factor(system, row, kept + 1), row->c};
}

void multiport_scatter(const Solver *solver, Vertex *multiport, bool is_probed) {
    Expr **const values = NEW_ARRAY(solver->ir->context, Expr *, multiport->system->unknowns.count);
    const Arm *const parent = multiport->parent;
    if (parent) {
        values[parent->unknown] = is_probed ? parent->probed.v : parent->fed_back.v;
        values[parent->unknown + 1] = is_probed ? parent->probed.i : parent->fed_back.i;
    }
    system_substitute(multiport->system, values);
    FOR_EACH (Arm, arm, multiport->arms)
        *(is_probed ? &arm->probed : &arm->fed_back) = matrix_pair(solver->ir, arm, values);
}
