// Linear regions: connected parts of a frame's work that only scale, add and remember scalars.
#ifndef BLOCKC_OPTIMIZE_REGIONS_H
#define BLOCKC_OPTIMIZE_REGIONS_H

#include "optimize/live.h"

typedef struct Region {
    size_t level;          // it depends only on regions of lower levels
    struct Region *merged; // into this one, or NULL
    ExprList exprs;
    ExprList inputs;  // what it reads from outside, without the factors that scale it on the way in
    ExprList outputs; // its expressions that are read outside
    size_t order;     // the most states that feed each other
    size_t state_count;
} Region;

typedef struct Regions {
    LIST(Region *) list;  // by rising level
    bool has_serial_rest; // something outside them runs frame by frame anyway
} Regions;

Regions find_linear_regions(const Live *live);

// Whether operand `k` of a linear expression is a factor or a condition, as opposed to a term.
bool is_coefficient(const Expr *expr, size_t k);

#endif
