// The check of the IR's invariants.
#include "ir/verify.h"

#include "support/text.h"

static void print_payload(const Expr *expr, Text *text) {
    switch (expr->op) {
    case OP_CONSTANT: text_printf(text, " %.17g", expr->as.number); break;
    case OP_PARAM: text_printf(text, " %s", expr->as.param->name); break;
    case OP_INPUT: text_printf(text, " %zu", expr->as.index); break;
    case OP_STATE: text_printf(text, " %s#%zu", expr->as.state->role, expr->as.state->index); break;
    case OP_TAP:
    case OP_WINDOW: text_printf(text, " #%zu", expr->as.buffer->index); break;
    case OP_SHIFT: text_printf(text, " %+td", expr->as.shift); break;
    default: break;
    }
}

// Appends one line, such as `%12 = mul %3 %9 [frame]`.
static void print_expr(const Expr *expr, Text *text) {
    static const char *const rates[] = {"constant", "start", "change", "frame"};
    text_printf(text, "%%%u = %s", expr->id, op_info(expr->op)->name);
    print_payload(expr, text);
    for (size_t k = 0; k < expr->count; k++)
        text_printf(text, " %%%u", expr->operands[k]->id);
    text_printf(text, " [%s", expr->is_draft ? "draft" : rates[expr->rate]);
    if (expr->width > 1)
        text_printf(text, ", %u lanes", expr->width);
    if (expr->clock && expr->clock->parent)
        text_printf(text, ", clock %zu", expr->clock->index);
    text_add(text, "]\n");
}

static const char *fault_of(const Expr *expr) {
    const OpInfo *const info = op_info(expr->op);
    if (expr->is_draft || expr->op == OP_SYMBOL)
        return "it was never resolved";
    if (info->arity >= 0 && expr->count != (size_t)info->arity)
        return "it has the wrong number of operands";
    for (size_t k = 0; k < expr->count; k++) {
        const Expr *const operand = expr->operands[k];
        if (info->is_lanewise && operand->width != 1 && operand->width != expr->width)
            return "its operands differ in width";
        if (expr->op != OP_HOLD && operand->clock && operand->clock != expr->clock)
            return "its operands run on different clocks";
    }
    return NULL;
}

void ir_verify(Ir *ir, const ExprList *exprs) {
    FOR_EACH (Expr, expr, *exprs) {
        const char *const fault = fault_of(expr);
        if (!fault)
            continue;
        Text line = {.context = ir->context};
        print_expr(expr, &line);
        fail(ir->context, expr->origin ? expr->origin->span : (Span){0},
             "blockc made a faulty expression here: %s\n%sThis is a bug in blockc, not in the patch.", fault,
             text_string(&line));
    }
}
