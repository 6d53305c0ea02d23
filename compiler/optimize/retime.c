// Where two states are read only as one weighted sum, keeps that sum instead. A first-order filter in direct
// form I then has a single state. The weights must be fixed, or the change would show when they move.
#include "ir/build.h"
#include "ir/walk.h"
#include "optimize/passes.h"

typedef struct Retiming {
    Ir *ir;
    const size_t *readers;
} Retiming;

// The state that `term` is a fixed multiple of, if nothing else reads either.
static const State *sole_state(const Retiming *retiming, const Expr *term) {
    if (retiming->readers[term->id] == 1 && term->op == OP_MUL && term->operands[0]->rate <= RATE_START)
        term = term->operands[1];
    const bool is_sole = term->op == OP_STATE && retiming->readers[term->id] == 1;
    return is_sole && !term->as.state->is_delicate ? term->as.state : NULL;
}

static const State *state_in(const Expr *term) {
    return (term->op == OP_MUL ? term->operands[1] : term)->as.state;
}

static bool is_mergeable(const Retiming *retiming, const Expr *sum) {
    if (sum->op != OP_ADD && sum->op != OP_SUB)
        return false;
    for (size_t k = 0; k < 2; k++) {
        const State *const state = sole_state(retiming, sum->operands[k]);
        if (!state || state->value->width != sum->width || state->next->width != sum->width ||
            state->next->clock != sum->clock)
            return false;
    }
    return true;
}

// The sum with other values in place of its two states.
static Expr *sum_of(Ir *ir, const Expr *sum, Expr *first, Expr *second) {
    Expr *terms[2] = {first, second};
    for (size_t k = 0; k < 2; k++)
        if (sum->operands[k]->op == OP_MUL)
            terms[k] = ir_mul(ir, sum->operands[k]->operands[0], terms[k]);
    return ir_remake(ir, sum, terms);
}

static Expr *merge(Ir *ir, const Expr *sum) {
    const State *const first = state_in(sum->operands[0]);
    const State *const second = state_in(sum->operands[1]);
    ir->origin = first->origin;
    ir->clock = first->clock;
    State *const state = ir_state(ir, "memory", sum->width);
    state->next = sum_of(ir, sum, first->next, second->next);
    state->initial = sum_of(ir, sum, first->initial, second->initial);
    return state->value;
}

static Expr *merged(void *data, Expr *expr) {
    return expr_map_get(data, expr);
}

void merge_states(Live *live) {
    const Retiming retiming = {live->ir, live_count_readers(live)};
    ExprMap states = {0};
    FOR_EACH (Expr, expr, live->exprs)
        if (is_mergeable(&retiming, expr))
            expr_map_put(live->ir->context, &states, expr, merge(live->ir, expr));
    live->ir->clock = live->ir->clocks.items[0];
    if (states.count)
        live_replace(live, merged, &states);
}
