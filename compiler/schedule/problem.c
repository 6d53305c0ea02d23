// Splits formulas into their linear parts and their nonlinear terms.
#include "schedule/problem.h"

#include "ir/build.h"
#include "schedule/formula.h"

#include <math.h>

Variable *problem_variable(Problem *problem, Expr *symbol, double scale, const void *owner) {
    Ir *const ir = problem->system.gauge->ir;
    Variable *const variable = NEW(ir->context, Variable);
    *variable = (Variable){symbol, system_unknown(&problem->system, scale, owner), ir_constant(ir, 0), false};
    LIST_PUSH(ir->context, problem->variables, variable);
    expr_map_put(ir->context, &problem->by_symbol, symbol, variable);
    return variable;
}

static Unknown *unknown_of(const Problem *problem, const Expr *symbol) {
    const Variable *const variable = expr_map_get(&problem->by_symbol, symbol);
    return &problem->system.unknowns.items[variable->unknown];
}

// A term is taken to be as large as the rest of its equation.
static void add_term(Problem *problem, Row *row, Expr *formula) {
    System *const system = &problem->system;
    Ir *const ir = system->gauge->ir;
    double scale = 0;
    entries_swept(&row->entries);
    FOR_EACH (Entry, entry, row->entries.list)
        scale += fabs(entry->factor.at[SAMPLE_TYPICAL]) * system->unknowns.items[entry->unknown].scale;
    Term *const term = NEW(ir->context, Term);
    *term = (Term){formula, system_unknown(system, scale > 0 ? scale : 1, NULL)};
    formula_soften(ir, &term->formula, 1);
    system->unknowns.items[term->unknown].is_kept = true;
    LIST_PUSH(ir->context, problem->terms, term);
    row_add(system, row, term->unknown, ir_constant(ir, 1));
}

bool problem_add(Problem *problem, Row *row, Expr *formula) {
    Ir *const ir = problem->system.gauge->ir;
    Split split = formula_split(ir, formula);
    const ExprList curved = formula_body(ir, split.curved.items, split.curved.count);
    FOR_EACH (Expr, expr, curved)
        if (expr->op == OP_VARIABLE) {
            unknown_of(problem, expr)->is_kept = true;
            expr_map_put(ir->context, &split.factors, expr, NULL);
        }
    ExprMap taken_out = {0};
    FOR_EACH (Expr, expr, split.body)
        if (expr->op == OP_VARIABLE && expr_map_get(&split.factors, expr)) {
            const Variable *const variable = expr_map_get(&problem->by_symbol, expr);
            row_add(&problem->system, row, variable->unknown, expr_map_get(&split.factors, expr));
            expr_map_put(ir->context, &taken_out, expr, ir_constant(ir, 0));
        }
    formula_substitute(ir, &formula, 1, &taken_out);
    if (formula->open_loops)
        add_term(problem, row, formula);
    else
        row->c = ir_sub(ir, row->c, formula);
    return formula->open_loops;
}

// An equation without terms, such as that of two diodes in parallel, spares the iteration one variable. Not
// so if it also holds a signal: that would throw the variable about, past the limits on a step.
static Entry *spare_variable(Row *row, const bool *is_term) {
    Entry *best = NULL;
    entries_swept(&row->entries);
    if (row->entries.count > 1 && row->c->rate == RATE_FRAME)
        return NULL;
    FOR_EACH (Entry, entry, row->entries.list) {
        if (is_term[entry->unknown])
            return NULL;
        if (is_fixed(entry->factor.expr) &&
            (!best || fabs(entry->factor.at[SAMPLE_TYPICAL]) >= fabs(best->factor.at[SAMPLE_TYPICAL])))
            best = entry;
    }
    return best;
}

static void spare_variables(Problem *problem) {
    System *const system = &problem->system;
    bool *const is_term = NEW_ARRAY(system->gauge->ir->context, bool, system->unknowns.count);
    FOR_EACH (Term, term, problem->terms)
        is_term[term->unknown] = true;
    const RowList rest = system_rest(system);
    FOR_EACH (Row, row, rest) {
        Entry *const pivot = spare_variable(row, is_term);
        if (pivot)
            system_pivot(system, pivot);
    }
}

void problem_reduce(Problem *problem) {
    System *const system = &problem->system;
    Context *const context = system->gauge->ir->context;
    system_eliminate(system);
    const size_t first_spared = system->used.count;
    spare_variables(problem);
    Expr **const values = NEW_ARRAY(context, Expr *, system->unknowns.count);
    FOR_EACH (Variable, variable, problem->variables)
        if (!system->unknowns.items[variable->unknown].is_eliminated) {
            LIST_PUSH(context, problem->iterated, variable);
            values[variable->unknown] = variable->symbol;
        }
    system_substitute_since(system, first_spared, values);
    FOR_EACH (Variable, variable, problem->variables)
        if (values[variable->unknown])
            expr_map_put(context, &problem->reduced, variable->symbol, values[variable->unknown]);
}
