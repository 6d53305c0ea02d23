// Algebra that is applied as each final expression is made. None of it changes a value by more than rounding.
#include "ir/build.h"
#include "ir/node.h"

#include <math.h>

// Inside a loop, what uses its variables changes faster than anything outside.
static unsigned pace(const Expr *expr) {
    return (unsigned)expr->open_loops << 2 | expr->rate;
}

// Whether a factor can be worked out less often, or for fewer lanes, than what it multiplies.
static bool is_slower(const Expr *factor, const Expr *expr) {
    if (ir_is_constant(factor))
        return !ir_is_constant(expr);
    return pace(factor) < pace(expr) && factor->width <= expr->width;
}

static Expr *simplify_add(Ir *ir, Expr *x, Expr *y) {
    if (ir_is(x, 0))
        return y;
    if (ir_is(y, 0))
        return x;
    if (y->op == OP_NEG)
        return ir_sub(ir, x, y->operands[0]);
    return x->op == OP_NEG ? ir_sub(ir, y, x->operands[0]) : NULL;
}

static Expr *simplify_sub(Ir *ir, Expr *x, Expr *y) {
    if (ir_is(y, 0))
        return x;
    if (ir_is(x, 0))
        return ir_neg(ir, y);
    if (x == y)
        return ir_constant(ir, 0);
    return y->op == OP_NEG ? ir_add(ir, x, y->operands[0]) : NULL;
}

// `factor` is the slower operand, if either is. Slow factors gather, so a signal is multiplied only once.
static Expr *simplify_mul(Ir *ir, Expr *factor, Expr *x) {
    if (ir_is(factor, 0))
        return factor;
    if (ir_is(factor, 1))
        return x;
    if (ir_is(factor, -1))
        return ir_neg(ir, x);
    if (!is_slower(factor, x))
        return NULL;
    if (x->op == OP_NEG)
        return ir_mul(ir, ir_neg(ir, factor), x->operands[0]);
    if (x->op == OP_MUL && is_slower(x->operands[0], x->operands[1]) && is_slower(factor, x->operands[1]))
        return ir_mul(ir, ir_mul(ir, factor, x->operands[0]), x->operands[1]);
    return NULL;
}

static bool is_power_of_two(const Expr *expr) {
    int exponent = 0;
    return ir_is_constant(expr) && fabs(frexp(expr->as.number, &exponent)) == 0.5 &&
           isnormal(expr->as.number);
}

// Other divisions stay: a reciprocal would be off by a rounding, which `floor` turns into a whole step.
static Expr *simplify_div(Ir *ir, Expr *x, Expr *y) {
    if (ir_is(x, 0))
        return x;
    return is_power_of_two(y) ? ir_scale(ir, 1 / y->as.number, x) : NULL;
}

static Expr *simplify_neg(Ir *ir, Expr *x) {
    if (x->op == OP_NEG)
        return x->operands[0];
    if (x->op == OP_MUL && is_slower(x->operands[0], x->operands[1]))
        return ir_mul(ir, ir_neg(ir, x->operands[0]), x->operands[1]);
    return NULL;
}

static Expr *simplify_pow(Ir *ir, Expr *x, Expr *y) {
    if (ir_is(y, 0))
        return ir_constant(ir, 1);
    if (ir_is(y, 1))
        return x;
    if (ir_is_constant(y) && y->as.number > 1 && y->as.number <= 4 && fmod(y->as.number, 0.5) == 0)
        return ir_mul(ir, x, ir_binary(ir, OP_POW, x, ir_offset(ir, y, -1)));
    if (ir_is(y, -1))
        return ir_reciprocal(ir, x);
    return ir_is(y, 0.5) ? ir_unary(ir, OP_SQRT, x) : NULL;
}

static Expr *simplify_select(Expr *condition, Expr *chosen, Expr *otherwise) {
    if (ir_is_constant(condition))
        return condition->as.number != 0 ? chosen : otherwise;
    return chosen == otherwise ? chosen : NULL;
}

static Expr *simplify_lanewise(Ir *ir, Op op, Expr *const *operands) {
    Expr *const x = operands[0];
    switch (op) {
    case OP_ADD: return simplify_add(ir, x, operands[1]);
    case OP_SUB: return simplify_sub(ir, x, operands[1]);
    case OP_MUL: return simplify_mul(ir, x, operands[1]);
    case OP_DIV: return simplify_div(ir, x, operands[1]);
    case OP_NEG: return simplify_neg(ir, x);
    case OP_POW: return simplify_pow(ir, x, operands[1]);
    case OP_MIN:
    case OP_MAX: return x == operands[1] ? x : NULL;
    case OP_LESS: return x == operands[1] ? ir_constant(ir, 0) : NULL;
    case OP_ABS:
    case OP_FLOOR: return x->op == op ? x : NULL;
    case OP_SELECT: return simplify_select(x, operands[1], operands[2]);
    default: return NULL;
    }
}

static Expr *simplify_pack(Ir *ir, const Shape *shape) {
    bool is_uniform = true;
    bool is_constant = true;
    for (size_t k = 0; k < shape->count; k++) {
        is_uniform &= shape->operands[k] == shape->operands[0];
        is_constant &= ir_is_constant(shape->operands[k]);
    }
    if (is_uniform)
        return shape->operands[0];
    if (!is_constant)
        return NULL;
    double *const values = NEW_ARRAY(ir->context, double, shape->count);
    for (size_t k = 0; k < shape->count; k++)
        values[k] = shape->operands[k]->as.number;
    return ir_table(ir, values, shape->count);
}

static Expr *simplify_lane(Ir *ir, Expr *array, const Expr *index) {
    if (array->width == 1)
        return array;
    if (array->op == OP_SPREAD)
        return array->operands[0];
    if (!ir_is_constant(index))
        return NULL;
    const size_t lane = (size_t)fmin(fmax(index->as.number, 0), array->width - 1);
    if (array->op == OP_PACK)
        return array->operands[lane];
    return array->op == OP_TABLE ? ir_constant(ir, array->as.table[lane]) : NULL;
}

// A scalar factor is applied once to the sum, not to every lane.
static Expr *simplify_sum(Ir *ir, Expr *array) {
    for (size_t k = 0; array->op == OP_MUL && k < 2; k++)
        if (array->operands[k]->width == 1)
            return ir_mul(ir, array->operands[k], ir_sum(ir, array->operands[1 - k], array->width));
    return NULL;
}

static Expr *simplify_scatter(const Shape *shape) {
    for (size_t k = 1; k < shape->count; k++)
        if (!ir_is(shape->operands[k], 0))
            return NULL;
    return shape->operands[0];
}

static bool is_held_from_slower(const Expr *expr) {
    return expr->op == OP_HOLD && expr->operands[0]->clock->parent == expr->as.clock;
}

// What is computed from one slower region's held signals alone is computed in that region, and held in turn.
static Expr *compute_before_hold(Ir *ir, const Shape *shape) {
    Expr *inner[MAX_LANEWISE_OPERANDS];
    const Clock *slow = NULL;
    for (size_t k = 0; k < shape->count; k++) {
        inner[k] = shape->operands[k];
        if (inner[k]->rate <= RATE_START && !inner[k]->open_loops)
            continue;
        if (!is_held_from_slower(inner[k]) || (slow && slow != inner[k]->operands[0]->clock))
            return NULL;
        inner[k] = inner[k]->operands[0];
        slow = inner[k]->clock;
    }
    if (!slow)
        return NULL;
    Expr *const value = ir_remake(ir, &(Expr){.op = shape->op, .count = (uint32_t)shape->count}, inner);
    return ir_remake(ir, &(Expr){.op = OP_HOLD, .as.clock = slow->parent}, &value);
}

// Slower operands go first, where simplify_mul looks for them; otherwise the older one does.
static bool is_misordered(const Expr *x, const Expr *y) {
    return is_slower(y, x) || (!is_slower(x, y) && y->id < x->id);
}

Expr *node_simplify(Ir *ir, const Shape *shape) {
    Expr *const *const operands = shape->operands;
    if (op_info(shape->op)->is_commutative && is_misordered(operands[0], operands[1]))
        return ir_binary(ir, shape->op, operands[1], operands[0]);
    switch (shape->op) {
    case OP_SRATE: return ir->fixed_rate > 0 ? ir_constant(ir, ir->fixed_rate) : NULL;
    case OP_VARIES: return ir_constant(ir, operands[0]->rate > RATE_START);
    case OP_PACK: return simplify_pack(ir, shape);
    case OP_LANE: return simplify_lane(ir, operands[0], operands[1]);
    case OP_SUM: return simplify_sum(ir, operands[0]);
    case OP_SHIFT: return shape->as.shift == 0 ? operands[0] : NULL;
    case OP_SCATTER: return simplify_scatter(shape);
    case OP_HOLD: return !operands[0]->clock || operands[0]->clock == shape->as.clock ? operands[0] : NULL;
    default: break;
    }
    if (!op_info(shape->op)->is_lanewise)
        return NULL;
    Expr *const simpler = simplify_lanewise(ir, shape->op, operands);
    return simpler ? simpler : compute_before_hold(ir, shape);
}
