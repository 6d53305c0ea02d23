// What the optimiser hands to the emitter: the patch as stages of ordered code.
//
// `process` works in chunks of frames. Each stage runs over the whole chunk before the next begins, and
// leaves what later stages need in arrays of one value per frame.
#ifndef BLOCKC_OPTIMIZE_PLAN_H
#define BLOCKC_OPTIMIZE_PLAN_H

#include "optimize/optimize.h"

// The widest vector. Arrays are padded to a multiple of it, and a fold steps this many frames at once.
enum { MAX_LANES = 8 };

typedef struct Stage Stage;
typedef struct Run Run;
typedef LIST(State *) StateList;
typedef LIST(Buffer *) BufferList;

typedef enum StoreKind {
    STORE_STATE,
    STORE_SPARE,    // the newer state of a Rotation, into the spare array
    STORE_ROTATION, // the older one, by giving the arrays their next roles
    STORE_BUFFER,
    STORE_HISTORY,     // fills a whole buffer, at reset
    STORE_UNCONVERGED, // counts the frame if the value is not 0
    STORE_RESULT,      // result `index` of a fold's step
} StoreKind;

// A lattice now and a frame ago. With a spare array, the two take turns instead of being copied.
typedef struct Rotation {
    const Expr *newer, *older; // states
    bool is_in_place;          // the older array can be overwritten, and so is the spare one too
} Rotation;

typedef struct Store {
    StoreKind kind;
    Expr *value;
    const Expr *pokes; // an OP_SCATTER whose terms are added in place afterwards, or NULL
    const State *state;
    const Buffer *buffer;
    size_t index;
} Store;
typedef LIST(Store *) StoreList;

typedef LIST(Run *) Routine;

typedef enum RunKind {
    RUN_SCALAR,  // statements
    RUN_LANES,   // one loop over arrays of the same width
    RUN_REGION,  // the frames of a faster clock that fall in one frame of its parent
    RUN_ADVANCE, // ends a frame of `inner`
} RunKind;

// Straight-line code: first the expressions, then the stores.
struct Run {
    RunKind kind;
    size_t width;
    ExprList exprs;
    StoreList stores;
    const Clock *clock; // NULL in code that is not per frame
    const Clock *inner; // RUN_REGION and RUN_ADVANCE
    Routine body;       // RUN_REGION
    uint32_t params;    // if not 0, it runs only when one of these has changed; see param_bit
    size_t piece;       // a long routine is cut into functions, numbered from 1; else 0
    const void *scope;  // runs with the same scope see each other's local variables
    const Stage *stage; // NULL in code that is not per frame
};

// A linear system whose coefficients do not change from frame to frame.
typedef struct Fold {
    StateList states;
    size_t input_count, output_count;
    ExprList arguments; // symbols: the states, the inputs, and last a 1 that carries any constant terms
    ExprList results;   // the next states, then the outputs
    bool has_offset;    // whether that 1 is used
} Fold;

typedef enum StageKind {
    STAGE_PARALLEL, // no frame depends on another: vectors run along time
    STAGE_FOLD,     // a Fold, stepped MAX_LANES frames at a time
    STAGE_BANK,     // arrays whose lanes never meet but in sums: each vector of lanes runs through the chunk
    STAGE_VOICES,   // the same with more work in each lane, which may have delays and solvers of its own
    STAGE_SERIAL,   // one frame at a time
} StageKind;

struct Stage {
    size_t index;
    StageKind kind;
    bool sleeps; // it is skipped while its memories and inputs stand still; voices are, a vector at a time
    ExprList exprs;
    StoreList stores;
    Routine routine; // of a fold: its step
    const Expr *fold;
    uint32_t params; // of a fold: those that its matrix depends on
};

// What is known about one expression.
typedef struct Value {
    const Stage *stage;
    const Run *run;
    const Expr *table_key;    // of a solver whose root is kept in a table: the one signal that it depends on
    const Rotation *rotation; // of a state that is part of one
    uint32_t uses;
    uint32_t level;    // while its routine is ordered
    uint32_t params;   // those that it depends on, if it is not per frame
    uint32_t margin;   // lanes of zeros on both sides of an array that is read shifted
    bool is_named;     // it may not be written into the one expression that uses it
    bool is_field;     // it is kept in the instance
    bool is_in_chunk;  // another stage reads it
    bool is_early_tap; // it reads only frames from before the chunk
} Value;

// How a buffer is laid out: a ring of `size` frames, a power of two, whose first `mirror` frames are
// repeated after its end, so that a window or a chunk of frames is never split.
typedef struct Ring {
    size_t size, mirror;
    size_t *lane_sizes; // a wide buffer has a ring for each lane instead
} Ring;

struct Plan {
    Ir *ir;
    bool is_tuned;
    Value *values; // by Expr.id
    Ring *rings;   // by Buffer.index
    StateList states;
    BufferList buffers;
    size_t *glide_strides; // by Param.index: the frames from one step of a glide to the next
    ExprList channels;     // the outputs, then the probes

    size_t chunk_frames;
    Expr *chunk_limit; // a lower limit that holds for the present delay lengths, or NULL
    LIST(Stage *) stages;
    ExprList tabled_roots;

    Routine init, update, reset;
    ExprList init_checks, reset_checks; // all must be nonzero
};

// What the stage is and how it runs, in a few words.
const char *stage_describe(const Plan *plan, const Stage *stage);

static inline Value *value_of(const Plan *plan, const Expr *expr) {
    return &plan->values[expr->id];
}

// Parameters share the bits of one word; sharing a bit only costs a needless update.
enum { NOTE_BIT = 31 };
static inline uint32_t param_bit(const Param *param) {
    return (uint32_t)1 << (param->kind == PARAM_KNOB ? param->index % NOTE_BIT : NOTE_BIT);
}

static inline size_t padded(size_t width) {
    return (width + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
}

static inline bool is_side_by_side(StageKind kind) {
    return kind == STAGE_BANK || kind == STAGE_VOICES;
}

// An array that any loop can read where it lies.
static inline bool is_addressable(const Expr *expr) {
    return expr->width > 1 && (expr->op == OP_STATE || expr->op == OP_WINDOW || expr->op == OP_TABLE);
}

// Whether `user` reads only the lane of its operands that it is working on.
static inline bool reads_own_lane(const Expr *user) {
    return op_info(user->op)->is_lanewise || user->op == OP_SUM || user->op == OP_SCATTER ||
           user->op == OP_TAP || user->op == OP_LOOP || user->op == OP_RESULT;
}

#endif
