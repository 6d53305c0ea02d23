// Hashes the graph by its structure. Each round sees one frame further into the past, through the memories.
#include "optimize/shapes.h"

#include "ir/build.h"
#include "support/hash.h"

#include <stdlib.h>

// Whoever relies on two shapes being equal still compares the operations, so stopping early is safe.
enum { ROUNDS = 24 };

typedef struct Hashing {
    uint64_t *exprs, *states, *buffers; // by id and index
} Hashing;

static uint64_t hash_operation(const uint64_t *shapes, const Expr *expr) {
    uint64_t hash = hash_mix(expr->op, expr->width);
    if (op_info(expr->op)->is_commutative)
        return hash_mix(hash, hash_mix(1, shapes[expr->operands[0]->id]) +
                                  hash_mix(1, shapes[expr->operands[1]->id]));
    for (size_t k = 0; k < expr->count; k++)
        hash = hash_mix(hash, shapes[expr->operands[k]->id]);
    return hash;
}

static uint64_t hash_frame(const Hashing *hashing, const Expr *expr) {
    const uint64_t hash = hash_mix(hash_operation(hashing->exprs, expr), expr->clock->index);
    switch (expr->op) {
    case OP_STATE: return hash_mix(hash, hashing->states[expr->as.state->index]);
    case OP_TAP: return hash_mix(hash, hashing->buffers[expr->as.buffer->index]);
    case OP_VARIABLE:
    case OP_RESULT: return hash_mix(hash, expr->operands[expr->count - 1]->id);
    default: return hash;
    }
}

const uint64_t *find_shapes(const Live *live) {
    const Ir *const ir = live->ir;
    const Hashing hashing = {NEW_ARRAY(ir->context, uint64_t, ir->exprs.count),
                             NEW_ARRAY(ir->context, uint64_t, ir->states.count),
                             NEW_ARRAY(ir->context, uint64_t, ir->buffers.count)};
    ExprList per_frame = {0};
    FOR_EACH (Expr, expr, live->exprs)
        if (expr->rate == RATE_FRAME)
            LIST_PUSH(ir->context, per_frame, expr);
    for (int round = 0; round < ROUNDS; round++) {
        FOR_EACH (Expr, expr, per_frame)
            hashing.exprs[expr->id] = hash_frame(&hashing, expr);
        FOR_EACH (State, state, live->states)
            hashing.states[state->index] = hashing.exprs[state->next->id];
        FOR_EACH (Buffer, buffer, live->buffers)
            hashing.buffers[buffer->index] = hashing.exprs[buffer->input->id];
    }
    return hashing.exprs;
}

const uint64_t *find_slow_shapes(const Ir *ir, const ExprList *exprs) {
    uint64_t *const shapes = NEW_ARRAY(ir->context, uint64_t, ir->exprs.count);
    FOR_EACH (Expr, expr, *exprs)
        shapes[expr->id] = hash_operation(shapes, expr);
    return shapes;
}

static int compare_shaped(const void *left, const void *right) {
    const Shaped *const a = left;
    const Shaped *const b = right;
    if (a->shape != b->shape)
        return a->shape < b->shape ? -1 : 1;
    if (a->expr != b->expr)
        return a->expr->id < b->expr->id ? -1 : 1;
    return a->place < b->place ? -1 : a->place > b->place;
}

static int compare_classes(const void *left, const void *right) {
    const Class *const a = left;
    const Class *const b = right;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    return a->members->expr->id > b->members->expr->id ? -1 : a != b;
}

Classes find_classes(Context *context, Shaped *items, size_t count, size_t fewest) {
    Classes classes = {0};
    if (count < fewest)
        return classes;
    qsort(items, count, sizeof *items, compare_shaped);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && items[end].shape == items[first].shape)
            end++;
        if (end - first >= fewest)
            LIST_PUSH(context, classes, ((Class){items + first, end - first}));
    }
    if (classes.count)
        qsort(classes.items, classes.count, sizeof(Class), compare_classes);
    return classes;
}
