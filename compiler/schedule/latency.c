// Finds the longest delay that resamplers put between the patch's inputs and its outputs.
//
// The graph has the expressions as its first vertices, and then the buffers. It follows signals through their
// memories, so it has cycles. Within one, the first arrival counts, and not the echoes.
#include "schedule/components.h"
#include "schedule/crossing.h"

#include <math.h>

typedef LIST(size_t) Vertices;

// All arrays are by vertex.
typedef struct Lags {
    const Ir *ir;
    bool is_from_inputs; // or else from any vertex
    const double *own;   // what a vertex adds
    double *found;       // -INFINITY where no source leads
    bool *is_found;
    Vertices *users; // within its cycle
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

// The latest that a signal reaches `vertex` from outside its component. Notes what it needs from inside.
static double entry_lag(Lags *lags, size_t vertex) {
    const ExprList exprs = lags->ir->exprs;
    const bool is_source =
        !lags->is_from_inputs || (vertex < exprs.count && exprs.items[vertex]->op == OP_INPUT);
    double lag = is_source ? 0 : -INFINITY;
    for (size_t k = 0, needed = 0; need(lags, vertex, k, &needed); k++) {
        if (lags->is_found[needed])
            lag = fmax(lag, lags->found[needed]);
        else
            LIST_PUSH(lags->ir->context, lags->users[needed], vertex);
    }
    return lag;
}

static void reach(Lags *lags, Vertices *queue, size_t vertex, double lag) {
    if (lag + lags->own[vertex] < lags->found[vertex]) {
        lags->found[vertex] = lag + lags->own[vertex];
        LIST_PUSH(lags->ir->context, *queue, vertex);
    }
}

// The latest signal to enter spreads through the component by the shortest ways.
static void found(void *data, const size_t *members, size_t count, bool is_cycle) {
    (void)is_cycle;
    Lags *const lags = data;
    double latest = -INFINITY;
    for (size_t m = 0; m < count; m++) {
        lags->found[members[m]] = entry_lag(lags, members[m]);
        latest = fmax(latest, lags->found[members[m]]);
    }
    Vertices queue = {0};
    for (size_t m = 0; m < count; m++) {
        const bool is_entry = lags->found[members[m]] == latest;
        lags->found[members[m]] = INFINITY;
        lags->is_found[members[m]] = true;
        if (is_entry)
            reach(lags, &queue, members[m], latest);
    }
    for (size_t next = 0; next < queue.count; next++) {
        const size_t vertex = queue.items[next];
        for (size_t k = 0; k < lags->users[vertex].count; k++)
            reach(lags, &queue, lags->users[vertex].items[k], lags->found[vertex]);
    }
}

static double longest_lag(const Ir *ir, const double *own, bool is_from_inputs) {
    Context *const context = ir->context;
    const size_t count = ir->exprs.count + ir->buffers.count;
    Lags lags = {ir,
                 is_from_inputs,
                 own,
                 NEW_ARRAY(context, double, count),
                 NEW_ARRAY(context, bool, count),
                 NEW_ARRAY(context, Vertices, count)};
    Components graph = {
        .context = context, .vertex_count = count, .data = &lags, .need = need, .found = found};
    double lag = -INFINITY;
    FOR_EACH (Expr, output, ir->outputs) {
        components_visit(&graph, output->id);
        lag = fmax(lag, lags.found[output->id]);
    }
    return lag;
}

double crossing_latency(const Crossings *crossings) {
    const Ir *const ir = crossings->ir;
    double *const own = NEW_ARRAY(ir->context, double, ir->exprs.count + ir->buffers.count);
    for (size_t k = 0; k < crossings->resamplers.count; k++)
        own[ir->exprs.count + crossings->resamplers.items[k].history->index] =
            crossings->resamplers.items[k].delay;
    const double from_inputs = longest_lag(ir, own, true);
    return round(from_inputs >= 0 ? from_inputs : fmax(longest_lag(ir, own, false), 0));
}
