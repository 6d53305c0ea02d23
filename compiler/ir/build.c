// The constructors of expressions and memories.
#include "ir/build.h"

#include "ir/node.h"

#include <assert.h>
#include <string.h>

static Expr *fold_constants(Ir *ir, const Shape *shape) {
    if (!op_info(shape->op)->is_lanewise || shape->width > 1)
        return NULL;
    double numbers[MAX_LANEWISE_OPERANDS] = {0};
    for (size_t k = 0; k < shape->count; k++) {
        if (!ir_is_constant(shape->operands[k]))
            return NULL;
        numbers[k] = shape->operands[k]->as.number;
    }
    return ir_constant(ir, op_apply(shape->op, numbers));
}

static Expr *make(Ir *ir, Shape shape) {
    Expr *expr = fold_constants(ir, &shape);
    if (!expr)
        expr = ir->is_drafting ? node_draft(ir, &shape) : node_simplify(ir, &shape);
    return expr ? expr : node_final(ir, &shape);
}

static Expr *leaf(Ir *ir, Op op, size_t width, Payload as) {
    return node_final(ir, &(Shape){.op = op, .width = width, .as = as});
}

static Expr *lanewise(Ir *ir, Op op, Expr *const *operands, size_t count) {
    size_t width = 1;
    for (size_t k = 0; k < count; k++) {
        assert(width == 1 || operands[k]->width == 1 || operands[k]->width == width);
        if (operands[k]->width > 1)
            width = operands[k]->width;
    }
    return make(ir, (Shape){.op = op, .width = width, .operands = operands, .count = count});
}

Expr *ir_constant(Ir *ir, double number) {
    return leaf(ir, OP_CONSTANT, 1, (Payload){.number = number == 0 ? 0 : number}); // one zero, not two
}

bool ir_is_constant(const Expr *expr) {
    return expr->op == OP_CONSTANT;
}

bool ir_is(const Expr *expr, double number) {
    return ir_is_constant(expr) && expr->as.number == number;
}

Expr *ir_srate(Ir *ir) {
    double factor = 1;
    double divisor = 1;
    for (const Clock *clock = ir->clock; clock; clock = clock->parent) {
        factor *= (double)clock->factor;
        divisor *= (double)clock->divisor;
    }
    Expr *const own = make(ir, (Shape){.op = OP_SRATE, .width = 1});
    return factor == divisor ? own : ir_div(ir, ir_scale(ir, factor, own), ir_constant(ir, divisor));
}

Expr *ir_input(Ir *ir, size_t channel) {
    if (channel >= ir->input_count)
        ir->input_count = channel + 1;
    return leaf(ir, OP_INPUT, 1, (Payload){.index = channel});
}

Expr *ir_param(Ir *ir, const Param *description) {
    Param *const param = NEW(ir->context, Param);
    *param = *description;
    param->index = ir->params.count;
    if (!param->origin)
        param->origin = ir->origin;
    LIST_PUSH(ir->context, ir->params, param);
    return leaf(ir, OP_PARAM, 1, (Payload){.param = param});
}

Expr *ir_note_input(Ir *ir, ParamKind kind, size_t number, double initial) {
    Param *const param = NEW(ir->context, Param);
    *param = (Param){.index = ir->notes.count,
                     .kind = kind,
                     .number = number,
                     .name = "note",
                     .initial = initial,
                     .cc = -1,
                     .origin = ir->origin};
    LIST_PUSH(ir->context, ir->notes, param);
    return leaf(ir, OP_PARAM, 1, (Payload){.param = param});
}

Expr *ir_symbol(Ir *ir) {
    return leaf(ir, OP_SYMBOL, 1, (Payload){.index = ir->exprs.count});
}

Expr *ir_unary(Ir *ir, Op op, Expr *x) {
    return lanewise(ir, op, &x, 1);
}

Expr *ir_binary(Ir *ir, Op op, Expr *x, Expr *y) {
    return lanewise(ir, op, (Expr *[]){x, y}, 2);
}

Expr *ir_add(Ir *ir, Expr *x, Expr *y) {
    return ir_binary(ir, OP_ADD, x, y);
}

Expr *ir_sub(Ir *ir, Expr *x, Expr *y) {
    return ir_binary(ir, OP_SUB, x, y);
}

Expr *ir_mul(Ir *ir, Expr *x, Expr *y) {
    return ir_binary(ir, OP_MUL, x, y);
}

Expr *ir_div(Ir *ir, Expr *x, Expr *y) {
    return ir_binary(ir, OP_DIV, x, y);
}

Expr *ir_neg(Ir *ir, Expr *x) {
    return ir_unary(ir, OP_NEG, x);
}

Expr *ir_scale(Ir *ir, double factor, Expr *x) {
    return ir_mul(ir, ir_constant(ir, factor), x);
}

Expr *ir_offset(Ir *ir, Expr *x, double term) {
    return term < 0 ? ir_sub(ir, x, ir_constant(ir, -term)) : ir_add(ir, x, ir_constant(ir, term));
}

Expr *ir_reciprocal(Ir *ir, Expr *x) {
    return ir_div(ir, ir_constant(ir, 1), x);
}

Expr *ir_less(Ir *ir, Expr *x, Expr *y) {
    return ir_binary(ir, OP_LESS, x, y);
}

Expr *ir_select(Ir *ir, Expr *condition, Expr *chosen, Expr *otherwise) {
    return lanewise(ir, OP_SELECT, (Expr *[]){condition, chosen, otherwise}, 3);
}

Expr *ir_clamp(Ir *ir, Expr *x, Expr *low, Expr *high) {
    return ir_binary(ir, OP_MIN, ir_binary(ir, OP_MAX, x, low), high);
}

Expr *ir_total(Ir *ir, Expr *const *terms, size_t count) {
    if (count <= 1)
        return count ? terms[0] : ir_constant(ir, 0);
    Expr *const first_half = ir_total(ir, terms, count / 2);
    return ir_add(ir, first_half, ir_total(ir, terms + count / 2, count - count / 2));
}

Expr *ir_wire(Ir *ir) {
    return node_draft(ir, &(Shape){.op = OP_WIRE, .width = 1});
}

void ir_connect(Ir *ir, Expr *source, Expr *wire) {
    assert(wire->op == OP_WIRE && source->width == 1);
    if ((wire->count & (wire->count - 1)) == 0) { // full: its room is always a power of two
        Expr **const grown = NEW_ARRAY(ir->context, Expr *, wire->count ? 2 * (size_t)wire->count : 1);
        memcpy(grown, wire->operands, wire->count * sizeof(Expr *));
        wire->operands = grown;
    }
    wire->operands[wire->count++] = source;
}

Expr *ir_port_variable(Ir *ir, void *owner) {
    return node_draft(ir, &(Shape){.op = OP_PORT, .width = 1, .as.owner = owner});
}

Expr *ir_varies(Ir *ir, Expr *x) {
    if (ir_is_constant(x))
        return ir_constant(ir, 0);
    return make(ir, (Shape){.op = OP_VARIES, .width = 1, .operands = &x, .count = 1});
}

State *ir_state(Ir *ir, const char *role, size_t width) {
    State *const state = NEW(ir->context, State);
    *state = (State){.index = ir->states.count, .role = role, .clock = ir->clock, .origin = ir->origin};
    state->value = state->next = leaf(ir, OP_STATE, width, (Payload){.state = state});
    state->initial = ir_constant(ir, 0);
    LIST_PUSH(ir->context, ir->states, state);
    return state;
}

Expr *ir_previous(Ir *ir, const char *role, Expr *x) {
    State *const state = ir_state(ir, role, x->width);
    state->next = x;
    return state->value;
}

Buffer *ir_buffer(Ir *ir, Expr *longest, size_t width) {
    Buffer *const buffer = NEW(ir->context, Buffer);
    Expr *const zero = ir_constant(ir, 0);
    *buffer = (Buffer){.index = ir->buffers.count,
                       .width = width,
                       .input = zero,
                       .longest = longest,
                       .initial = zero,
                       .clock = ir->clock,
                       .origin = ir->origin};
    LIST_PUSH(ir->context, ir->buffers, buffer);
    return buffer;
}

Expr *ir_tap(Ir *ir, Buffer *buffer, Expr *age) {
    return make(ir, (Shape){OP_TAP, buffer->width, &age, 1, {.buffer = buffer}});
}

Expr *ir_window(Ir *ir, Buffer *buffer, Expr *age, size_t width) {
    assert(buffer->width == 1);
    return make(ir, (Shape){width == 1 ? OP_TAP : OP_WINDOW, width, &age, 1, {.buffer = buffer}});
}

Expr *ir_table(Ir *ir, const double *values, size_t width) {
    size_t equal = 1;
    while (equal < width && values[equal] == values[0])
        equal++;
    if (equal == width && !(ir->is_drafting && width > 1))
        return ir_constant(ir, values[0]);
    double *const copy = NEW_ARRAY(ir->context, double, width);
    memcpy(copy, values, width * sizeof *copy);
    return leaf(ir, OP_TABLE, width, (Payload){.table = copy});
}

Expr *ir_index(Ir *ir, size_t width) {
    return width == 1 ? ir_constant(ir, 0) : leaf(ir, OP_INDEX, width, (Payload){0});
}

Expr *ir_spread(Ir *ir, Expr *x, size_t width) {
    return x->width == width ? x
                             : make(ir, (Shape){.op = OP_SPREAD, .width = width, .operands = &x, .count = 1});
}

Expr *ir_pack(Ir *ir, Expr *const *lanes, size_t width) {
    return width == 1 ? lanes[0]
                      : make(ir, (Shape){.op = OP_PACK, .width = width, .operands = lanes, .count = width});
}

Expr *ir_sum(Ir *ir, Expr *x, size_t width) {
    if (x->width == 1)
        return ir_scale(ir, (double)width, x);
    return make(ir, (Shape){.op = OP_SUM, .width = 1, .operands = &x, .count = 1});
}

Expr *ir_lane(Ir *ir, Expr *array, Expr *index) {
    if (array->width == 1)
        return array;
    return make(
        ir, (Shape){.op = OP_LANE, .width = index->width, .operands = (Expr *[]){array, index}, .count = 2});
}

Expr *ir_lane_at(Ir *ir, Expr *array, size_t lane) {
    return ir_lane(ir, array, ir_constant(ir, (double)lane));
}

Expr *ir_shift(Ir *ir, Expr *array, ptrdiff_t shift) {
    if (shift >= (ptrdiff_t)array->width || -shift >= (ptrdiff_t)array->width)
        return ir_constant(ir, 0);
    return make(ir, (Shape){OP_SHIFT, array->width, &array, 1, {.shift = shift}});
}

static Payload lane_table(Ir *ir, const size_t *lanes, size_t count) {
    double *const table = NEW_ARRAY(ir->context, double, count);
    for (size_t k = 0; k < count; k++)
        table[k] = (double)lanes[k];
    return (Payload){.table = table};
}

Expr *ir_gather(Ir *ir, Expr *array, const size_t *lanes, size_t width) {
    if (width == 1 || array->width == 1)
        return ir_lane_at(ir, array, lanes[0]);
    return make(ir, (Shape){OP_GATHER, width, &array, 1, lane_table(ir, lanes, width)});
}

Expr *ir_scatter(Ir *ir, Expr *array, const size_t *lanes, Expr *const *terms, size_t count) {
    if (array->width == 1 || count == 0)
        return ir_add(ir, array, ir_total(ir, terms, count));
    Expr **const operands = NEW_ARRAY(ir->context, Expr *, count + 1);
    operands[0] = array;
    memcpy(operands + 1, terms, count * sizeof(Expr *));
    return make(ir, (Shape){OP_SCATTER, array->width, operands, count + 1, lane_table(ir, lanes, count)});
}

Loop *ir_loop(Ir *ir, const char *purpose, size_t count, size_t limit, unsigned depth) {
    return ir_wide_loop(ir, &(Loop){.purpose = purpose, .count = count, .limit = limit, .depth = depth}, 1);
}

Loop *ir_wide_loop(Ir *ir, const Loop *like, size_t width) {
    Loop *const loop = NEW(ir->context, Loop);
    *loop = (Loop){like->purpose, like->count, like->limit, like->depth,
                   .variables = NEW_ARRAY(ir->context, Expr *, like->count)};
    for (size_t k = 0; k < loop->count; k++) {
        Expr *const index = ir_constant(ir, (double)k);
        loop->variables[k] = node_final(ir, &(Shape){OP_VARIABLE, width, &index, 1, {.loop = loop}});
    }
    return loop;
}

Expr *ir_close_loop(Ir *ir, const Loop *loop, Expr *const *starts, Expr *const *nexts, Expr *done) {
    Expr **const operands = NEW_ARRAY(ir->context, Expr *, 2 * loop->count + 1);
    memcpy(operands, starts, loop->count * sizeof(Expr *));
    memcpy(operands + loop->count, nexts, loop->count * sizeof(Expr *));
    operands[2 * loop->count] = done;
    return make(ir,
                (Shape){OP_LOOP, loop->variables[0]->width, operands, 2 * loop->count + 1, {.loop = loop}});
}

Expr *ir_result(Ir *ir, Expr *closed_loop, size_t variable) {
    Expr *const operands[] = {closed_loop, ir_constant(ir, (double)variable)};
    return make(ir, (Shape){.op = OP_RESULT, .width = closed_loop->width, .operands = operands, .count = 2});
}

Expr *ir_scan(Ir *ir, State *state, Expr *factor, Expr *term) {
    return make(ir, (Shape){OP_SCAN, 1, (Expr *[]){factor, term}, 2, {.state = state}});
}

Expr *ir_fold(Ir *ir, const struct Fold *fold, Expr *const *operands, size_t count) {
    return make(ir, (Shape){OP_FOLD, 1, operands, count, {.fold = fold}});
}

Clock *ir_clock(Ir *ir, size_t factor, size_t divisor) {
    Clock *const clock = NEW(ir->context, Clock);
    *clock = (Clock){ir->clocks.count, ir->clock, factor, divisor, ir->origin};
    LIST_PUSH(ir->context, ir->clocks, clock);
    return clock;
}

Expr *ir_phase(Ir *ir) {
    return leaf(ir, OP_PHASE, 1, (Payload){.clock = ir->clock});
}

Expr *ir_hold(Ir *ir, Expr *x) {
    return make(ir, (Shape){OP_HOLD, x->width, &x, 1, {.clock = ir->clock}});
}

void ir_require(Ir *ir, Expr *holds, Expr *shown, const char *message) {
    if (!ir_is_constant(holds) || ir_is(holds, 0))
        LIST_PUSH(ir->context, ir->requirements, ((Requirement){holds, message, shown, ir->origin}));
}

// An array operand may have simplified to a scalar, which the operations that move lanes cannot take.
static Expr *remake_array_operation(Ir *ir, const Expr *like, Expr *const *operands) {
    const size_t width = like->operands[0]->width;
    if (like->op == OP_SUM)
        return ir_sum(ir, operands[0], width);
    if (like->op != OP_SCATTER && ir_is(operands[0], 0))
        return operands[0];
    Expr **const copy = NEW_ARRAY(ir->context, Expr *, like->count);
    memcpy(copy, operands, like->count * sizeof(Expr *));
    copy[0] = ir_spread(ir, operands[0], width);
    return make(ir, (Shape){like->op, like->width, copy, like->count, like->as});
}

Expr *ir_remake(Ir *ir, const Expr *like, Expr *const *operands) {
    switch (like->op) {
    case OP_WIRE: return ir_total(ir, operands, like->count);
    case OP_SPREAD: return ir_spread(ir, operands[0], like->width);
    case OP_SUM:
    case OP_SHIFT:
    case OP_GATHER:
    case OP_SCATTER: return remake_array_operation(ir, like, operands);
    case OP_HOLD: return make(ir, (Shape){OP_HOLD, operands[0]->width, operands, 1, like->as});
    default:
        if (op_info(like->op)->is_lanewise)
            return lanewise(ir, like->op, operands, like->count);
        return make(ir, (Shape){like->op, like->width, operands, like->count, like->as});
    }
}
