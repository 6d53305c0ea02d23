// The intermediate representation: a graph of expressions over doubles, each with a rate and a width,
// and the memories (states and buffers) that carry values from frame to frame.
//
// A patch is first built as a *draft*: expressions are kept as written, and wires stand for signals that
// are connected later. The scheduler then rebuilds the draft as *final* expressions, which are
// simplified and shared: equal expressions are the same pointer.
#ifndef BLOCKC_IR_IR_H
#define BLOCKC_IR_IR_H

#include "ir/op.h"
#include "support/diagnostic.h"
#include "support/list.h"

typedef struct Expr Expr;
typedef LIST(Expr *) ExprList;

// How often a value can change. An expression has the highest rate of its operands.
typedef enum Rate {
    RATE_CONSTANT,
    RATE_START,  // uses the sample rate
    RATE_CHANGE, // uses a parameter
    RATE_FRAME,
} Rate;

// The block that made something, for messages, drawings and names in the C.
typedef struct Origin {
    const char *kind;            // ".C"
    const char *name;            // the binding that holds the block, or NULL
    Span span;                   // always in the user's own text
    const struct Origin *parent; // the block written in the language that this one is part of, or NULL
} Origin;

// A region that runs `factor / divisor` times as fast as its parent. One of the two is 1.
typedef struct Clock {
    size_t index; // in Ir.clocks; 0 is the patch's own
    const struct Clock *parent;
    size_t factor, divisor;
    const Origin *origin;
} Clock;

// The user sets knobs. MIDI sets the others, which the exported API does not list.
typedef enum ParamKind {
    PARAM_KNOB,
    PARAM_FREQUENCY, // the three of one voice follow each other, and so do the voices of one pool
    PARAM_GATE,
    PARAM_VELOCITY,
    PARAM_KEY,
    PARAM_CONTROLLER,
} ParamKind;

typedef struct Param {
    size_t index; // in Ir.params for a knob, else in Ir.notes
    ParamKind kind;
    size_t number;            // of the key or controller, or of the voice within its pool
    const char *name, *unit;  // `unit` may be NULL
    double initial, min, max; // infinite where there is no bound; a trigger's `initial` is what it fires
    double smooth;            // glide time in seconds
    bool is_trigger, is_log;
    int cc; // MIDI controller, or -1
    const Origin *origin;
} Param;

// A value that is kept for one frame.
typedef struct State {
    size_t index;
    const char *role; // what it holds, to name it: "wave", "phase"
    Expr *value;      // as the last frame left it
    Expr *next;       // NULL once a scan or a fold has taken the state over
    Expr *initial;    // at most RATE_CHANGE; taken at reset
    bool is_delicate; // part of a recursion so ill-conditioned that its arithmetic must stay as written
    const Clock *clock;
    const Origin *origin;
} State;

// The history of a signal, read through taps.
typedef struct Buffer {
    size_t index;
    size_t width; // of the signal
    Expr *input;
    Expr *longest; // the furthest that any tap or window reaches, in frames; at most RATE_START
    Expr *initial; // fills the history at reset; at most RATE_CHANGE
    const Clock *clock;
    const Origin *origin;
} Buffer;

// Bounded iteration: `while (!done && rounds++ < limit) variables = next`.
typedef struct Loop {
    const char *purpose; // for the comment in the C: "Newton's method for the diodes"
    size_t count, limit;
    unsigned depth;   // 0, or one more than that of the loop whose variables it uses
    Expr **variables; // arrays, if it serves several voices
    // Variable 0 ends as a smooth function of what the rounds read, whatever the starts. Variable 1 ends as 0
    // unless the loop gave up, and no other is read afterwards.
    bool is_root;
} Loop;

// A condition on values of at most RATE_START. It is checked by the compiler if it can be, else by `init`.
// One of RATE_CHANGE is checked by `reset`, and by the compiler for the parameters' initial values.
typedef struct Requirement {
    Expr *holds;
    const char *message; // as for fail(); "{}" stands for the value of `shown`
    Expr *shown;         // or NULL
    const Origin *origin;
} Requirement;

typedef struct Probe {
    const char *name;
    Expr *value;
} Probe;

// What an expression refers to besides its operands; op.h says which member each operation uses.
typedef union Payload {
    double number;
    size_t index;
    ptrdiff_t shift;
    const double *table;
    const Param *param;
    State *state;
    Buffer *buffer;
    const Loop *loop;
    const Clock *clock;
    const struct Fold *fold;
    void *owner;
} Payload;

struct Expr {
    Op op;
    Rate rate; // of a draft: meaningless, since its wires may still get sources
    bool is_draft;
    uint8_t open_loops; // bit d is set if it uses the variables of a loop of depth d
    uint32_t id;        // its place in Ir.exprs; higher than its operands', a wire's aside
    uint32_t width;     // 1, or the number of lanes of an array; a width of 1 combines with any other
    uint32_t count;
    uint32_t last_walk; // walk.c marks what it has visited
    Expr **operands;
    Payload as;
    const Clock *clock; // of a draft: where it was made; of a final one: where it runs, NULL below RATE_FRAME
    const Origin *origin; // the first block to need it, or NULL
};

typedef struct Ir {
    Context *context;
    const char *name; // from `defpatch`, or NULL

    // Set by whoever builds: they apply to what is made next.
    bool is_drafting;
    const Origin *origin;
    const Clock *clock;

    // Set by the driver before scheduling.
    double fixed_rate; // 0 if the rate is chosen at `init`
    double max_rate;
    bool is_single_precision;
    bool is_analysed; // not run but differentiated, with the results of loops held constant

    size_t input_count;
    ExprList outputs; // one per channel, none NULL
    LIST(Probe) probes;
    ExprList unconverged; // one for each solver: nonzero in a frame whose iteration gave up
    Expr *latency;        // in frames, at most RATE_START, or NULL
    LIST(Param *) params, notes;
    LIST(State *) states;
    LIST(Buffer *) buffers;
    LIST(Clock *) clocks;
    LIST(Requirement) requirements;

    ExprList exprs;
    struct SharedSlot *shared; // hash table of the final expressions
    size_t shared_count, shared_capacity;
    uint32_t walk_count;
} Ir;

// Starts out drafting, on the patch's own clock.
Ir *ir_new(Context *context);

// Whether it has voices or keys.
bool ir_takes_notes(const Ir *ir);
// Whether it has those, or anything that a controller moves.
bool ir_takes_midi(const Ir *ir);

// Whether the block is a part of one from the library, whose span it then shares.
bool is_in_library_block(const Origin *origin);
// "the .C `load`", or "the .C on line 4".
const char *origin_describe(Context *context, const Origin *origin);

#endif
