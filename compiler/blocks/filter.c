// A short history is a row of states, which the optimiser can fold. A long one is a buffer.
#include "blocks/filter.h"

#include "blocks/column.h"
#include "blocks/families.h"

enum { LONGEST_IN_STATES = 24, HIGHEST_ROBUST_ORDER = 2 };

typedef struct History {
    const char *role;
    Expr *signal;
    ExprList weights; // by age; that of age 0 is not used
    bool is_delicate;
} History;

static Expr *weigh_states(Ir *ir, History history) {
    Expr *terms[LONGEST_IN_STATES];
    Expr *past = history.signal;
    for (size_t age = 1; age < history.weights.count; age++) {
        past = ir_previous(ir, history.role, past);
        past->as.state->is_delicate = history.is_delicate;
        terms[age - 1] = ir_mul(ir, history.weights.items[age], past);
    }
    return ir_total(ir, terms, history.weights.count - 1);
}

static Expr *weigh_window(Ir *ir, Buffer *buffer, ExprList weights) {
    const size_t width = weights.count - 1;
    Expr **const oldest_first = NEW_ARRAY(ir->context, Expr *, width);
    for (size_t k = 0; k < width; k++)
        oldest_first[k] = weights.items[width - k];
    Expr *const window = ir_window(ir, buffer, ir_constant(ir, 1), width);
    return ir_sum(ir, ir_mul(ir, pack_column(ir, oldest_first, width), window), width);
}

// A comb has few weights that are not 0, and reads just their taps.
static Expr *weigh_buffer(Ir *ir, History history) {
    const ExprList weights = history.weights;
    Buffer *const buffer = ir_buffer(ir, ir_constant(ir, (double)weights.count - 1), 1);
    buffer->input = history.signal;
    size_t used = 0;
    for (size_t age = 1; age < weights.count; age++)
        used += !ir_is(weights.items[age], 0);
    if (used > LONGEST_IN_STATES)
        return weigh_window(ir, buffer, weights);
    Expr *terms[LONGEST_IN_STATES];
    used = 0;
    for (size_t age = 1; age < weights.count; age++)
        if (!ir_is(weights.items[age], 0))
            terms[used++] = ir_mul(ir, weights.items[age], ir_tap(ir, buffer, ir_constant(ir, (double)age)));
    return ir_total(ir, terms, used);
}

static Expr *weigh_history(Ir *ir, History history) {
    while (history.weights.count > 1 && ir_is(history.weights.items[history.weights.count - 1], 0))
        history.weights.count--;
    if (history.weights.count < 2)
        return ir_constant(ir, 0);
    return history.weights.count - 1 <= LONGEST_IN_STATES ? weigh_states(ir, history)
                                                          : weigh_buffer(ir, history);
}

Expr *filter_memory(Ir *ir, ExprList bs, ExprList as, Expr *x, Expr *y) {
    const bool is_delicate = as.count > HIGHEST_ROBUST_ORDER + 1;
    Expr *const forward = weigh_history(ir, (History){"x", x, bs, is_delicate});
    return ir_sub(ir, forward, weigh_history(ir, (History){"y", y, as, is_delicate}));
}

static ExprList divided(Ir *ir, ExprList list, Expr *divisor) {
    const ExprList result = {NEW_ARRAY(ir->context, Expr *, list.count), list.count, list.count};
    for (size_t k = 0; k < list.count; k++)
        result.items[k] = ir_is(list.items[k], 0) ? list.items[k] : ir_div(ir, list.items[k], divisor);
    return result;
}

// `y` for the input `x`.
static Expr *filter_signal(Ir *ir, ExprList bs, ExprList as, Expr *x) {
    if (as.count && !ir_is(as.items[0], 1)) {
        bs = divided(ir, bs, as.items[0]);
        as = divided(ir, as, as.items[0]);
    }
    Expr *const y = ir_wire(ir);
    ir_connect(ir, ir_add(ir, ir_mul(ir, bs.items[0], x), filter_memory(ir, bs, as, x, y)), y);
    return y;
}

ExprList denominator_argument(Call *call, const char *name) {
    if (!has_argument(call, name))
        return (ExprList){0};
    Ir *const ir = call->ir;
    const ExprList as = as_signals(call, argument(call, name));
    Argument first = argument(call, name);
    first.value = signal_value(as.items[0]);
    require_argument(call, first, ir_less(ir, ir_constant(ir, 0), ir_unary(ir, OP_ABS, as.items[0])),
                     "a list that starts with a0, usually 1");
    return as;
}

static ExprList numerator_argument(Call *call, const char *name) {
    if (!has_argument(call, name))
        fail(call->context, call->span, "%s needs its coefficients\nGive it :%s '(b0 b1 ...).",
             call_name(call), name);
    return as_signals(call, argument(call, name));
}

static Value build_fir(Call *call) {
    return add_output(
        call, filter_signal(call->ir, numerator_argument(call, "coeffs"), (ExprList){0}, add_input(call)));
}

static Value build_iir(Call *call) {
    const ExprList bs = numerator_argument(call, "bs");
    return add_output(call, filter_signal(call->ir, bs, denominator_argument(call, "as"), add_input(call)));
}

static const Primitive primitives[] = {
    {".fir", "&key coeffs",
     "`y[n] = Σ bₖ x[n-k]`, for the list `coeffs` from b₀ on. It may be thousands long.", .build = build_fir},
    {".iir", "&key (bs '(1)) as",
     "`Σ aₖ y[n-k] = Σ bₖ x[n-k]`, for lists from a₀ and b₀ on. Live coefficients act as in direct form I.",
     .build = build_iir},
};

const Family filter_family = {"Filters", primitives, COUNT_OF(primitives)};
