// Makes expressions and memories. Each takes the IR's current origin and clock.
#ifndef BLOCKC_IR_BUILD_H
#define BLOCKC_IR_BUILD_H

#include "ir/ir.h"

// Scalar constants are always final, and lanewise operations on them always fold, also in a draft.
Expr *ir_constant(Ir *ir, double number);
bool ir_is_constant(const Expr *expr);
bool ir_is(const Expr *expr, double number);

// The rate of the current clock.
Expr *ir_srate(Ir *ir);
Expr *ir_input(Ir *ir, size_t channel);
// Adds a copy of `description` to the parameters; `as.param` of the result is that copy.
Expr *ir_param(Ir *ir, const Param *description);
// What MIDI sets. Ask for each key and controller only once.
Expr *ir_note_input(Ir *ir, ParamKind kind, size_t number, double initial);
Expr *ir_symbol(Ir *ir);

Expr *ir_unary(Ir *ir, Op op, Expr *x);
Expr *ir_binary(Ir *ir, Op op, Expr *x, Expr *y);
Expr *ir_add(Ir *ir, Expr *x, Expr *y);
Expr *ir_sub(Ir *ir, Expr *x, Expr *y);
Expr *ir_mul(Ir *ir, Expr *x, Expr *y);
Expr *ir_div(Ir *ir, Expr *x, Expr *y);
Expr *ir_neg(Ir *ir, Expr *x);
Expr *ir_scale(Ir *ir, double factor, Expr *x);
Expr *ir_offset(Ir *ir, Expr *x, double term);
Expr *ir_reciprocal(Ir *ir, Expr *x);
Expr *ir_less(Ir *ir, Expr *x, Expr *y);
Expr *ir_select(Ir *ir, Expr *condition, Expr *chosen, Expr *otherwise);
// A NaN comes out as `low`.
Expr *ir_clamp(Ir *ir, Expr *x, Expr *low, Expr *high);
// Adds in pairs, which keeps the chain of dependent additions short. 0 for no terms.
Expr *ir_total(Ir *ir, Expr *const *terms, size_t count);

// Drafts only.
Expr *ir_wire(Ir *ir);
void ir_connect(Ir *ir, Expr *source, Expr *wire);
Expr *ir_port_variable(Ir *ir, void *owner);
Expr *ir_varies(Ir *ir, Expr *x);

// A new state holds 0 and keeps it; set its `next` and `initial`.
State *ir_state(Ir *ir, const char *role, size_t width);
// x one frame ago.
Expr *ir_previous(Ir *ir, const char *role, Expr *x);
// A new buffer records 0; set its `input`.
Buffer *ir_buffer(Ir *ir, Expr *longest, size_t width);
Expr *ir_tap(Ir *ir, Buffer *buffer, Expr *age);
Expr *ir_window(Ir *ir, Buffer *buffer, Expr *age, size_t width);

// Arrays. Those of one lane are plain scalars. `values` and `lanes` are copied.
Expr *ir_table(Ir *ir, const double *values, size_t width);
Expr *ir_index(Ir *ir, size_t width);
// `x` as an array, if it is not one yet.
Expr *ir_spread(Ir *ir, Expr *x, size_t width);
Expr *ir_pack(Ir *ir, Expr *const *lanes, size_t width);
// Of a scalar `x`, `width` times x.
Expr *ir_sum(Ir *ir, Expr *x, size_t width);
Expr *ir_lane(Ir *ir, Expr *array, Expr *index);
Expr *ir_lane_at(Ir *ir, Expr *array, size_t lane);
Expr *ir_shift(Ir *ir, Expr *array, ptrdiff_t shift);
Expr *ir_gather(Ir *ir, Expr *array, const size_t *lanes, size_t width);
Expr *ir_scatter(Ir *ir, Expr *array, const size_t *lanes, Expr *const *terms, size_t count);

// Loops are final only. Make one, build `nexts` and `done` from its variables, then close it.
// What does not use the variables is computed once, before the loop.
Loop *ir_loop(Ir *ir, const char *purpose, size_t count, size_t limit, unsigned depth);
// One of the same size that runs in each lane of arrays.
Loop *ir_wide_loop(Ir *ir, const Loop *like, size_t width);
Expr *ir_close_loop(Ir *ir, const Loop *loop, Expr *const *starts, Expr *const *nexts, Expr *done);
Expr *ir_result(Ir *ir, Expr *closed_loop, size_t variable);

Expr *ir_scan(Ir *ir, State *state, Expr *factor, Expr *term);
Expr *ir_fold(Ir *ir, const struct Fold *fold, Expr *const *operands, size_t count);

Clock *ir_clock(Ir *ir, size_t factor, size_t divisor);
Expr *ir_phase(Ir *ir);
Expr *ir_hold(Ir *ir, Expr *x);

void ir_require(Ir *ir, Expr *holds, Expr *shown, const char *message);

// The operation of `like` on other operands. This is how a draft becomes final, and how passes rewrite.
Expr *ir_remake(Ir *ir, const Expr *like, Expr *const *operands);

#endif
