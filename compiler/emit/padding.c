// Follows the zeros in the padding lanes through arithmetic.
#include "emit/padding.h"

#include "ir/build.h"

Padding padding_of(const Writer *writer, const Expr *expr) {
    while (expr->op == OP_HOLD && expr->width > 1)
        expr = expr->operands[0];
    if (expr->width == 1)
        return ir_is(expr, 0) ? PADDING_ZERO : PADDING_FINITE;
    if (expr->op == OP_WINDOW)
        return PADDING_FINITE;
    if (expr->open_loops)
        return PADDING_WILD;
    const bool is_local = value_of(writer->plan, expr)->run == writer->run && !is_addressable(expr);
    return is_local ? symbol_of(writer, expr)->padding : PADDING_ZERO;
}

static Padding worse(Padding one, Padding other) {
    return one > other ? one : other;
}

// A scalar that is not finite spoils the padding along with the lanes in use. So whatever chooses lane by
// lane, as a minimum does too, is wild: it may drop a NaN from those and keep it in the padding.
Padding derive_padding(const Writer *writer, const Expr *expr) {
    const Padding first = expr->count > 0 ? padding_of(writer, expr->operands[0]) : PADDING_WILD;
    const Padding second = expr->count > 1 ? padding_of(writer, expr->operands[1]) : first;
    switch (expr->op) {
    case OP_ADD:
    case OP_SUB:
    case OP_NEG:
    case OP_ABS:
    case OP_SPREAD: return worse(first, second);
    case OP_MUL: return worse(first, second) == PADDING_WILD ? PADDING_WILD : first < second ? first : second;
    case OP_DIV: return expr->operands[1]->width == 1 ? first : PADDING_WILD;
    case OP_SELECT:
        return expr->operands[0]->width > 1 ? PADDING_WILD
                                            : worse(second, padding_of(writer, expr->operands[2]));
    case OP_SCATTER: return first;
    case OP_SHIFT: return expr->as.shift > 0 ? PADDING_ZERO : PADDING_FINITE;
    case OP_TAP:
    case OP_GATHER:
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL: return PADDING_FINITE;
    default: return PADDING_WILD;
    }
}
