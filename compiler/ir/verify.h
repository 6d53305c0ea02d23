// The check of the IR's invariants.
#ifndef BLOCKC_IR_VERIFY_H
#define BLOCKC_IR_VERIFY_H

#include "ir/ir.h"

// Fails with an internal error unless each is final and agrees with its operands in width and clock.
void ir_verify(Ir *ir, const ExprList *exprs);

#endif
