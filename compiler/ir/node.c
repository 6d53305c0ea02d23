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
    case OP_SCAN:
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

// The hash is kept, so that a search reads no expression but the one that it finds.
struct SharedSlot {
    uint32_t hash;
    uint32_t number; // the expression's id plus 1, or 0
};

static struct SharedSlot *slot_of(const Ir *ir, uint32_t hash, const Shape *shape, const Clock *clock) {
    for (size_t k = hash;; k++) {
        struct SharedSlot *const slot = &ir->shared[k & (ir->shared_capacity - 1)];
        if (!slot->number)
            return slot;
        const Expr *const expr = shape && slot->hash == hash ? ir->exprs.items[slot->number - 1] : NULL;
        if (expr && expr->clock == clock && has_shape(expr, shape))
            return slot;
    }
}

static void grow_table(Ir *ir) {
    const struct SharedSlot *const old = ir->shared;
    const size_t old_capacity = ir->shared_capacity;
    ir->shared_capacity = old_capacity ? 2 * old_capacity : 1024;
    ir->shared = NEW_ARRAY(ir->context, struct SharedSlot, ir->shared_capacity);
    for (size_t k = 0; k < old_capacity; k++)
        if (old[k].number)
            *slot_of(ir, old[k].hash, NULL, NULL) = old[k];
}

Expr *node_final(Ir *ir, const Shape *shape) {
    if (2 * ir->shared_count >= ir->shared_capacity)
        grow_table(ir);
    const Clock *const clock = clock_of(ir, shape);
    const uint32_t hash = (uint32_t)hash_shape(shape);
    struct SharedSlot *const slot = slot_of(ir, hash, shape, clock);
    if (!slot->number) {
        *slot = (struct SharedSlot){hash, create(ir, shape, clock)->id + 1};
        ir->shared_count++;
    }
    return ir->exprs.items[slot->number - 1];
}
