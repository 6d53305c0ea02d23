// Maths that computes on numbers and builds signals of signals, by the same operations of the IR.
#include "eval/interpreter.h"

#include <math.h>

static Value operand(Call *call, Argument argument) {
    return argument.value.kind == VALUE_NUMBER ? argument.value : signal_value(as_signal(call, argument));
}

static Expr *expression(Call *call, Value value) {
    return value.kind == VALUE_NUMBER ? ir_constant(call->ir, value.number) : value.signal;
}

// A value that is not selected does no harm, so in a branch on a signal anything goes.
static void refuse_nonsense(const Call *call, const char *what) {
    if (!is_in_signal_branch(call))
        fail(call->context, call->span, "%s%s%s", what, call->is_from_library ? " in " : "",
             call->is_from_library ? call_name(call) : "");
}

static Value compute_number(Call *call, Op op, double x, double y) {
    const double result = op_apply(op, (double[]){x, y});
    if (isfinite(result) || is_in_signal_branch(call))
        return number_value(result);
    const char *const name = call->function->name;
    refuse_nonsense(call, format_string(call->context, "%s %s",
                                        op_info(op)->arity == 1
                                            ? format_string(call->context, "(%s %g)", name, x)
                                            : format_string(call->context, "(%s %g %g)", name, x, y),
                                        isnan(result) ? "is not a real number" : "is infinite"));
    return number_value(result);
}

// The operands are numbers or signals. A constant result that is not finite is a fault.
static Value compute_binary(Call *call, Op op, Value x, Value y) {
    if (op == OP_DIV && y.kind == VALUE_NUMBER && y.number == 0)
        refuse_nonsense(call, "division by zero");
    if (x.kind == VALUE_NUMBER && y.kind == VALUE_NUMBER)
        return compute_number(call, op, x.number, y.number);
    return signal_value(ir_binary(begin_signal(call), op, expression(call, x), expression(call, y)));
}

static Value compute_unary(Call *call, Op op, Value x) {
    if (x.kind == VALUE_NUMBER)
        return compute_number(call, op, x.number, 0);
    return signal_value(ir_unary(begin_signal(call), op, x.signal));
}

static Value named_operand(Call *call, size_t position) {
    return operand(call, call->named.items[position]);
}

static bool has_second(const Call *call) {
    return !is_nil(call->named.items[1].value);
}

static void expect_operands(const Call *call) {
    if (!call->rest.count)
        fail(call->context, call->span, "%s needs at least one argument", call->function->name);
}

static Value build_fold(Call *call) {
    const Op op = (Op)call->variant;
    if (!call->rest.count && (op == OP_ADD || op == OP_MUL))
        return number_value(op == OP_MUL);
    expect_operands(call);
    Value total = operand(call, call->rest.items[0]);
    if (call->rest.count == 1 && op == OP_SUB)
        return compute_unary(call, OP_NEG, total);
    if (call->rest.count == 1 && op == OP_DIV)
        return compute_binary(call, op, number_value(1), total);
    for (size_t k = 1; k < call->rest.count; k++)
        total = compute_binary(call, op, total, operand(call, call->rest.items[k]));
    return total;
}

// Many signals are added in pairs, which the processor can do side by side.
static Value build_sum(Call *call) {
    enum { LONGEST_CHAIN = 3 };
    bool has_signal = false;
    for (size_t k = 0; k < call->rest.count; k++)
        has_signal |= call->rest.items[k].value.kind != VALUE_NUMBER;
    if (!has_signal || call->rest.count <= LONGEST_CHAIN)
        return build_fold(call);
    Expr **const terms = NEW_ARRAY(call->context, Expr *, call->rest.count);
    for (size_t k = 0; k < call->rest.count; k++)
        terms[k] = as_signal(call, call->rest.items[k]);
    return signal_value(ir_total(begin_signal(call), terms, call->rest.count));
}

typedef enum Comparison { LESS, GREATER, AT_MOST, AT_LEAST, EQUAL } Comparison;

static Value build_comparison(Call *call) {
    static const Op ops[] = {OP_LESS, OP_LESS, OP_LESS_EQUAL, OP_LESS_EQUAL, OP_EQUAL};
    const bool is_reversed = call->variant == GREATER || call->variant == AT_LEAST;
    expect_operands(call);
    Value previous = operand(call, call->rest.items[0]);
    Value all = number_value(1);
    for (size_t k = 1; k < call->rest.count; k++) {
        const Value next = operand(call, call->rest.items[k]);
        const Value holds = compute_binary(call, ops[call->variant], is_reversed ? next : previous,
                                           is_reversed ? previous : next);
        all = k == 1 ? holds : compute_binary(call, OP_MUL, all, holds);
        previous = next;
    }
    return all;
}

static Value build_unequal(Call *call) {
    const Value equal = compute_binary(call, OP_EQUAL, named_operand(call, 0), named_operand(call, 1));
    return compute_binary(call, OP_SUB, number_value(1), equal);
}

static Value build_unary(Call *call) {
    return compute_unary(call, (Op)call->variant, named_operand(call, 0));
}

static Value build_expt(Call *call) {
    return compute_binary(call, OP_POW, named_operand(call, 0), named_operand(call, 1));
}

static Value build_log(Call *call) {
    const Value x = named_operand(call, 0);
    const Value natural = compute_unary(call, OP_LOG, x);
    if (!has_second(call))
        return natural;
    const Value base = named_operand(call, 1);
    const Value power = compute_binary(call, OP_DIV, natural, compute_unary(call, OP_LOG, base));
    const bool is_exact = power.kind == VALUE_NUMBER && pow(base.number, round(power.number)) == x.number;
    return is_exact ? number_value(round(power.number)) : power; // so that (floor (log 1000 10)) is 3
}

static Value floored_quotient(Call *call) {
    return compute_unary(call, OP_FLOOR,
                         compute_binary(call, OP_DIV, named_operand(call, 0), named_operand(call, 1)));
}

static Value build_floor(Call *call) {
    return has_second(call) ? floored_quotient(call) : build_unary(call);
}

static Value build_mod(Call *call) {
    const Value whole_part = compute_binary(call, OP_MUL, named_operand(call, 1), floored_quotient(call));
    return compute_binary(call, OP_SUB, named_operand(call, 0), whole_part);
}

static Value build_atan(Call *call) {
    if (!has_second(call))
        return build_unary(call);
    if (call->named.items[0].value.kind == VALUE_NUMBER && call->named.items[1].value.kind == VALUE_NUMBER)
        return number_value(
            atan2(call->named.items[0].value.number + 0.0, call->named.items[1].value.number + 0.0));
    Ir *const ir = begin_signal(call);
    Expr *const y = signal_argument(call, "y");
    Expr *const x = signal_argument(call, "x");
    Expr *const zero = ir_constant(ir, 0);
    Expr *const half_turn =
        ir_select(ir, ir_less(ir, y, zero), ir_constant(ir, -M_PI), ir_constant(ir, M_PI));
    Expr *const turned = ir_select(ir, ir_less(ir, x, zero), half_turn, zero);
    Expr *const off_axis = ir_add(ir, ir_unary(ir, OP_ATAN, ir_div(ir, y, x)), turned);
    return signal_value(ir_select(ir, x, off_axis, ir_select(ir, y, ir_scale(ir, 0.5, half_turn), zero)));
}

static Value build_srate(Call *call) {
    return signal_value(ir_srate(begin_signal(call)));
}

static Value build_varies(Call *call) {
    return signal_value(ir_varies(begin_signal(call), signal_argument(call, "x")));
}

static Value build_ensure(Call *call) {
    const Argument test = argument(call, "test");
    Ir *const ir = begin_signal(call);
    Expr *const holds =
        signal_of(test.value) ? signal_of(test.value) : ir_constant(ir, !is_false(test.value));
    Argument value = argument(call, "value");
    value.name = NULL;
    require_argument(call, value, holds, as_text(call, argument(call, "wanted")));
    return value.value;
}

static const Primitive primitives[] = {
    {"+", "&rest x", "The sum.", .build = build_sum, .variant = OP_ADD},
    {"-", "&rest x", "The first less the others; of one, its negative.", .build = build_fold,
     .variant = OP_SUB},
    {"*", "&rest x", "The product.", .build = build_fold, .variant = OP_MUL},
    {"/", "&rest x", "The first divided by the others; of one, its reciprocal.", .build = build_fold,
     .variant = OP_DIV},
    {"min", "&rest x", "The smallest.", .build = build_fold, .variant = OP_MIN},
    {"max", "&rest x", "The largest.", .build = build_fold, .variant = OP_MAX},
    {"<", "&rest x", "1 if each is below the next, else 0.", .build = build_comparison, .variant = LESS},
    {">", "&rest x", "1 if each is above the next, else 0.", .build = build_comparison, .variant = GREATER},
    {"<=", "&rest x", "1 if none is above the next, else 0.", .build = build_comparison, .variant = AT_MOST},
    {">=", "&rest x", "1 if none is below the next, else 0.", .build = build_comparison, .variant = AT_LEAST},
    {"=", "&rest x", "1 if all are equal, else 0.", .build = build_comparison, .variant = EQUAL},
    {"/=", "x y", "1 if they differ, else 0.", .build = build_unequal},
    {"abs", "x", "The magnitude.", .build = build_unary, .variant = OP_ABS},
    {"sqrt", "x", "The square root.", .build = build_unary, .variant = OP_SQRT},
    {"exp", "x", "e to the power `x`.", .build = build_unary, .variant = OP_EXP},
    {"expm1", "x", "`(- (exp x) 1)`, accurate near 0.", .build = build_unary, .variant = OP_EXPM1},
    {"log", "x &optional base", "The logarithm, by default the natural one.", .build = build_log},
    {"log1p", "x", "`(log (+ 1 x))`, accurate near 0.", .build = build_unary, .variant = OP_LOG1P},
    {"expt", "base power", "`base` to the power `power`.", .build = build_expt},
    {"sin", "x", "The sine, of radians.", .build = build_unary, .variant = OP_SIN},
    {"cos", "x", "The cosine.", .build = build_unary, .variant = OP_COS},
    {"tan", "x", "The tangent.", .build = build_unary, .variant = OP_TAN},
    {"atan", "y &optional x", "The arc tangent; with `x`, the angle of the point (x, y).",
     .build = build_atan, .variant = OP_ATAN},
    {"sinh", "x", "The hyperbolic sine.", .build = build_unary, .variant = OP_SINH},
    {"cosh", "x", "The hyperbolic cosine.", .build = build_unary, .variant = OP_COSH},
    {"tanh", "x", "The hyperbolic tangent.", .build = build_unary, .variant = OP_TANH},
    {"floor", "x &optional divisor", "The whole number at or below `x`, or `x / divisor`.",
     .build = build_floor, .variant = OP_FLOOR},
    {"mod", "x divisor", "What `floor` leaves over; it has the sign of `divisor`.", .build = build_mod},
    {"srate", "", "The sample rate in Hz: a signal that is fixed when the patch starts.",
     .build = build_srate},
    {"varies", "x", "1 if `x` can change while the patch runs, else 0. An `if` on it costs nothing.",
     .build = build_varies},
    {"ensure", "value test wanted",
     "`value`, after making sure that `test` holds; the error says that it must be `wanted`, a string. "
     "A test that varies is not checked.",
     .build = build_ensure},
};

const Family maths_family = {"Maths", primitives, COUNT_OF(primitives)};
