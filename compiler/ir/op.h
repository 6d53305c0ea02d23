// The operations of the IR, and the one table that describes them.
#ifndef BLOCKC_IR_OP_H
#define BLOCKC_IR_OP_H

#include <stdbool.h>
#include <stddef.h>

typedef enum Op {
    OP_CONSTANT, // as.number
    OP_SRATE,    // the rate of the patch's own clock
    OP_PARAM,    // as.param
    OP_INPUT,    // channel as.index
    OP_STATE,    // as.state
    OP_SYMBOL,   // a free variable, to be differentiated by and substituted; as.index tells them apart

    // Only in drafts.
    OP_WIRE,   // the sum of its operands, which ir_connect adds
    OP_PORT,   // a potential or flow, which the scheduler works out; as.owner is the model's
    OP_VARIES, // 1 if its operand turns out to be above RATE_START, else 0

    // Lane by lane.
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_DIV,
    OP_NEG,
    OP_MIN,
    OP_MAX,
    OP_ABS,
    OP_FLOOR,
    OP_SQRT,
    OP_EXP,
    OP_EXPM1,
    OP_LOG,
    OP_LOG1P,
    OP_POW,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_LESS, // comparisons give 1 or 0
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_SELECT, // (condition, if nonzero, if zero); the one not chosen does no harm, even as a NaN

    // History, of as.buffer. The age is a whole number of frames from 1 to the buffer's `longest`.
    OP_TAP,    // (age): the input as it was then
    OP_WINDOW, // (age): `width` successive inputs, oldest first, the last one of that age

    // Arrays.
    OP_TABLE,   // as.table: constant lanes
    OP_INDEX,   // 0, 1, 2, ...
    OP_SPREAD,  // (scalar): the same in every lane
    OP_PACK,    // one scalar operand for each lane
    OP_SUM,     // (array): of all lanes
    OP_LANE,    // (array, index): the index, which may be an array too, is held within the array
    OP_SHIFT,   // (array): lane k is lane k + as.shift of the operand, 0 beyond its ends
    OP_GATHER,  // (array): lane k is lane as.table[k] of the operand
    OP_SCATTER, // (array, x0, x1, ...): the array with xk added to lane as.table[k]

    // Iteration, of as.loop.
    OP_VARIABLE, // (index): the value in this round
    OP_LOOP,     // (starts..., nexts..., done)
    OP_RESULT,   // (loop, index): a variable as the loop left it

    // Made by the optimiser. They take over states.
    OP_SCAN, // (factor, term): as.state, which then becomes factor * itself + term
    OP_FOLD, // (inputs..., coefficients...): as.fold, a linear system, read through OP_RESULT

    // Clocks.
    OP_PHASE, // of as.clock: which of its frames this is, from 0, within one frame of its parent
    OP_HOLD,  // (x): the latest value of x, seen from as.clock; x runs on its parent or on a slower child

    OP_COUNT
} Op;

enum { MAX_LANEWISE_OPERANDS = 3 };

typedef struct OpInfo {
    const char *name; // for a function of libm, its C name
    int arity;        // -1 if it varies
    bool is_lanewise; // computed from its operands alone, one lane at a time
    bool is_commutative;
    double (*unary)(double);
} OpInfo;

const OpInfo *op_info(Op op);

// Computes one lane of a lanewise operation.
double op_apply(Op op, const double *operands);

#endif
