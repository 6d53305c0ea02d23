// Finds the longest delay that resamplers put between the patch's inputs and its outputs.
//
// The graph has the expressions as its first vertices, and then the buffers. It follows signals through their
// memories, so it has cycles; the resamplers in one count once each.
#include "schedule/components.h"
#include "schedule/crossing.h"

#include <math.h>

typedef struct Lag {
    double from_input; // -INFINITY if no input leads here
    double from_anywhere;
} Lag;

typedef struct Lags {
    const Ir *ir;
    double *own; // by buffer
    Lag *found;  // by vertex
    bool *is_found;
} Lags;

static bool need(void *data, size_t vertex, size_t k, size_t *needed) {
    const Ir *const ir = ((const Lags *)data)->ir;
    if (vertex >= ir->exprs.count) {
        *needed = ir->buffers.items[vertex - ir->exprs.count]->input->id;
        return k == 0;
    }
    const Expr *const expr = ir->exprs.items[vertex];
    if (k < expr->count)
        *needed = expr->operands[k]->id;
    else if (expr->op == OP_STATE)
        *needed = expr->as.state->next->id;
    else if (expr->op == OP_TAP || expr->op == OP_WINDOW)
        *needed = ir->exprs.count + expr->as.buffer->index;
    else
        return false;
    return k <= expr->count;
}

static Lag later(Lag a, Lag b) {
    return (Lag){fmax(a.from_input, b.from_input), fmax(a.from_anywhere, b.from_anywhere)};
}

static void found(void *data, const size_t *members, size_t count, bool is_cycle) {
    (void)is_cycle;
    Lags *const lags = data;
    const ExprList exprs = lags->ir->exprs;
    Lag lag = {-INFINITY, 0};
    double added = 0;
    for (size_t m = 0; m < count; m++) {
        if (members[m] >= exprs.count)
            added += lags->own[members[m] - exprs.count];
        else if (exprs.items[members[m]]->op == OP_INPUT)
            lag.from_input = 0;
        for (size_t k = 0, needed = 0; need(data, members[m], k, &needed); k++)
            if (lags->is_found[needed])
                lag = later(lag, lags->found[needed]);
    }
    for (size_t m = 0; m < count; m++) {
        lags->found[members[m]] = (Lag){lag.from_input + added, lag.from_anywhere + added};
        lags->is_found[members[m]] = true;
    }
}

double crossing_latency(const Crossings *crossings) {
    const Ir *const ir = crossings->ir;
    const size_t count = ir->exprs.count + ir->buffers.count;
    Lags lags = {ir, NEW_ARRAY(ir->context, double, ir->buffers.count), NEW_ARRAY(ir->context, Lag, count),
                 NEW_ARRAY(ir->context, bool, count)};
    for (size_t k = 0; k < crossings->resamplers.count; k++)
        lags.own[crossings->resamplers.items[k].history->index] = crossings->resamplers.items[k].delay;
    Components graph = {
        .context = ir->context, .vertex_count = count, .data = &lags, .need = need, .found = found};
    Lag lag = {-INFINITY, 0};
    FOR_EACH (Expr, output, ir->outputs) {
        components_visit(&graph, output->id);
        lag = later(lag, lags.found[output->id]);
    }
    return round(lag.from_input >= 0 ? lag.from_input : lag.from_anywhere);
}
