// A partial sum belongs to its reader's sum if nothing else reads it. So no expression is in two sums.
#include "optimize/sums.h"

#include "ir/build.h"

static bool is_summing(const Expr *expr) {
    return expr->rate == RATE_FRAME && expr->width == 1 && !expr->open_loops &&
           (expr->op == OP_ADD || expr->op == OP_SUB || expr->op == OP_NEG ||
            (expr->op == OP_MUL && expr->operands[0]->rate < RATE_FRAME) ||
            (expr->op == OP_DIV && expr->operands[1]->rate < RATE_FRAME));
}

// By Expr.id. A reader that is not a sum counts twice.
static size_t *count_readers(const Live *live) {
    size_t *const readers = live_count_readers(live);
    size_t *const summing = NEW_ARRAY(live->ir->context, size_t, live->ir->exprs.count);
    FOR_EACH (Expr, expr, live->exprs)
        for (size_t k = 0; is_summing(expr) && k < expr->count; k++)
            summing[expr->operands[k]->id]++;
    FOR_EACH (Expr, expr, live->exprs)
        readers[expr->id] += readers[expr->id] - summing[expr->id];
    return readers;
}

typedef struct Flattening {
    Ir *ir;
    const size_t *readers;
    Sum parts, pending;
    size_t terms;
} Flattening;

static void open_part(Flattening *work, size_t index) {
    const Expr *const expr = work->parts.items[index].expr;
    if (index && (!is_summing(expr) || work->readers[expr->id] != 1)) {
        work->terms++;
        return;
    }
    for (size_t k = expr->count; k-- > 0;)
        if (expr->operands[k]->rate == RATE_FRAME)
            LIST_PUSH(work->ir->context, work->pending, ((Part){.expr = expr->operands[k], .parent = index}));
}

static void flatten(Flattening *work, Expr *whole) {
    work->parts.count = work->terms = 0;
    LIST_PUSH(work->ir->context, work->pending, ((Part){.expr = whole}));
    while (work->pending.count) {
        LIST_PUSH(work->ir->context, work->parts, work->pending.items[--work->pending.count]);
        open_part(work, work->parts.count - 1);
    }
}

static Expr *factor_within(Ir *ir, const Part *outer, const Expr *inner) {
    if (outer->expr->op == OP_MUL)
        return ir_mul(ir, outer->factor, outer->expr->operands[0]);
    if (outer->expr->op == OP_DIV)
        return ir_div(ir, outer->factor, outer->expr->operands[1]);
    const bool is_negated =
        outer->expr->op == OP_NEG || (outer->expr->op == OP_SUB && inner == outer->expr->operands[1]);
    return is_negated ? ir_neg(ir, outer->factor) : outer->factor;
}

static Sum *finished(Ir *ir, Sum parts) {
    Sum *const sum = NEW(ir->context, Sum);
    for (size_t k = 0; k < parts.count; k++) {
        Part part = parts.items[k];
        part.factor = k ? factor_within(ir, &sum->items[part.parent], part.expr) : ir_constant(ir, 1);
        part.end = k + 1;
        LIST_PUSH(ir->context, *sum, part);
    }
    for (size_t k = sum->count; k-- > 1;) {
        Part *const outer = &sum->items[sum->items[k].parent];
        outer->end = sum->items[k].end > outer->end ? sum->items[k].end : outer->end;
    }
    return sum;
}

SumList find_sums(const Live *live, size_t fewest) {
    Flattening work = {.ir = live->ir, .readers = count_readers(live)};
    SumList sums = {0};
    FOR_EACH (Expr, expr, live->exprs) {
        if (!is_summing(expr) || work.readers[expr->id] == 1)
            continue;
        flatten(&work, expr);
        if (work.terms >= fewest)
            LIST_PUSH(live->ir->context, sums, finished(live->ir, work.parts));
    }
    return sums;
}

void sum_take(Sum *sum, size_t part) {
    sum->items[part].is_taken = true;
    for (size_t k = sum->items[part].parent; !sum->items[k].is_spent; k = sum->items[k].parent)
        sum->items[k].is_spent = true;
    for (size_t k = part; k < sum->items[part].end; k++)
        sum->items[k].is_spent = true;
}

static Expr *rest_of_part(Ir *ir, const Sum *sum, size_t index, Expr *const *rests) {
    const Part *const part = &sum->items[index];
    if (part->is_taken)
        return ir_constant(ir, 0);
    if (!part->is_spent || part->end == index + 1)
        return part->expr;
    Expr *operands[2] = {0};
    for (size_t k = 0, inner = index + 1; k < part->expr->count; k++) {
        operands[k] = part->expr->operands[k];
        if (operands[k]->rate == RATE_FRAME) {
            operands[k] = rests[inner];
            inner = sum->items[inner].end;
        }
    }
    return ir_remake(ir, part->expr, operands);
}

Expr *sum_rest(Ir *ir, const Sum *sum) {
    Expr **const rests = NEW_ARRAY(ir->context, Expr *, sum->count);
    for (size_t k = sum->count; k-- > 0;)
        rests[k] = rest_of_part(ir, sum, k, rests);
    return rests[0];
}
