// Turns delays of a few fixed frames into chains of states, which need no indexing and can be folded.
#include "ir/build.h"
#include "optimize/passes.h"

enum { LONGEST_CHAIN = 4 };

typedef struct Chain {
    bool is_needed_as_buffer;
    Expr *ages[LONGEST_CHAIN]; // made when first needed
} Chain;

typedef struct Unrolling {
    Ir *ir;
    Chain *chains; // by Buffer.index
} Unrolling;

static bool is_short_tap(const Expr *tap) {
    const Expr *const age = tap->operands[0];
    return tap->op == OP_TAP && tap->clock == tap->as.buffer->clock && ir_is_constant(age) &&
           age->as.number >= 1 && age->as.number <= LONGEST_CHAIN;
}

static Expr *unroll(void *data, Expr *expr, Expr *const *operands) {
    const Unrolling *const unrolling = data;
    if (expr->op != OP_TAP || unrolling->chains[expr->as.buffer->index].is_needed_as_buffer)
        return NULL;
    const Buffer *const buffer = expr->as.buffer;
    Expr **const ages = unrolling->chains[buffer->index].ages;
    const size_t age = (size_t)operands[0]->as.number;
    for (size_t k = 0; k < age; k++) {
        if (ages[k])
            continue;
        ages[k] = ir_previous(unrolling->ir, "past",
                              k ? ages[k - 1] : ir_spread(unrolling->ir, buffer->input, buffer->width));
        ages[k]->as.state->initial = buffer->initial;
    }
    return ages[age - 1];
}

void unroll_short_buffers(Live *live) {
    Unrolling unrolling = {live->ir, NEW_ARRAY(live->ir->context, Chain, live->ir->buffers.count)};
    bool has_short_tap = false;
    FOR_EACH (Expr, expr, live->exprs) {
        if (expr->op != OP_TAP && expr->op != OP_WINDOW)
            continue;
        has_short_tap |= is_short_tap(expr);
        unrolling.chains[expr->as.buffer->index].is_needed_as_buffer |= !is_short_tap(expr);
    }
    if (has_short_tap)
        live_rewrite(live, unroll, &unrolling);
}
