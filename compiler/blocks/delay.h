// Delays of any length, fixed or varying, for .delay and for the blocks that take its keys.
#ifndef BLOCKC_BLOCKS_DELAY_H
#define BLOCKC_BLOCKS_DELAY_H

#include "eval/primitive.h"

// Put these among a primitive's keys.
#define DELAY_KEYS "length time max-length max-time (order 3)"

typedef struct Delay {
    Expr *length;  // in frames, held within its range
    Expr *longest; // what `length` can reach; at most RATE_START
    size_t order;  // 0 (nearest), 1, 3 or 5
    bool is_allpass;
} Delay;

// Reads and checks DELAY_KEYS. With neither `length` nor `time`, the delay is 1 frame.
Delay delay_arguments(Call *call);
// `input`, delayed. The result never depends on this frame's input.
Expr *delay_signal(Ir *ir, Delay delay, Expr *input);

// The tap at `age` through a first-order allpass. It reads one frame further too, so `age` may move.
Expr *allpass_tap(Ir *ir, Buffer *buffer, Expr *age, Expr *pole);
// The weight of point `k` of `order + 1`, to interpolate `fraction` of the way between the middle two.
Expr *lagrange_weight(Ir *ir, size_t order, size_t k, Expr *fraction);

#endif
