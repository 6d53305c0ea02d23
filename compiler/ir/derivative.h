// Symbolic differentiation of final expressions.
#ifndef BLOCKC_IR_DERIVATIVE_H
#define BLOCKC_IR_DERIVATIVE_H

#include "ir/ir.h"

// Stores in `slopes` the derivative of each of `functions` by `variable`, which may be any expression.
// Steps (floor, comparisons), memories and the results of loops count as constant.
void ir_differentiate(Ir *ir, Expr *const *functions, size_t count, Expr *variable, Expr **slopes);
// The slope of `expr`, given those of its operands.
Expr *ir_chain_rule(Ir *ir, Expr *expr, Expr **slopes);

#endif
