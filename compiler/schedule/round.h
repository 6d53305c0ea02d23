// One round of Newton's method: the equations linearised at a guess, the step, and how much of it is safe.
#ifndef BLOCKC_SCHEDULE_ROUND_H
#define BLOCKC_SCHEDULE_ROUND_H

#include "schedule/problem.h"

typedef struct Slope {
    size_t variable; // among the iterated ones
    Expr *expr;
} Slope;

typedef struct Curve {
    Expr *value;
    LIST(Slope) slopes;
} Curve;

// The shapes in a law over which a tangent misleads.
typedef enum BendKind { BEND_RISING, BEND_RISING_BOTH_WAYS, BEND_SATURATING, BEND_CORNER } BendKind;

typedef struct Bend {
    BendKind kind;
    Curve argument;
    bool is_linear; // its argument is
    double knee;    // of an exponential: about where it begins to outweigh the rest of its equation
} Bend;

// What an unknown of the system is in the equations that are left.
typedef struct Column {
    bool is_term;
    size_t index;
} Column;

// A problem's remaining equations, with its terms as curves over the iterated variables.
typedef struct Equivalent {
    const Problem *problem;
    Ir *ir;
    size_t count; // of variables
    RowList rows;
    Column *columns;
    Curve *terms;
    LIST(Bend) bends;
    bool has_corners;
    bool has_plain_bends; // the terms are sums of bends whose arguments are linear
} Equivalent;

typedef struct Round {
    const Equivalent *equivalent;
    Expr *const *guess;
    ExprMap at_guess;
    Curve *terms;
    Expr **residuals, **steps;
    System *jacobian;
} Round;

// Where a round leads.
typedef struct Stride {
    Expr **moves;
    Expr **terms;  // after the moves, if it is the last
    Expr *is_last; // it has converged
} Stride;

// equivalent.c
Curve curve_of(const Equivalent *equivalent, Expr *formula);
Equivalent equivalent_of(const Problem *problem);
// The likely size of a variable.
double equivalent_scale(const Equivalent *equivalent, size_t variable);
// For each variable, what turns a change of it into a distance: along its sharpest bend, or beside its scale.
const double *equivalent_weights(const Equivalent *equivalent);
// It has one variable, and that is a smooth function of one signal.
bool equivalent_is_simple(const Equivalent *equivalent);

// round.c
Round round_at(const Equivalent *equivalent, Expr *const *guess, bool may_swap_rows);
// The steps that would cancel other residuals than the round's own.
Expr **round_steps_for(const Round *round, Expr *const *residuals);
// The further steps to take if the round's own leave the terms at these values.
Expr **round_correct(const Round *round, Expr *const *terms);
// The value of the variable or term that an entry multiplies.
Expr *round_value(const Round *round, const Entry *entry);
// A term's tangent, after the variables have moved.
Expr *round_term_after(const Round *round, size_t term, Expr *const *moves);
// The size below which a change of a variable no longer matters, near `value`.
Expr *round_tolerance(const Round *round, size_t variable, Expr *value);
Expr *round_is_step_small(const Round *round);
// The equations hold as well as rounding lets them, whatever the step.
Expr *round_is_balanced(const Round *round);
// The steps do solve the tangents' equations. After a pivot that has vanished they do not, and may even be 0.
Expr *round_is_sound(const Round *round, Expr *const *tangents);
// 1 or -1, as the determinant.
Expr *round_orientation(const Round *round);

// curvature.c: improves on a stride along the tangents. Needs `has_plain_bends`.
Stride curved_stride(const Round *round, Stride plain);

// limit.c: the share of `steps` to take.
// It minds only exponentials, and takes few operations.
Expr *limit_quickly(const Round *round, Expr *const *steps);
// It minds every bend, but corners only where `minds_corners` holds.
Expr *limit_carefully(const Round *round, Expr *const *steps, Expr *minds_corners);
// It also keeps close to each bend, as following a curve of solutions needs.
Expr *limit_closely(const Round *round, Expr *const *steps);
// For limit.c.
Curve round_curve(const Round *round, const Curve *curve);
Expr *curve_change(Ir *ir, const Curve *curve, Expr *const *moves);

#endif
