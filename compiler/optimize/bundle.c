// Walks down the expressions of all voices in step, and makes one array operation of each tuple.
//
// What all voices share stays a scalar. A short array within each voice becomes one array across the voices
// for each of its elements. Values that are not per frame need not match: at worst they are packed singly.
#include "optimize/bundle.h"

#include "ir/build.h"

#include <string.h>

enum { MOST_ELEMENTS = 16, DEEPEST = 4000, BUDGET_PER_EXPR = 24 };

typedef struct Tuple {
    Expr *const *members;
    size_t element; // of those that are arrays
} Tuple;

typedef struct Bundle {
    const Attempt *attempt;
    Tuple tuple;
    Expr *wide;
    struct Bundle *next; // with the same first member
} Bundle;

// The place of one voice's expression or buffer.
typedef struct Seat {
    const Bundle *bundle;
    size_t lane;
} Seat;

Bundler bundler_new(const Live *live, const uint64_t *shapes) {
    Ir *const ir = live->ir;
    return (Bundler){ir, shapes, BUDGET_PER_EXPR * live->exprs.count,
                     .buffers = NEW_ARRAY(ir->context, Seat *, ir->buffers.count)};
}

Attempt *bundler_attempt(Bundler *bundler, size_t width) {
    bundler->attempt = NEW(bundler->ir->context, Attempt);
    bundler->attempt->width = width;
    return bundler->attempt;
}

static Expr *drop(const Bundler *bundler) {
    bundler->attempt->is_dropped = true;
    return ir_constant(bundler->ir, 1);
}

static Expr **new_members(const Bundler *bundler) {
    return NEW_ARRAY(bundler->ir->context, Expr *, bundler->attempt->width);
}

#define EACH_LANE(lane) for (size_t lane = 0; (lane) < bundler->attempt->width; (lane)++)

static bool is_taken(const Seat *seat) {
    return seat && !seat->bundle->attempt->is_dropped;
}

static Seat *new_seat(const Bundler *bundler, const Bundle *bundle, size_t lane) {
    Seat *const seat = NEW(bundler->ir->context, Seat);
    *seat = (Seat){bundle, lane};
    return seat;
}

static Expr *element_of(const Bundler *bundler, Expr *member, size_t element) {
    return ir_lane_at(bundler->ir, member, element);
}

static Expr *packed(const Bundler *bundler, Tuple tuple) {
    Expr **const lanes = new_members(bundler);
    EACH_LANE (k)
        lanes[k] = element_of(bundler, tuple.members[k], tuple.element);
    return ir_pack(bundler->ir, lanes, bundler->attempt->width);
}

// NOLINTBEGIN(misc-no-recursion): no deeper than DEEPEST

static Expr *widen(Bundler *bundler, Tuple tuple);

static Expr *operand_in_order(const Bundler *bundler, const Expr *expr, size_t k) {
    const bool is_swapped = expr->rate == RATE_FRAME && op_info(expr->op)->is_commutative &&
                            bundler->shapes[expr->operands[0]->id] > bundler->shapes[expr->operands[1]->id];
    return expr->operands[is_swapped ? 1 - k : k];
}

static Expr *widen_operand(Bundler *bundler, Tuple tuple, size_t operand, size_t element) {
    Expr **const members = new_members(bundler);
    EACH_LANE (k)
        members[k] = operand_in_order(bundler, tuple.members[k], operand);
    Expr *const wide = widen(bundler, (Tuple){members, element});
    bundler->ir->origin = tuple.members[0]->origin;
    if (tuple.members[0]->clock)
        bundler->ir->clock = tuple.members[0]->clock;
    return wide;
}

static Expr *widen_lanewise(Bundler *bundler, Tuple tuple) {
    const Expr *const first = tuple.members[0];
    Expr *operands[MAX_LANEWISE_OPERANDS] = {0};
    for (size_t k = 0; k < first->count; k++)
        operands[k] = widen_operand(bundler, tuple, k, tuple.element);
    return first->op == OP_SPREAD ? operands[0] : ir_remake(bundler->ir, first, operands);
}

static Expr *widen_sum(Bundler *bundler, Tuple tuple) {
    Expr *terms[MOST_ELEMENTS];
    const size_t count = tuple.members[0]->operands[0]->width;
    for (size_t k = 0; k < count; k++)
        terms[k] = widen_operand(bundler, tuple, 0, k);
    return ir_total(bundler->ir, terms, count);
}

static bool share_operand(const Bundler *bundler, Tuple tuple, size_t operand) {
    EACH_LANE (k)
        if (tuple.members[k]->operands[operand] != tuple.members[0]->operands[operand])
            return false;
    return true;
}

// Each voice at its own place in one table, or at one place in its own short array.
static Expr *widen_lane(Bundler *bundler, Tuple tuple) {
    Expr *const array = tuple.members[0]->operands[0];
    const Expr *const index = tuple.members[0]->operands[1];
    if (share_operand(bundler, tuple, 0) && tuple.members[0]->rate == RATE_FRAME && array->rate < RATE_FRAME)
        return ir_lane(bundler->ir, array, widen_operand(bundler, tuple, 1, 0));
    if (!share_operand(bundler, tuple, 1) || !ir_is_constant(index) || array->width > MOST_ELEMENTS ||
        !(index->as.number >= 0 && index->as.number < array->width))
        return NULL;
    return widen_operand(bundler, tuple, 0, (size_t)index->as.number);
}

// Its next value is widened later: that leads back here.
static Expr *widen_state(Bundler *bundler, Bundle *bundle) {
    EACH_LANE (k) {
        const Seat *const seat = expr_map_get(&bundler->seats, bundle->tuple.members[k]);
        const Expr *const neighbour = bundle->tuple.members[0];
        if (is_taken(seat) && (seat->lane != k || seat->bundle->tuple.members[0] != neighbour))
            return NULL;
        expr_map_put(bundler->ir->context, &bundler->seats, bundle->tuple.members[k],
                     new_seat(bundler, bundle, k));
    }
    const State *const first = bundle->tuple.members[0]->as.state;
    State *const state = ir_state(bundler->ir, first->role, bundler->attempt->width);
    state->origin = first->origin;
    state->is_delicate = first->is_delicate;
    bundler->attempt->states++;
    LIST_PUSH(bundler->ir->context, bundler->open_memories, bundle);
    return state->value;
}

static Buffer *claim_buffers(Bundler *bundler, Bundle *bundle) {
    const Buffer *const first = bundle->tuple.members[0]->as.buffer;
    EACH_LANE (k) {
        const Buffer *const buffer = bundle->tuple.members[k]->as.buffer;
        if (is_taken(bundler->buffers[buffer->index]) || buffer->clock != first->clock)
            return NULL;
        bundler->buffers[buffer->index] = new_seat(bundler, bundle, k);
    }
    Buffer *const wide = ir_buffer(bundler->ir, NULL, bundler->attempt->width);
    wide->origin = first->origin;
    wide->clock = first->clock;
    bundler->attempt->buffers++;
    LIST_PUSH(bundler->ir->context, bundler->open_memories, bundle);
    return wide;
}

static Buffer *wide_buffer(Bundler *bundler, Bundle *bundle) {
    const Seat *const first = bundler->buffers[bundle->tuple.members[0]->as.buffer->index];
    if (!is_taken(first))
        return claim_buffers(bundler, bundle);
    EACH_LANE (k) {
        const Seat *const seat = bundler->buffers[bundle->tuple.members[k]->as.buffer->index];
        if (!seat || seat->bundle != first->bundle || seat->lane != k)
            return NULL;
    }
    return first->bundle->attempt->width == bundler->attempt->width ? first->bundle->wide->as.buffer : NULL;
}

static Expr *widen_tap(Bundler *bundler, Bundle *bundle) {
    Expr *const age = widen_operand(bundler, bundle->tuple, 0, 0);
    Buffer *const buffer = bundle->tuple.members[0]->width == 1 ? wide_buffer(bundler, bundle) : NULL;
    return buffer ? ir_tap(bundler->ir, buffer, age) : NULL;
}

// The variables of the voices' loops are met before any of their bodies.
static Expr *widen_loop(Bundler *bundler, Tuple tuple) {
    const Loop *const like = tuple.members[0]->as.loop;
    Ir *const ir = bundler->ir;
    const Loop *const loop = ir_wide_loop(ir, like, bundler->attempt->width);
    for (size_t v = 0; v < loop->count; v++) {
        Expr **const variables = new_members(bundler);
        EACH_LANE (k)
            variables[k] = tuple.members[k]->as.loop->variables[v];
        Bundle *const bundle = NEW(ir->context, Bundle);
        *bundle = (Bundle){bundler->attempt, {variables, 0}, loop->variables[v], NULL};
        expr_map_put(ir->context, &bundler->bundles, variables[0], bundle);
    }
    Expr **const operands = NEW_ARRAY(ir->context, Expr *, tuple.members[0]->count);
    for (size_t k = 0; k < tuple.members[0]->count; k++)
        operands[k] = widen_operand(bundler, tuple, k, 0);
    return ir_close_loop(ir, loop, operands, operands + loop->count, operands[2 * loop->count]);
}

static Expr *widen_result(Bundler *bundler, Tuple tuple) {
    Expr *const loop = widen_operand(bundler, tuple, 0, 0);
    if (loop->op != OP_LOOP || !share_operand(bundler, tuple, 1))
        return NULL;
    return ir_result(bundler->ir, loop, (size_t)tuple.members[0]->operands[1]->as.number);
}

// NULL if it cannot be done.
static Expr *widen_alike(Bundler *bundler, Bundle *bundle) {
    const Tuple tuple = bundle->tuple;
    const Expr *const first = tuple.members[0];
    if (first->width > MOST_ELEMENTS)
        return NULL;
    if (op_info(first->op)->is_lanewise)
        return widen_lanewise(bundler, tuple);
    switch (first->op) {
    case OP_PACK: return widen_operand(bundler, tuple, tuple.element, 0);
    case OP_SUM: return first->operands[0]->width <= MOST_ELEMENTS ? widen_sum(bundler, tuple) : NULL;
    case OP_LANE: return widen_lane(bundler, tuple);
    case OP_INPUT: return packed(bundler, tuple);
    case OP_STATE: return widen_state(bundler, bundle);
    case OP_TAP: return widen_tap(bundler, bundle);
    case OP_LOOP: return first->rate == RATE_FRAME ? widen_loop(bundler, tuple) : NULL;
    case OP_RESULT: return first->rate == RATE_FRAME ? widen_result(bundler, tuple) : NULL;
    default: return NULL;
    }
}

static bool are_alike(const Expr *a, const Expr *b) {
    return a->op == b->op && a->width == b->width && a->count == b->count && a->clock == b->clock &&
           (a->op != OP_SUM || a->operands[0]->width == b->operands[0]->width);
}

// Where a factor of 1 or the like has simplified some voices' values, both forms are computed.
static Expr *widen_in_two_parts(Bundler *bundler, Tuple tuple, Expr *odd_one) {
    Expr **const usual = new_members(bundler);
    Expr **const odd = new_members(bundler);
    double *const is_usual = NEW_ARRAY(bundler->ir->context, double, bundler->attempt->width);
    EACH_LANE (k) {
        is_usual[k] = are_alike(tuple.members[k], tuple.members[0]);
        usual[k] = tuple.members[is_usual[k] != 0 ? k : 0];
        odd[k] = is_usual[k] != 0 ? odd_one : tuple.members[k];
    }
    Expr *const first = widen(bundler, (Tuple){usual, tuple.element});
    Expr *const second = widen(bundler, (Tuple){odd, tuple.element});
    return ir_select(bundler->ir, ir_table(bundler->ir, is_usual, bundler->attempt->width), first, second);
}

static void count_operation(Attempt *attempt, const Expr *expr) {
    const bool is_scaling = (expr->op == OP_MUL && expr->operands[0]->rate < RATE_FRAME) ||
                            (expr->op == OP_DIV && expr->operands[1]->rate < RATE_FRAME);
    const bool is_sum = expr->op == OP_ADD || expr->op == OP_SUB || expr->op == OP_NEG;
    attempt->is_nonlinear |= op_info(expr->op)->is_lanewise && !is_scaling && !is_sum;
    attempt->operations++;
}

static void seat_members(Bundler *bundler, const Bundle *bundle) {
    const Expr *const first = bundle->tuple.members[0];
    if (first->width > 1 || first->open_loops || first->op == OP_LOOP || first->op == OP_STATE)
        return;
    EACH_LANE (k)
        if (!is_taken(expr_map_get(&bundler->seats, bundle->tuple.members[k])))
            expr_map_put(bundler->ir->context, &bundler->seats, bundle->tuple.members[k],
                         new_seat(bundler, bundle, k));
}

static Expr *widen_anew(Bundler *bundler, Bundle *bundle) {
    const Tuple tuple = bundle->tuple;
    Expr *odd_one = NULL;
    bool is_per_frame = false;
    EACH_LANE (k) {
        odd_one = odd_one || are_alike(tuple.members[k], tuple.members[0]) ? odd_one : tuple.members[k];
        is_per_frame |= tuple.members[k]->rate == RATE_FRAME;
    }
    const bool may_go_on = bundler->depth < DEEPEST && bundler->budget > bundler->attempt->width;
    bundler->budget -= may_go_on ? bundler->attempt->width : 0;
    if (may_go_on && odd_one && !is_per_frame)
        return widen_in_two_parts(bundler, tuple, odd_one);
    bundle->wide = may_go_on && !odd_one ? widen_alike(bundler, bundle) : NULL;
    if (!bundle->wide)
        return is_per_frame ? drop(bundler) : packed(bundler, tuple);
    if (is_per_frame) {
        count_operation(bundler->attempt, tuple.members[0]);
        seat_members(bundler, bundle);
    }
    return bundle->wide;
}

static const Bundle *known_bundle(const Bundler *bundler, Tuple tuple) {
    const size_t width = bundler->attempt->width;
    for (const Bundle *known = expr_map_get(&bundler->bundles, tuple.members[0]); known; known = known->next)
        if (!known->attempt->is_dropped && known->attempt->width == width &&
            known->tuple.element == tuple.element &&
            memcmp(known->tuple.members, tuple.members, width * sizeof(Expr *)) == 0)
            return known;
    return NULL;
}

static Expr *widen_once(Bundler *bundler, Tuple tuple) {
    const Bundle *const known = known_bundle(bundler, tuple);
    if (known) {
        bundler->attempt->extends_earlier |=
            known->attempt != bundler->attempt && known->wide->rate == RATE_FRAME;
        return known->wide;
    }
    Ir *const ir = bundler->ir;
    Bundle *const bundle = NEW(ir->context, Bundle);
    *bundle = (Bundle){bundler->attempt, tuple, NULL, NULL};
    ir->origin = tuple.members[0]->origin;
    ir->clock = tuple.members[0]->clock ? tuple.members[0]->clock : ir->clock;
    bundler->depth++;
    bundle->wide = widen_anew(bundler, bundle);
    bundler->depth--;
    bundle->next = expr_map_get(&bundler->bundles, tuple.members[0]);
    expr_map_put(ir->context, &bundler->bundles, tuple.members[0], bundle);
    return bundle->wide;
}

static Expr *widen(Bundler *bundler, Tuple tuple) {
    bool is_shared = true;
    bool are_scalars = true;
    bool are_given = true;
    EACH_LANE (k) {
        const Expr *const member = tuple.members[k];
        is_shared &= member == tuple.members[0];
        are_scalars &= member->width == 1;
        are_given &= member->count == 0 && member->rate < RATE_FRAME;
    }
    tuple.element = are_scalars ? 0 : tuple.element;
    if (bundler->attempt->is_dropped)
        return drop(bundler);
    if (is_shared)
        return element_of(bundler, tuple.members[0], tuple.element);
    return are_given ? packed(bundler, tuple) : widen_once(bundler, tuple);
}

// NOLINTEND(misc-no-recursion)

typedef Expr *Property(const Expr *memory);

static Expr *feed_of(const Expr *memory) {
    return memory->op == OP_STATE ? memory->as.state->next : memory->as.buffer->input;
}

static Expr *initial_of(const Expr *memory) {
    return memory->op == OP_STATE ? memory->as.state->initial : memory->as.buffer->initial;
}

static Expr *longest_of(const Expr *memory) {
    return memory->as.buffer->longest;
}

static Expr *widen_property(Bundler *bundler, const Bundle *memory, Property *property) {
    Expr **const members = new_members(bundler);
    EACH_LANE (k)
        members[k] = property(memory->tuple.members[k]);
    return widen(bundler, (Tuple){members, memory->tuple.element});
}

static void close_memory(Bundler *bundler, const Bundle *memory) {
    Expr *const feed = widen_property(bundler, memory, feed_of);
    Expr *const initial = widen_property(bundler, memory, initial_of);
    if (memory->wide->op == OP_STATE) {
        memory->wide->as.state->next = ir_spread(bundler->ir, feed, bundler->attempt->width);
        memory->wide->as.state->initial = initial;
    } else if (memory->wide->op == OP_TAP) {
        memory->wide->as.buffer->input = feed;
        memory->wide->as.buffer->initial = initial;
        memory->wide->as.buffer->longest = widen_property(bundler, memory, longest_of);
    }
}

Expr *bundle(Bundler *bundler, Expr *const *members) {
    Expr **const copy = new_members(bundler);
    memcpy(copy, members, bundler->attempt->width * sizeof(Expr *));
    Expr *const wide = widen(bundler, (Tuple){copy, 0});
    FOR_EACH (Bundle, memory, bundler->open_memories)
        if (!bundler->attempt->is_dropped)
            close_memory(bundler, memory);
    bundler->open_memories.count = 0;
    bundler->ir->clock = bundler->ir->clocks.items[0];
    return wide;
}

Expr *bundler_lane_of(const Bundler *bundler, const Expr *member) {
    const Seat *const seat = expr_map_get(&bundler->seats, member);
    return is_taken(seat) && member->width == 1 ? element_of(bundler, seat->bundle->wide, seat->lane) : NULL;
}
