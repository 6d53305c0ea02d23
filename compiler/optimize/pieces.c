// Cuts long routines into functions, and works out which runs share their local variables.
#include "optimize/order.h"

enum { LONGEST_WHOLE = 3000, PIECE_WEIGHT = 600 };

static size_t weight_of(const Run *run) {
    return run->exprs.count + run->stores.count + 1;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static void append_in_parts(const Plan *plan, Routine *routine, Run *run) {
    Context *const context = plan->ir->context;
    if (run->kind != RUN_SCALAR) {
        LIST_PUSH(context, *routine, run);
        return;
    }
    for (size_t k = 0; k < run->exprs.count; k += PIECE_WEIGHT) {
        const size_t count = least(PIECE_WEIGHT, run->exprs.count - k);
        const Work part = {{run->exprs.items + k, count, count}, {0}, run->stage, run->clock, run->params};
        order_as_one_run(plan, routine, RUN_SCALAR, &part);
    }
    for (size_t k = 0; k < run->stores.count; k += PIECE_WEIGHT) {
        const size_t count = least(PIECE_WEIGHT, run->stores.count - k);
        const Work part = {{0}, {run->stores.items + k, count, count}, run->stage, run->clock, run->params};
        order_as_one_run(plan, routine, RUN_SCALAR, &part);
    }
}

static void cut_into_pieces(const Plan *plan, Routine *routine, size_t *pieces) {
    const Routine whole = *routine;
    *routine = (Routine){0};
    FOR_EACH (Run, run, whole)
        append_in_parts(plan, routine, run);
    size_t weight = PIECE_WEIGHT;
    FOR_EACH (Run, run, *routine) {
        if (weight >= PIECE_WEIGHT) {
            ++*pieces;
            weight = 0;
        }
        weight += weight_of(run);
        run->piece = *pieces;
    }
}

void finish_routine(const Plan *plan, Routine *routine, const Clock *clock, size_t *pieces) {
    size_t weight = 0;
    FOR_EACH (Run, run, *routine)
        weight += weight_of(run);
    if (weight > LONGEST_WHOLE)
        cut_into_pieces(plan, routine, pieces);
    const Run *first_in_function = NULL;
    FOR_EACH (Run, run, *routine) {
        if (!first_in_function || run->piece != first_in_function->piece)
            first_in_function = run;
        // A run under an `if` is a scope of its own.
        run->scope = run->params || run->clock != clock ? (const void *)run : &first_in_function->piece;
        if (run->kind == RUN_REGION)
            finish_routine(plan, &run->body, run->inner, pieces);
    }
}
