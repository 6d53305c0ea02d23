// One lanewise operation on numbers or signals. A constant result that is not finite is a fault.
#ifndef BLOCKC_EVAL_MATHS_H
#define BLOCKC_EVAL_MATHS_H

#include "eval/primitive.h"

// The operands are of VALUE_NUMBER or VALUE_SIGNAL.
Value compute_unary(Call *call, Op op, Value x);
Value compute_binary(Call *call, Op op, Value x, Value y);

#endif
