// Finds the solvers whose root depends on one signal alone, and can therefore be looked up in a table.
#include "ir/walk.h"
#include "optimize/flow.h"
#include "optimize/passes.h"

enum { MOST_TABLES = 16 }; // of 64 kB each

// The one value that its rounds read and that changes from frame to frame, or NULL.
static Expr *only_signal(Ir *ir, Expr *closed) {
    const size_t count = closed->as.loop->count;
    for (size_t k = 1; k < count; k++)
        if (closed->operands[k]->rate == RATE_FRAME)
            return NULL;
    Expr without_first_guess = *closed;
    without_first_guess.operands++;
    without_first_guess.count--;
    const ExprList inputs = ir_inputs(ir, &without_first_guess);
    Expr *signal = NULL;
    FOR_EACH (Expr, input, inputs) {
        if (input->rate == RATE_FRAME && (signal || input->width > 1))
            return NULL;
        signal = input->rate == RATE_FRAME ? input : signal;
    }
    return signal;
}

void tabulate_roots(Plan *plan, const Live *live) {
    if (!plan->is_tuned || plan->ir->is_single_precision)
        return;
    FOR_EACH (Expr, expr, live->exprs) {
        if (expr->op != OP_LOOP || !expr->as.loop->is_root || !is_staged(expr) || expr->width > 1)
            continue;
        Expr *const signal = plan->tabled_roots.count < MOST_TABLES ? only_signal(plan->ir, expr) : NULL;
        value_of(plan, expr)->table_key = signal;
        if (signal)
            LIST_PUSH(plan->ir->context, plan->tabled_roots, expr);
    }
}
