// The table of operations, and their arithmetic.
#include "ir/op.h"

#include <math.h>

#define LEAF(name)                                                                                           \
    { name, 0, false, false, NULL }
#define SPECIAL(name, arity)                                                                                 \
    { name, arity, false, false, NULL }
#define LANEWISE(name, arity, is_commutative)                                                                \
    { name, arity, true, is_commutative, NULL }
#define LIBM(function)                                                                                       \
    { #function, 1, true, false, function }

static const OpInfo operations[OP_COUNT] = {
    [OP_CONSTANT] = LEAF("constant"),
    [OP_SRATE] = LEAF("srate"),
    [OP_PARAM] = LEAF("param"),
    [OP_INPUT] = LEAF("input"),
    [OP_STATE] = LEAF("state"),
    [OP_SYMBOL] = LEAF("symbol"),
    [OP_WIRE] = SPECIAL("wire", -1),
    [OP_PORT] = LEAF("port"),
    [OP_VARIES] = SPECIAL("varies", 1),
    [OP_ADD] = LANEWISE("add", 2, true),
    [OP_SUB] = LANEWISE("sub", 2, false),
    [OP_MUL] = LANEWISE("mul", 2, true),
    [OP_DIV] = LANEWISE("div", 2, false),
    [OP_NEG] = LANEWISE("neg", 1, false),
    [OP_MIN] = LANEWISE("min", 2, false),
    [OP_MAX] = LANEWISE("max", 2, false),
    [OP_ABS] = LIBM(fabs),
    [OP_FLOOR] = LIBM(floor),
    [OP_SQRT] = LIBM(sqrt),
    [OP_EXP] = LIBM(exp),
    [OP_EXPM1] = LIBM(expm1),
    [OP_LOG] = LIBM(log),
    [OP_LOG1P] = LIBM(log1p),
    [OP_POW] = LANEWISE("pow", 2, false),
    [OP_SIN] = LIBM(sin),
    [OP_COS] = LIBM(cos),
    [OP_TAN] = LIBM(tan),
    [OP_ATAN] = LIBM(atan),
    [OP_SINH] = LIBM(sinh),
    [OP_COSH] = LIBM(cosh),
    [OP_TANH] = LIBM(tanh),
    [OP_LESS] = LANEWISE("less", 2, false),
    [OP_LESS_EQUAL] = LANEWISE("less_equal", 2, false),
    [OP_EQUAL] = LANEWISE("equal", 2, true),
    [OP_SELECT] = LANEWISE("select", 3, false),
    [OP_TAP] = SPECIAL("tap", 1),
    [OP_WINDOW] = SPECIAL("window", 1),
    [OP_TABLE] = LEAF("table"),
    [OP_INDEX] = LEAF("index"),
    [OP_SPREAD] = LANEWISE("spread", 1, false),
    [OP_PACK] = SPECIAL("pack", -1),
    [OP_SUM] = SPECIAL("sum", 1),
    [OP_LANE] = SPECIAL("lane", 2),
    [OP_SHIFT] = SPECIAL("shift", 1),
    [OP_GATHER] = SPECIAL("gather", 1),
    [OP_SCATTER] = SPECIAL("scatter", -1),
    [OP_VARIABLE] = SPECIAL("variable", 1),
    [OP_LOOP] = SPECIAL("loop", -1),
    [OP_RESULT] = SPECIAL("result", 2),
    [OP_SCAN] = SPECIAL("scan", 2),
    [OP_FOLD] = SPECIAL("fold", -1),
    [OP_PHASE] = LEAF("phase"),
    [OP_HOLD] = SPECIAL("hold", 1),
};

const OpInfo *op_info(Op op) {
    return &operations[op];
}

double op_apply(Op op, const double *operands) {
    const double x = operands[0];
    switch (op) {
    case OP_ADD: return x + operands[1];
    case OP_SUB: return x - operands[1];
    case OP_MUL: return x * operands[1];
    case OP_DIV: return x / operands[1];
    case OP_NEG: return -x;
    case OP_MIN: return x < operands[1] ? x : operands[1];
    case OP_MAX: return x > operands[1] ? x : operands[1];
    case OP_POW: return pow(x, operands[1]);
    case OP_LESS: return x < operands[1];
    case OP_LESS_EQUAL: return x <= operands[1];
    case OP_EQUAL: return x == operands[1];
    case OP_SELECT: return x != 0 ? operands[1] : operands[2];
    case OP_SPREAD: return x;
    default: return operations[op].unary(x);
    }
}
