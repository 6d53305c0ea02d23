// Equations that are linear but for a few terms.
//
// Each nonlinear term stands in the linear system as an unknown of its own. Elimination keeps those and the
// variables that they depend on, and leaves one equation for each such variable: the multiport equivalent of
// all the rest. Only that is iterated on.
#ifndef BLOCKC_SCHEDULE_PROBLEM_H
#define BLOCKC_SCHEDULE_PROBLEM_H

#include "schedule/system.h"

// The unknown of a formula, as an unknown of the system.
typedef struct Variable {
    Expr *symbol;
    size_t unknown;
    Expr *start;   // the first guess
    bool is_steep; // it matters even when it is far below its scale
} Variable;

typedef struct Term {
    Expr *formula;
    size_t unknown;
} Term;

// Start one with `Problem problem = {.system.gauge = gauge}`.
typedef struct Problem {
    System system;
    LIST(Variable *) variables;
    ExprMap by_symbol;
    LIST(Term *) terms;
    Expr *is_idle; // or NULL: a formula that holds only where every term is 0

    // After problem_reduce.
    LIST(Variable *) iterated;
    ExprMap reduced; // what stands for each variable of a term, as a formula of the iterated ones
} Problem;

Variable *problem_variable(Problem *problem, Expr *symbol, double scale, const void *owner);
// Adds a formula to the left side of a row. Returns whether it took a term.
bool problem_add(Problem *problem, Row *row, Expr *formula);
// Eliminates all that needs no iteration.
void problem_reduce(Problem *problem);

#endif
