// Maths as blocks, for use in chains.
#include "blocks/families.h"

static Value build_thru(Call *call) {
    return add_output(call, add_input(call));
}

static Value build_coeff(Call *call) {
    return add_output(call, ir_mul(call->ir, signal_argument(call, "k"), add_input(call)));
}

static Value build_map(Call *call) {
    Argument result = argument(call, "function");
    const Value x = signal_value(add_input(call));
    result.value = call_function(call, as_function(call, result), &x, 1);
    if (result.value.kind != VALUE_NUMBER && !signal_of(result.value))
        fail_argument(call, result, "must return a signal, not %s",
                      describe_value(call->context, result.value));
    return add_output(call, as_signal(call, result));
}

static Value build_binary(Call *call) {
    Expr *const x = argument_or_input(call, "x");
    Expr *const y = argument_or_input(call, "y");
    if (call->variant == OP_DIV && ir_is(y, 0))
        fail_argument(call, argument(call, "y"), "must not be 0: that is a division by zero");
    Expr *result = ir_binary(call->ir, (Op)call->variant, x, y);
    for (size_t k = 0; k < call->rest.count; k++) {
        const Argument more = call->rest.items[k];
        result = ir_binary(call->ir, (Op)call->variant, result,
                           is_nil(more.value) ? add_input(call) : as_signal(call, more));
    }
    return add_output(call, result);
}

static Value build_unary(Call *call) {
    return add_output(call, ir_unary(call->ir, (Op)call->variant, argument_or_input(call, "x")));
}

static Value build_inverse(Call *call) {
    Expr *const x = argument_or_input(call, "x");
    if (ir_is(x, 0))
        fail_argument(call, argument(call, "x"), "must not be 0: that is a division by zero");
    return add_output(call, ir_reciprocal(call->ir, x));
}

static const Primitive primitives[] = {
    {".thru", "", "Passes its input on: a place where signals add, or to feed later.", .build = build_thru},
    {".coeff", "k", "Multiplies its input by `k`.", .build = build_coeff},
    {".map", "function", "`function` of its input, as in `(.map #'tanh)`.", .build = build_map},
    {".add", "&optional x y &rest more",
     "`x + y`. Here and below, each argument that is left out or nil becomes an input: "
     "`(.add)` has two, `(.add 1)` one.",
     .build = build_binary, .variant = OP_ADD},
    {".sub", "&optional x y",
     "`x - y`. `(.sub 1)` takes its input from 1, and `(.sub nil 1)` 1 from its input.",
     .build = build_binary, .variant = OP_SUB},
    {".mul", "&optional x y &rest more", "`x y`.", .build = build_binary, .variant = OP_MUL},
    {".div", "&optional x y", "`x / y`.", .build = build_binary, .variant = OP_DIV},
    {".neg", "&optional x", "`-x`.", .build = build_unary, .variant = OP_NEG},
    {".inv", "&optional x", "`1 / x`.", .build = build_inverse},
    {".abs", "&optional x", "The magnitude of `x`.", .build = build_unary, .variant = OP_ABS},
    {".tanh", "&optional x", "The hyperbolic tangent of `x`: a soft clipper.", .build = build_unary,
     .variant = OP_TANH},
};

const Family arithmetic_family = {"Maths as blocks", primitives, COUNT_OF(primitives)};
