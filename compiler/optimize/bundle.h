// Turns the same computation in many voices into one computation on arrays, with a lane for each voice.
#ifndef BLOCKC_OPTIMIZE_BUNDLE_H
#define BLOCKC_OPTIMIZE_BUNDLE_H

#include "ir/walk.h"
#include "optimize/live.h"

// One try at rolling some voices. What a dropped one made is forgotten.
typedef struct Attempt {
    size_t width;
    bool is_dropped;
    size_t operations, states, buffers; // that each voice has per frame
    bool is_nonlinear;
    bool extends_earlier; // it reads voices that are already rolled
} Attempt;

typedef struct Bundler {
    Ir *ir;
    const uint64_t *shapes; // orders the operands of sums and products; may be NULL
    size_t budget;          // lanes that may still be looked at, which keeps the pass linear
    Attempt *attempt;
    size_t depth;
    ExprMap bundles;       // by their first member
    ExprMap seats;         // by member
    struct Seat **buffers; // by Buffer.index
    LIST(struct Bundle *) open_memories;
} Bundler;

Bundler bundler_new(const Live *live, const uint64_t *shapes);
// Makes a new attempt the current one.
Attempt *bundler_attempt(Bundler *bundler, size_t width);
// The array whose lanes are the scalars `members`, with memories of its own. If they are not the same
// computation on separate memories, the attempt is dropped and the result is meaningless.
Expr *bundle(Bundler *bundler, Expr *const *members);

// The lane that now holds the value of a rolled scalar, or NULL.
Expr *bundler_lane_of(const Bundler *bundler, const Expr *member);

#endif
