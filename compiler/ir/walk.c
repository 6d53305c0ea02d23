// Maps keyed by expressions, and depth-first walks with a stack of their own.
#include "ir/walk.h"

#include "ir/build.h"

struct ExprMapEntry {
    const Expr *key;
    void *value;
};

static struct ExprMapEntry *slot_of(const ExprMap *map, const Expr *key) {
    size_t slot = (size_t)((key->id * 0x9e3779b97f4a7c15U) >> 32) & (map->capacity - 1);
    while (map->entries[slot].key && map->entries[slot].key != key)
        slot = (slot + 1) & (map->capacity - 1);
    return &map->entries[slot];
}

void *expr_map_get(const ExprMap *map, const Expr *key) {
    return map && map->count ? slot_of(map, key)->value : NULL;
}

static void grow(Context *context, ExprMap *map) {
    const ExprMap old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 16;
    map->entries = NEW_ARRAY(context, struct ExprMapEntry, map->capacity);
    for (size_t k = 0; k < old.capacity; k++)
        if (old.entries[k].key)
            *slot_of(map, old.entries[k].key) = old.entries[k];
}

void expr_map_put(Context *context, ExprMap *map, const Expr *key, void *value) {
    if (2 * map->count >= map->capacity)
        grow(context, map);
    struct ExprMapEntry *const entry = slot_of(map, key);
    map->count += !entry->key;
    *entry = (struct ExprMapEntry){key, value};
}

typedef struct Visit {
    Expr *expr;
    size_t next_operand;
} Visit;

typedef struct Walk {
    Ir *ir;
    const ExprMap *known;
    unsigned needed_loops; // only expressions with all these bits of `open_loops` are entered
    LIST(Visit) stack;
    ExprList order;
} Walk;

static void enter(Walk *walk, Expr *expr) {
    if (expr->last_walk == walk->ir->walk_count ||
        (expr->open_loops & walk->needed_loops) != walk->needed_loops || expr_map_get(walk->known, expr))
        return;
    expr->last_walk = walk->ir->walk_count;
    LIST_PUSH(walk->ir->context, walk->stack, ((Visit){expr, 0}));
}

static ExprList walk_from(Walk *walk, Expr *const *roots, size_t count) {
    walk->ir->walk_count++;
    for (size_t k = 0; k < count; k++) {
        enter(walk, roots[k]);
        while (walk->stack.count) {
            Visit *const top = &walk->stack.items[walk->stack.count - 1];
            if (top->next_operand < top->expr->count) {
                enter(walk, top->expr->operands[top->next_operand++]);
            } else {
                LIST_PUSH(walk->ir->context, walk->order, top->expr);
                walk->stack.count--;
            }
        }
    }
    return walk->order;
}

ExprList ir_cone(Ir *ir, Expr *const *roots, size_t count, const ExprMap *known) {
    return walk_from(&(Walk){.ir = ir, .known = known}, roots, count);
}

ExprList ir_loop_body(Ir *ir, const Loop *loop, Expr *const *roots, size_t count) {
    ExprList body = walk_from(&(Walk){.ir = ir, .needed_loops = 1U << loop->depth}, roots, count);
    size_t kept = 0;
    FOR_EACH (Expr, expr, body)
        if (expr->open_loops >> loop->depth == 1)
            body.items[kept++] = expr;
    body.count = kept;
    return body;
}

ExprList ir_inputs(Ir *ir, Expr *expr) {
    if (expr->op != OP_LOOP)
        return (ExprList){expr->operands, expr->count, expr->count};
    ExprList inputs = {0};
    ExprList inside = {0};
    LIST_PUSH(ir->context, inside, expr);
    ir->walk_count++;
    FOR_EACH (Expr, part, inside) {
        for (size_t k = 0; k < part->count; k++) {
            Expr *const operand = part->operands[k];
            ExprList *const side = operand->open_loops ? &inside : &inputs;
            if (operand->last_walk != ir->walk_count)
                LIST_PUSH(ir->context, *side, operand);
            operand->last_walk = ir->walk_count;
        }
    }
    return inputs;
}

Expr *ir_rebuild(Ir *ir, Expr *expr, const ExprMap *replacements, ExprList *operands) {
    bool has_changed = false;
    operands->count = 0;
    for (size_t k = 0; k < expr->count; k++) {
        LIST_PUSH(ir->context, *operands, expr_map_get(replacements, expr->operands[k]));
        has_changed |= operands->items[k] != expr->operands[k];
    }
    if (!has_changed)
        return expr;
    ir->origin = expr->origin;
    if (expr->clock)
        ir->clock = expr->clock;
    return ir_remake(ir, expr, operands->items);
}

Expr *ir_substitute(Ir *ir, Expr *root, ExprMap *replacements) {
    const Origin *const origin = ir->origin;
    const Clock *const clock = ir->clock;
    const ExprList cone = ir_cone(ir, &root, 1, replacements);
    ExprList operands = {0};
    FOR_EACH (Expr, expr, cone)
        expr_map_put(ir->context, replacements, expr, ir_rebuild(ir, expr, replacements, &operands));
    ir->origin = origin;
    ir->clock = clock;
    return expr_map_get(replacements, root);
}
