// Settles at compile time the requirements that can be, and passes the rest on to the generated code.
#include "ir/build.h"
#include "ir/evaluate.h"
#include "optimize/passes.h"

#include <string.h>

static _Noreturn void report(Evaluation *at, const Requirement *requirement) {
    Context *const context = at->ir->context;
    const Span span = requirement->origin ? requirement->origin->span : (Span){0};
    const char *const message = requirement->message;
    const char *const slot = requirement->shown ? strstr(message, "{}") : NULL;
    if (!slot)
        fail(context, span, "%s", message);
    fail(context, span, "%.*s%.6g%s", (int)(slot - message), message, evaluate(at, requirement->shown),
         slot + 2);
}

Expr *in_all_lanes(Ir *ir, Expr *holds) {
    if (holds->width == 1)
        return holds;
    Expr *const zero = ir_constant(ir, 0);
    return ir_binary(ir, OP_EQUAL, ir_sum(ir, ir_binary(ir, OP_EQUAL, holds, zero), holds->width), zero);
}

void check_requirements(Plan *plan) {
    Ir *const ir = plan->ir;
    Evaluation at = {.ir = ir, .sample_rate = ir_nominal_rate(ir)};
    for (size_t k = 0; k < ir->requirements.count; k++) {
        const Requirement *const requirement = &ir->requirements.items[k];
        Expr *const holds = in_all_lanes(ir, requirement->holds);
        if (holds->rate == RATE_FRAME)
            continue; // a signal cannot be judged beforehand
        if ((holds->rate == RATE_CONSTANT || ir->fixed_rate > 0) && evaluate(&at, holds) == 0)
            report(&at, requirement);
        if (holds->rate == RATE_START)
            LIST_PUSH(ir->context, plan->init_checks, holds);
        if (holds->rate == RATE_CHANGE)
            LIST_PUSH(ir->context, plan->reset_checks, holds);
    }
}
