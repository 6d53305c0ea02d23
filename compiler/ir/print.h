// The IR as text, and the check of its invariants.
#ifndef BLOCKC_IR_PRINT_H
#define BLOCKC_IR_PRINT_H

#include "ir/ir.h"
#include "support/text.h"

// Appends one line, such as `%12 = mul %3 %9 [frame]`.
void ir_print_expr(const Expr *expr, Text *text);

// Fails with an internal error unless each is final and agrees with its operands in width and clock.
void ir_verify(Ir *ir, const ExprList *exprs);

#endif
