// The equations of a start, over every potential and flow at once.
//
// Both kinds of start are limits. With `:initial`, reactances yield ever less; in the steady state, memories
// leak ever less. So some rows are *soft*: they also hold `ε weight (x - rest)`, for a vanishing ε. That term
// decides what the rest leaves open: how capacitors in parallel share a flow, or the charge between two in
// series.
#ifndef BLOCKC_SCHEDULE_TABLEAU_H
#define BLOCKC_SCHEDULE_TABLEAU_H

#include "schedule/faults.h"
#include "schedule/solve.h"

// What a row stands for.
typedef struct Account {
    const Origin *origin; // to blame, or NULL
    Expr *drift;          // of a soft row: `weight (x - rest)`, a formula; else NULL
} Account;

// Start one with tableau_new.
typedef struct Tableau {
    Ir *ir;
    Problem problem;
    Resolver resolver;
    bool has_sources;       // else the sources and memories of linear elements count as 0
    ExprList symbols;       // by unknown
    LIST(Account) accounts; // by row
    Names culprits;         // the nonlinear blocks
} Tableau;

Tableau *tableau_new(Gauge *gauge, Resolver resolver, bool has_sources);
Expr *tableau_unknown(Tableau *tableau, double scale, Expr *guess);
// Gives the arms of a part their unknowns.
void tableau_add_arms(Tableau *tableau, const Part *part);
PortPair tableau_pair(const Tableau *tableau, const Arm *arm);
// Gives the law of a nonlinear vertex its unknowns.
void tableau_add_law_unknowns(Tableau *tableau, const Vertex *vertex);

// The row `formula = 0`, made by the IR's current origin. `drift` may be NULL.
void tableau_add_row(Tableau *tableau, Expr *formula, Expr *drift);
// The equations of a junction or an element.
void tableau_add_vertex(Tableau *tableau, const Vertex *vertex);

// What a start says when it fails. Each holds one %s, for names.
typedef struct Complaints {
    const char *purpose;
    const char *contradiction; // the linear equations cannot hold together
    const char *no_solution;
} Complaints;

// Returns a map from each unknown to its value, and requires that there is a solution.
ExprMap tableau_solve(Tableau *tableau, const Complaints *complaints);
// The `wave` of a linear reactance that has just had `pair`.
Expr *reactance_wave(Resolver resolver, const Reactance *reactance, PortPair pair);

// conserved.c: replaces each row that merely repeats others by what their drifts then say, and returns which
// were replaced.
bool *replace_repeated_rows(Tableau *tableau, const char *contradiction);

#endif
