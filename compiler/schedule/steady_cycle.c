// Solves for the steady state of one feedback loop, with the parts of the network that lie in it.
#include "ir/build.h"
#include "schedule/formula.h"
#include "schedule/steady.h"
#include "schedule/tableau.h"

enum { MOST_LANES = 8192 }; // of one array. Elimination in a grid grows faster than the grid

static const Complaints complaints = {
    "Newton's method for the operating point",
    "the patch has no operating point: under constant sources, something grows without end at %s\n"
    "A constant flow needs a way round each capacitor, a constant potential a resistance beside each coil, "
    "and an "
    "integrator a leak. Or leave out :start 'dc.",
    "no operating point was found for %s\n"
    "Look for a constant source that nothing can balance, such as a flow forced backwards through a diode. "
    "Or "
    "leave out :start 'dc.",
};

// The cycle, given what stands for its memories, its arms and the unknowns of its laws.
typedef struct Trial {
    Steady *steady;
    Ir *ir;
    const Cycle *cycle;
    VertexList vertices;
    ExprList order; // its drafts and memories, operands first
    ExprMap values;
} Trial;

static Expr *value_in(void *data, Expr *draft) {
    const Trial *const trial = data;
    Expr *const inner = expr_map_get(&trial->values, draft);
    Expr *const settled = expr_map_get(&trial->steady->values, draft);
    return inner ? inner : settled ? settled : draft;
}

static Resolver resolver_of(Trial *trial) {
    return (Resolver){value_in, trial, trial->ir};
}

static void bind(Trial *trial, const Expr *draft, Expr *value) {
    expr_map_put(trial->ir->context, &trial->values, draft, value);
}

static void bind_unknown(Trial *trial, const Expr *unknown, Expr *value) {
    expr_map_put(trial->ir->context, &trial->steady->solutions, unknown, value);
}

static void compute_drafts(Trial *trial) {
    FOR_EACH (Expr, draft, trial->order)
        if (!is_memory(draft))
            bind(trial, draft, steady_remake(trial->steady, draft, &trial->values));
}

static ExprList unknowns_of(const Vertex *vertex) {
    return vertex->kind == VERTEX_NONLINEAR ? vertex->element->law->unknowns : (ExprList){0};
}

static Expr *rest_value(Ir *ir, const Expr *memory) {
    return memory->op == OP_STATE ? memory->as.state->initial : ir_constant(ir, 0);
}

// The lanes of a window all hold the same.
static size_t width_of(const Expr *memory) {
    return memory->op == OP_WINDOW ? 1 : memory->width;
}

// ---- A cycle that nothing drives stays at rest, however large it is

static void assume_rest(Trial *trial) {
    Expr *const zero = ir_constant(trial->ir, 0);
    FOR_EACH (Expr, memory, trial->cycle->memories)
        bind(trial, memory, rest_value(trial->ir, memory));
    FOR_EACH (Vertex, vertex, trial->vertices) {
        const ExprList unknowns = unknowns_of(vertex);
        FOR_EACH (Arm, arm, vertex->arms)
            arm->steady = (PortPair){zero, zero};
        FOR_EACH (Expr, unknown, unknowns) {
            Expr *const start = vertex->element->law->at_start;
            Expr *const value = start ? value_in(trial, start) : zero;
            bind_unknown(trial, unknown, value->is_draft ? zero : value);
        }
    }
    compute_drafts(trial);
}

static bool vanishes(Trial *trial, Expr *draft) {
    Expr *value = value_in(trial, draft);
    formula_substitute(trial->ir, &value, 1, &trial->steady->solutions);
    return ir_is(value, 0);
}

static bool holds_at_rest(Trial *trial, const Vertex *vertex) {
    const Element *const element = vertex->element;
    if (vertex_is_junction(vertex))
        return !element || !element->source || vanishes(trial, element->source);
    bool holds = true;
    for (size_t k = 0; k < vertex->arms.count; k++)
        holds &= vertex->kind == VERTEX_LINEAR
                     ? vanishes(trial, vertex->equations[k].c)
                     : vanishes(trial, element->law->ports[k].v) && vanishes(trial, element->law->ports[k].i);
    for (size_t k = 0; element->law && k < element->law->residuals.count; k++)
        holds &= vanishes(trial, element->law->residuals.items[k]);
    return holds;
}

static bool stays_at_rest(Trial *trial) {
    assume_rest(trial);
    FOR_EACH (Expr, memory, trial->cycle->memories)
        if (value_in(trial, steady_source(trial->steady, memory)) != value_in(trial, memory))
            return false;
    FOR_EACH (Vertex, vertex, trial->vertices)
        if (!holds_at_rest(trial, vertex))
            return false;
    return true;
}

// ---- Any other

static void add_memory_unknowns(Trial *trial, Tableau *tableau, const Expr *memory) {
    Ir *const ir = trial->ir;
    const size_t width = width_of(memory);
    const Origin *const origin = memory->origin;
    if (width > MOST_LANES)
        fail(ir->context, origin ? origin->span : (Span){0},
             "%s is too large to be settled under a constant source: the limit is %d points or modes\n"
             "Leave out :start 'dc, or fade the source in.",
             origin_describe(ir->context, origin), MOST_LANES);
    Expr **const lanes = NEW_ARRAY(ir->context, Expr *, width);
    for (size_t k = 0; k < width; k++)
        lanes[k] = tableau_unknown(tableau, 1, ir_lane_at(ir, rest_value(ir, memory), k));
    bind(trial, memory, ir_pack(ir, lanes, width));
}

static void add_unknowns(Trial *trial, Tableau *tableau) {
    FOR_EACH (const Part, part, trial->cycle->parts)
        tableau_add_arms(tableau, part);
    FOR_EACH (Vertex, vertex, trial->vertices) {
        const ExprList unknowns = unknowns_of(vertex);
        FOR_EACH (Arm, arm, vertex->arms)
            arm->steady = tableau_pair(tableau, arm);
        if (unknowns.count)
            tableau_add_law_unknowns(tableau, vertex);
        FOR_EACH (Expr, unknown, unknowns)
            bind_unknown(trial, unknown, unknown);
    }
    FOR_EACH (Expr, memory, trial->cycle->memories)
        add_memory_unknowns(trial, tableau, memory);
    compute_drafts(trial);
}

// A memory leaks in proportion to its length.
static void add_memory(Trial *trial, Tableau *tableau, Expr *memory) {
    Ir *const ir = trial->ir;
    const size_t width = width_of(memory);
    Expr *age = memory->op == OP_TAP ? value_in(trial, memory->operands[0]) : NULL;
    if (!age || age->open_loops)
        age = ir_constant(ir, 1);
    Expr *const source = value_in(trial, steady_source(trial->steady, memory));
    const ExprList sources = formula_lanes(ir, &source, &width, 1);
    ir->origin = memory->origin;
    for (size_t k = 0; k < width; k++) {
        Expr *const held = ir_lane_at(ir, value_in(trial, memory), k);
        tableau_add_row(tableau, ir_sub(ir, held, sources.items[k]),
                        ir_mul(ir, age, ir_sub(ir, held, ir_lane_at(ir, rest_value(ir, memory), k))));
    }
}

static const Reactance *linear_reactance(const Vertex *vertex) {
    return vertex->kind == VERTEX_LINEAR ? vertex->element->reactance : NULL;
}

// A capacitor is open and a coil a short. Their drift is the charge or flux, per frame.
static void add_reactance(Trial *trial, Tableau *tableau, const Vertex *vertex) {
    Ir *const ir = trial->ir;
    const PortPair pair = vertex->arms.items[0]->steady;
    Expr *resistance = value_in(trial, vertex->element->reactance->resistance);
    if (resistance->open_loops)
        resistance = ir_constant(ir, 1);
    ir->origin = vertex->element->origin;
    if (vertex->element->reactance->holds_flow)
        tableau_add_row(tableau, pair.v, ir_mul(ir, ir_scale(ir, -0.5, resistance), pair.i));
    else
        tableau_add_row(tableau, pair.i, ir_mul(ir, ir_div(ir, ir_constant(ir, -0.5), resistance), pair.v));
}

static Expr *solved(const Trial *trial, const ExprMap *solution, Expr *formula) {
    formula_substitute(trial->ir, &formula, 1, solution);
    return formula;
}

static void adopt(Trial *trial, const ExprMap *solution) {
    FOR_EACH (Expr, memory, trial->cycle->memories)
        bind(trial, memory, solved(trial, solution, value_in(trial, memory)));
    FOR_EACH (Vertex, vertex, trial->vertices) {
        const ExprList unknowns = unknowns_of(vertex);
        FOR_EACH (Arm, arm, vertex->arms)
            arm->steady =
                (PortPair){solved(trial, solution, arm->steady.v), solved(trial, solution, arm->steady.i)};
        FOR_EACH (Expr, unknown, unknowns)
            bind_unknown(trial, unknown, expr_map_get(solution, unknown));
    }
    compute_drafts(trial);
}

static void solve_driven(Trial *trial) {
    Tableau *const tableau = tableau_new(trial->steady->schedule->solver.gauge, resolver_of(trial), true);
    add_unknowns(trial, tableau);
    FOR_EACH (Vertex, vertex, trial->vertices)
        if (linear_reactance(vertex))
            add_reactance(trial, tableau, vertex);
        else
            tableau_add_vertex(tableau, vertex);
    FOR_EACH (Expr, memory, trial->cycle->memories)
        add_memory(trial, tableau, memory);
    const ExprMap solution = tableau_solve(tableau, &complaints);
    adopt(trial, &solution);
}

static void settle(Trial *trial) {
    FOR_EACH (Expr, draft, trial->order)
        expr_map_put(trial->ir->context, &trial->steady->values, draft, value_in(trial, draft));
    FOR_EACH (Vertex, vertex, trial->vertices) {
        const Reactance *const reactance = linear_reactance(vertex);
        if (reactance)
            reactance->wave->initial =
                reactance_wave(resolver_of(trial), reactance, vertex->arms.items[0]->steady);
    }
    FOR_EACH (const Part, part, trial->cycle->parts)
        for (size_t k = 0; k < part->guesses.count; k++)
            part->guesses.items[k].state->initial =
                expr_map_get(&trial->steady->solutions, part->guesses.items[k].unknown);
}

void steady_solve(Steady *steady, const Cycle *cycle) {
    Ir *const ir = steady->ir;
    Trial trial = {.steady = steady, .ir = ir, .cycle = cycle};
    FOR_EACH (const Part, part, cycle->parts)
        FOR_EACH (Vertex, vertex, part->vertices)
            LIST_PUSH(ir->context, trial.vertices, vertex);
    ExprList members = {0};
    FOR_EACH (Expr, draft, cycle->drafts)
        LIST_PUSH(ir->context, members, draft);
    FOR_EACH (Expr, memory, cycle->memories)
        LIST_PUSH(ir->context, members, memory);
    trial.order = ir_cone(ir, members.items, members.count, &steady->values);
    if (!stays_at_rest(&trial))
        solve_driven(&trial);
    settle(&trial);
}
