// Solves what is left of a part when its trees are peeled off: a rigid core, nonlinear elements, or both.
#include "ir/build.h"
#include "schedule/faults.h"
#include "schedule/formula.h"
#include "schedule/newton.h"
#include "schedule/solve.h"
#include "support/text.h"

#include <math.h>

typedef struct Core {
    const Solver *solver;
    Ir *ir;
    Part *part;
    Problem problem;
    Names laws;
    bool may_idle;
} Core;

static Expr *formula_of(const Core *core, const Law *law, Expr *draft) {
    Expr *formula = resolve_formula(core->solver->resolver, draft);
    const ExprList body = formula_body(core->ir, &formula, 1);
    FOR_EACH (Expr, expr, body) {
        const Variable *const variable = expr_map_get(&core->problem.by_symbol, expr);
        const Vertex *const owner =
            variable ? core->problem.system.unknowns.items[variable->unknown].owner : NULL;
        if (expr->op == OP_VARIABLE && (!owner || owner->element->law != law))
            fail_stray_unknown(core->ir, core->ir->origin);
    }
    return formula;
}

// An unknown that a port variable is proportional to takes its scale from that.
void core_add_port_variable(Problem *problem, const Arm *arm, bool is_flow, Expr *formula) {
    System *const system = &problem->system;
    Row *const row = system_row(system, ir_constant(system->gauge->ir, 0));
    matrix_add(system, row, arm, is_flow, ir_constant(system->gauge->ir, -1));
    if (problem_add(problem, row, formula) || row->entries.count != 2)
        return;
    Entry *const *const entries = entries_swept(&row->entries);
    const double factor = fabs(entries[1]->factor.at[SAMPLE_TYPICAL]);
    if (factor > 0)
        system->unknowns.items[entries[1]->unknown].scale =
            system->unknowns.items[entries[0]->unknown].scale / factor;
}

static void add_law(Core *core, const Vertex *vertex) {
    Ir *const ir = core->ir;
    Problem *const problem = &core->problem;
    const Law *const law = vertex->element->law;
    ir->origin = vertex->element->origin;
    names_add_origin(&core->laws, ir->origin);
    FOR_EACH (Expr, unknown, law->unknowns)
        problem_variable(problem, unknown, 1, vertex)->is_steep = law->is_steep;
    FOR_EACH (Arm, arm, vertex->arms) {
        core_add_port_variable(problem, arm, false, formula_of(core, law, law->ports[arm_index].v));
        core_add_port_variable(problem, arm, true, formula_of(core, law, law->ports[arm_index].i));
    }
    FOR_EACH (Expr, residual, law->residuals)
        problem_add(problem, system_row(&problem->system, ir_constant(ir, 0)),
                    formula_of(core, law, residual));
    core->may_idle &= law->is_idle != NULL;
    Expr *const so_far = problem->is_idle ? problem->is_idle : ir_constant(ir, 1);
    problem->is_idle = core->may_idle ? ir_mul(ir, so_far, formula_of(core, law, law->is_idle)) : NULL;
}

static void add_guesses(Core *core) {
    FOR_EACH (Variable, variable, core->problem.iterated) {
        const Vertex *const owner = core->problem.system.unknowns.items[variable->unknown].owner;
        core->ir->origin = owner->element->origin;
        State *const state = ir_state(core->ir, "guess", 1);
        variable->start = state->value;
        LIST_PUSH(core->ir->context, core->part->guesses, ((Guess){variable->symbol, state}));
    }
}

static void keep_solution(const Core *core, const Solution *solution) {
    Context *const context = core->ir->context;
    Part *const part = core->part;
    FOR_EACH (Variable, variable, core->problem.variables)
        expr_map_put(context, &part->solutions, variable->symbol, solution->values[variable->unknown]);
    for (size_t k = 0; k < part->guesses.count; k++)
        part->guesses.items[k].state->next = expr_map_get(&part->solutions, part->guesses.items[k].unknown);
    if (!ir_is(solution->gave_up, 0))
        LIST_PUSH(context, core->ir->unconverged, solution->gave_up);
}

static void hand_down(const Core *core, Vertex *vertex, const Solution *solution) {
    FOR_EACH (Arm, arm, vertex->arms)
        if (!arm->is_child || !vertex_is_junction(vertex)) {
            arm->fed_back = matrix_pair(core->ir, arm, solution->values);
            arm->probed = matrix_pair(core->ir, arm, solution->probed);
        }
    if (vertex_is_junction(vertex)) {
        vertex->common = solution->values[vertex->unknown];
        vertex->probed_common = solution->probed[vertex->unknown];
        junction_scatter(core->solver, vertex);
    }
}

void core_solve(const Solver *solver, Part *part) {
    Context *const context = solver->ir->context;
    Core core = {solver, solver->ir, part, {.system.gauge = solver->gauge}, {.context = context}, true};
    FOR_EACH (Vertex, vertex, part->core)
        if (vertex_is_junction(vertex))
            junction_gather(solver, vertex);
    matrix_assemble(solver, &core.problem.system, part->core);
    FOR_EACH (Vertex, vertex, part->core)
        if (vertex->kind == VERTEX_NONLINEAR)
            add_law(&core, vertex);
    problem_reduce(&core.problem);
    if (core.problem.system.free_count)
        fail_singular(&core.problem.system);
    add_guesses(&core);
    const char *const purpose = format_string(context, "Newton's method for %s", names_text(&core.laws));
    const Solution solution = newton_solve(&core.problem, EFFORT_FRAME, purpose);
    if (solution.singular)
        fail_singular(solution.singular);
    keep_solution(&core, &solution);
    FOR_EACH (Vertex, vertex, part->core)
        hand_down(&core, vertex, &solution);
}
