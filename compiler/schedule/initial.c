// `:initial`: solves frame -1 with each reactance holding its value and every source off.
#include "ir/build.h"
#include "ir/derivative.h"
#include "schedule/formula.h"
#include "schedule/lowering.h"
#include "schedule/tableau.h"

static const Complaints complaints = {
    "Newton's method for the frame before the first",
    "the initial values of %s contradict each other\n"
    "Potentials add up to 0 round a loop, and flows at a node. Sources are off at the start, and a reactance "
    "without :initial starts at 0.",
    "the initial values contradict the laws of %s: no frame can start from them\n"
    "Sources are off at the start, and a reactance without :initial starts at 0.",
};

typedef struct Beginning {
    Schedule *schedule;
    Ir *ir;
    ExprMap values; // of final expressions, before the first frame
} Beginning;

static Expr *leaf_at_start(Ir *ir, const Expr *expr) {
    Expr *const zero = ir_constant(ir, 0);
    switch (expr->op) {
    case OP_STATE: return expr->as.state->initial->rate < RATE_FRAME ? expr->as.state->initial : zero;
    case OP_TAP:
    case OP_WINDOW:
    case OP_INPUT:
    case OP_PHASE:
    case OP_RESULT: return zero;
    default: return NULL;
    }
}

// A signal counts with the value that it has while the inputs are silent and nothing has moved yet.
static Expr *value_at_start(void *data, Expr *draft) {
    Beginning *const beginning = data;
    Ir *const ir = beginning->ir;
    Expr *final = schedule_lower(beginning->schedule, draft);
    if (final->rate < RATE_FRAME)
        return final;
    const ExprList cone = ir_cone(ir, &final, 1, &beginning->values);
    FOR_EACH (Expr, expr, cone) {
        Expr *const value = expr->rate < RATE_FRAME ? expr : leaf_at_start(ir, expr);
        if (value)
            expr_map_put(ir->context, &beginning->values, expr, value);
    }
    return ir_substitute(ir, final, &beginning->values);
}

static const Reactance *reactance_of(const Vertex *vertex) {
    return vertex->element ? vertex->element->reactance : NULL;
}

// A contact is a spring too: it holds its compression, so that it cannot begin by throwing a mass back.
static bool is_held(const Vertex *vertex) {
    return reactance_of(vertex) || (vertex->kind == VERTEX_NONLINEAR && vertex->element->law->at_start);
}

// The variable that an element holds, and the other one, by which it would change.
typedef struct Holding {
    Expr *held, *growth;
} Holding;

static Holding holding_of(const Vertex *vertex, PortPair pair) {
    const Reactance *const reactance = reactance_of(vertex);
    return reactance && reactance->holds_flow ? (Holding){pair.i, pair.v} : (Holding){pair.v, pair.i};
}

// The value to hold, and how much it gives way to the other variable in half a frame.
static Holding terms_of_law(Resolver resolver, const Vertex *vertex) {
    Ir *const ir = resolver.ir;
    const Law *const law = vertex->element->law;
    const Reactance *const reactance = reactance_of(vertex);
    Expr *formulas[] = {resolve_formula(resolver, holding_of(vertex, law->ports[0]).held),
                        ir_constant(ir, 0)};
    if (reactance) {
        ir_differentiate(ir, formulas, 1, law->unknowns.items[0], &formulas[1]);
        formulas[1] = ir_div(ir, formulas[1], resolve(resolver, reactance->scale));
    }
    ExprMap stored = {0};
    expr_map_put(ir->context, &stored, law->unknowns.items[0], resolve(resolver, law->at_start));
    formula_substitute(ir, formulas, 2, &stored);
    // A law as steep as a square root has no slope at 0.
    Expr *const steepest = ir_constant(ir, 1e12);
    return (Holding){formulas[0], ir_clamp(ir, formulas[1], ir_neg(ir, steepest), steepest)};
}

static Holding terms_of_linear(Resolver resolver, const Reactance *reactance) {
    Expr *const resistance = resolve(resolver, reactance->resistance);
    return (Holding){reactance->initial ? resolve(resolver, reactance->initial) : ir_constant(resolver.ir, 0),
                     reactance->holds_flow ? ir_reciprocal(resolver.ir, resistance) : resistance};
}

static void add_held(Tableau *tableau, const Vertex *vertex) {
    Ir *const ir = tableau->ir;
    ir->origin = vertex->element->origin;
    const Holding terms = vertex->kind == VERTEX_NONLINEAR
                              ? terms_of_law(tableau->resolver, vertex)
                              : terms_of_linear(tableau->resolver, reactance_of(vertex));
    const Holding unknowns = holding_of(vertex, tableau_pair(tableau, vertex->arms.items[0]));
    tableau_add_row(tableau, ir_sub(ir, terms.held, unknowns.held),
                    ir_mul(ir, terms.growth, unknowns.growth));
}

static void set_history(const Tableau *tableau, const Vertex *vertex, const ExprMap *solution) {
    Ir *const ir = tableau->ir;
    const Resolver resolver = tableau->resolver;
    const Reactance *const reactance = reactance_of(vertex);
    const PortPair symbols = tableau_pair(tableau, vertex->arms.items[0]);
    Expr *wave = NULL;
    if (vertex->kind == VERTEX_NONLINEAR)
        wave = ir_add(ir, resolve(resolver, vertex->element->law->at_start),
                      ir_div(ir, holding_of(vertex, symbols).growth, resolve(resolver, reactance->scale)));
    else
        wave = reactance_wave(resolver, reactance, symbols);
    formula_substitute(ir, &wave, 1, solution);
    reactance->wave->initial = wave;
}

static void start_part(Beginning *beginning, const Part *part) {
    Tableau *const tableau = tableau_new(beginning->schedule->solver.gauge,
                                         (Resolver){value_at_start, beginning, beginning->ir}, false);
    tableau_add_arms(tableau, part);
    FOR_EACH (Vertex, vertex, part->vertices)
        if (vertex->kind == VERTEX_NONLINEAR && !is_held(vertex))
            tableau_add_law_unknowns(tableau, vertex);
    FOR_EACH (Vertex, vertex, part->vertices)
        if (is_held(vertex))
            add_held(tableau, vertex);
        else
            tableau_add_vertex(tableau, vertex);
    const ExprMap solution = tableau_solve(tableau, &complaints);
    FOR_EACH (Vertex, vertex, part->vertices)
        if (reactance_of(vertex))
            set_history(tableau, vertex, &solution);
    for (size_t k = 0; k < part->guesses.count; k++) {
        Expr *const value = expr_map_get(&solution, part->guesses.items[k].unknown);
        if (value)
            part->guesses.items[k].state->initial = value;
    }
}

static const Element *first_with_initial(const Part *part) {
    FOR_EACH (Vertex, vertex, part->vertices)
        if (reactance_of(vertex) && reactance_of(vertex)->initial)
            return vertex->element;
    return NULL;
}

void start_from_initial_values(Schedule *schedule) {
    Ir *const ir = schedule->ir;
    Beginning beginning = {.schedule = schedule, .ir = ir};
    FOR_EACH (State, state, ir->states) // a contact's gap may be a signal
        state->initial = value_at_start(&beginning, state->initial);
    FOR_EACH (Part, part, schedule->network->parts) {
        const Element *const element = first_with_initial(part);
        if (element && schedule->network->model->start == START_DC)
            fail(ir->context, element->origin->span,
                 "%s has an :initial value, which cannot be combined with :start 'dc\nLeave out one of the "
                 "two.",
                 origin_describe(ir->context, element->origin));
        if (element)
            start_part(&beginning, part);
    }
}
