// Creates expressions, works out their rates, and shares the final ones through a hash table.
#include "ir/node.h"

#include "support/hash.h"

#include <string.h>

static size_t table_length(const Shape *shape) {
    if (shape->op == OP_TABLE || shape->op == OP_GATHER)
        return shape->width;
    return shape->op == OP_SCATTER ? shape->count - 1 : 0;
}

static uint64_t bits_at(const void *memory) {
    uint64_t bits = 0;
    memcpy(&bits, memory, sizeof bits);
    return bits;
}

static size_t hash_shape(const Shape *shape) {
    uint64_t hash = hash_mix(shape->op, shape->width);
    for (size_t k = 0; k < shape->count; k++)
        hash = hash_mix(hash, shape->operands[k]->id);
    const size_t length = table_length(shape);
    for (size_t k = 0; k < length; k++)
        hash = hash_mix(hash, bits_at(&shape->as.table[k]));
    return (size_t)hash_mix(length ? hash : hash_mix(hash, bits_at(&shape->as)), 0);
}

static bool has_shape(const Expr *expr, const Shape *shape) {
    if (expr->op != shape->op || expr->width != shape->width || expr->count != shape->count)
        return false;
    for (size_t k = 0; k < shape->count; k++)
        if (expr->operands[k] != shape->operands[k])
            return false;
    const size_t length = table_length(shape);
    for (size_t k = 0; k < length; k++)
        if (bits_at(&expr->as.table[k]) != bits_at(&shape->as.table[k]))
            return false;
    return length || bits_at(&expr->as) == bits_at(&shape->as);
}

// NULL for what does not change from frame to frame.
static const Clock *clock_of(const Ir *ir, const Shape *shape) {
    switch (shape->op) {
    case OP_FOLD:
    case OP_INPUT: return ir->clocks.items[0];
    case OP_STATE: return shape->as.state->clock;
    case OP_PHASE:
    case OP_HOLD: return shape->as.clock;
    case OP_SYMBOL:
    case OP_TAP:
    case OP_WINDOW: return ir->clock;
    default:
        for (size_t k = 0; k < shape->count; k++)
            if (shape->operands[k]->clock)
                return shape->operands[k]->clock;
        return NULL;
    }
}

static void inherit(Expr *expr) {
    expr->rate = expr->op == OP_SRATE ? RATE_START : expr->op == OP_PARAM ? RATE_CHANGE : RATE_CONSTANT;
    if (expr->clock)
        expr->rate = RATE_FRAME;
    for (size_t k = 0; k < expr->count; k++) {
        if (expr->operands[k]->rate > expr->rate)
            expr->rate = expr->operands[k]->rate;
        expr->open_loops |= expr->operands[k]->open_loops;
    }
    if (expr->op == OP_VARIABLE)
        expr->open_loops |= (uint8_t)(1U << expr->as.loop->depth);
    if (expr->op == OP_LOOP)
        expr->open_loops &= (uint8_t) ~(1U << expr->as.loop->depth);
}

static Expr *create(Ir *ir, const Shape *shape, const Clock *clock) {
    Expr *const expr = allocate(ir->context, 1, sizeof(Expr) + shape->count * sizeof(Expr *));
    *expr = (Expr){.op = shape->op,
                   .id = (uint32_t)ir->exprs.count,
                   .width = (uint32_t)shape->width,
                   .count = (uint32_t)shape->count,
                   .operands = (Expr **)(expr + 1),
                   .as = shape->as,
                   .clock = clock,
                   .origin = ir->origin};
    for (size_t k = 0; k < shape->count; k++)
        expr->operands[k] = shape->operands[k];
    inherit(expr);
    LIST_PUSH(ir->context, ir->exprs, expr);
    return expr;
}

Expr *node_draft(Ir *ir, const Shape *shape) {
    Expr *const expr = create(ir, shape, ir->clock);
    expr->is_draft = true;
    return expr;
}

static Expr **slot_of(const Ir *ir, const Shape *shape, const Clock *clock) {
    const size_t mask = ir->shared_capacity - 1;
    size_t slot = hash_shape(shape) & mask;
    while (ir->shared[slot] && !(ir->shared[slot]->clock == clock && has_shape(ir->shared[slot], shape)))
        slot = (slot + 1) & mask;
    return &ir->shared[slot];
}

static void grow_table(Ir *ir) {
    ir->shared_capacity = ir->shared_capacity ? 2 * ir->shared_capacity : 1024;
    ir->shared = NEW_ARRAY(ir->context, Expr *, ir->shared_capacity);
    FOR_EACH (Expr, expr, ir->exprs) {
        const Shape shape = {expr->op, expr->width, expr->operands, expr->count, expr->as};
        if (!expr->is_draft)
            *slot_of(ir, &shape, expr->clock) = expr;
    }
}

Expr *node_final(Ir *ir, const Shape *shape) {
    if (2 * ir->shared_count >= ir->shared_capacity)
        grow_table(ir);
    const Clock *const clock = clock_of(ir, shape);
    Expr **const slot = slot_of(ir, shape, clock);
    if (!*slot) {
        *slot = create(ir, shape, clock);
        ir->shared_count++;
    }
    return *slot;
}
