// Writes operations as C expressions, for scalars and for vectors.
#include "emit/expression.h"

#include "emit/helpers.h"
#include "emit/padding.h"
#include "emit/storage.h"
#include "ir/build.h"

#include <stdlib.h>

Term atom(const char *text) {
    return (Term){.text = text, .precedence = text[0] == '-' ? PRECEDENCE_UNARY : PRECEDENCE_ATOM};
}

bool is_vector(const Writer *writer, const Expr *expr) {
    return writer->mode == MODE_LANES ? expr->width > 1
                                      : writer->mode == MODE_FRAMES && expr->rate == RATE_FRAME;
}

const char *type_of(const Writer *writer, const Expr *expr) {
    return is_vector(writer, expr) ? "$_lanes" : "@";
}

const char *element_at(Writer *writer, const char *address) {
    return FORMAT(writer, writer->mode == MODE_LANES ? "AT(%s + k)" : "%s[k]", address);
}

const char *state_place(Writer *writer, const State *state) {
    if (writer->state_locals[state->index])
        return writer->state_locals[state->index];
    const char *const home = home_of(writer, state->value);
    return state->value->width > 1 ? element_at(writer, home) : home;
}

const char *field_of(Writer *writer, const Expr *expr) {
    Symbol *const symbol = symbol_of(writer, expr);
    if (expr->op == OP_STATE && !symbol->copy)
        symbol->copy =
            add_field(writer, SECTION_DERIVED, FIELD_REAL, fresh_name(writer, expr->origin, "held"), 0);
    return expr->op == OP_STATE ? symbol->copy : home_of(writer, expr);
}

// The index in its ring of the frame of the given age.
static const char *ring_index(Writer *writer, const Buffer *buffer, const char *position, const Expr *age,
                              size_t further) {
    const size_t mask = writer->plan->rings[buffer->index].size - 1;
    if (ir_is_constant(age))
        return FORMAT(writer, "(%s - %.0fu) & %zu", position, age->as.number + (double)further, mask);
    const char *const rest = further ? FORMAT(writer, " - %zuu", further) : "";
    return FORMAT(writer, "(%s - (int)(%s)%s) & %zu", position, read_value(writer, age).text, rest, mask);
}

const char *address_of(Writer *writer, const Expr *array) {
    while (array->op == OP_HOLD)
        array = array->operands[0];
    if (array->op != OP_WINDOW)
        return home_of(writer, array);
    const Buffer *const buffer = array->as.buffer;
    return FORMAT(
        writer, "(%s + (%s))", ring_home(writer, buffer)->frames,
        ring_index(writer, buffer, position_of(writer, buffer->clock), array->operands[0], array->width - 1));
}

static Term read_array(Writer *writer, const Expr *array) {
    if (array->op == OP_STATE)
        return atom(state_place(writer, array->as.state));
    if (array->open_loops || (value_of(writer->plan, array)->run == writer->run && !is_addressable(array)))
        return symbol_of(writer, array)->local;
    return atom(element_at(writer, address_of(writer, array)));
}

static Term read_scalar(Writer *writer, const Expr *expr) {
    const Value *const value = value_of(writer->plan, expr);
    if (symbol_of(writer, expr)->argument)
        return atom(symbol_of(writer, expr)->argument);
    if (expr->open_loops || expr->op == OP_SYMBOL)
        return symbol_of(writer, expr)->local;
    if (expr->rate == RATE_FRAME && (value->stage != writer->stage || !value->stage))
        return atom(
            FORMAT(writer, writer->mode == MODE_FRAMES ? "AT(%s + n)" : "%s[n]", chunk_array(writer, expr)));
    if (value->is_field)
        return atom(field_of(writer, expr));
    if (expr->op == OP_STATE && !value->is_named)
        return atom(state_place(writer, expr->as.state));
    return symbol_of(writer, expr)->local;
}

Term read_value(Writer *writer, const Expr *expr) {
    switch (expr->op) {
    case OP_CONSTANT: return atom(literal(writer, expr->as.number));
    case OP_SRATE: return atom("self->control.rate");
    case OP_PARAM: return atom(FORMAT(writer, "self->control.values[%zu]", slot_of(writer, expr->as.param)));
    default: return expr->width > 1 ? read_array(writer, expr) : read_scalar(writer, expr);
    }
}

const char *read_as_vector(Writer *writer, const Expr *expr) {
    const char *const text = read_value(writer, expr).text;
    if (is_vector(writer, expr) || writer->mode == MODE_SCALAR || writer->mode == MODE_ELEMENTS)
        return text;
    return FORMAT(writer, "%s(%s)", helper(writer, HELPER_SPREAD), text);
}

const char *read_within(Writer *writer, const Expr *expr, size_t width) {
    const char *const text = read_as_vector(writer, expr);
    if (writer->mode != MODE_LANES || width == padded(width) || padding_of(writer, expr) == PADDING_ZERO)
        return text;
    return FORMAT(writer, "%s(%zu - k, %s)", helper(writer, HELPER_FIRST), width, text);
}

static const char *enclosed(const Writer *writer, Term term, Precedence least) {
    return term.precedence >= least ? term.text : FORMAT(writer, "(%s)", term.text);
}

const char *read_test(Writer *writer, const Expr *expr) {
    const Term term = read_value(writer, expr);
    return term.test ? term.test : FORMAT(writer, "%s != 0.0`", term.text);
}

// C groups from the left, so only a right operand of the same precedence needs parentheses to keep its order.
static Term infix(Writer *writer, const Expr *expr, const char *sign, Precedence precedence) {
    const char *const left = enclosed(writer, read_value(writer, expr->operands[0]), precedence);
    const char *const right = enclosed(writer, read_value(writer, expr->operands[1]), precedence + 1);
    return (Term){.text = FORMAT(writer, "%s %s %s", left, sign, right), .precedence = precedence};
}

static Term choice(Writer *writer, bool is_by_lane, const char *test, const char *chosen,
                   const char *otherwise) {
    if (!is_by_lane)
        return atom(FORMAT(writer, "(%s ? %s : %s)", test, chosen, otherwise));
    helper(writer, HELPER_PICK);
    return atom(FORMAT(writer, "PICK(%s, %s, %s)", test, chosen, otherwise));
}

// An operand in the form of its user's result.
static const char *read_like(Writer *writer, const Expr *operand, const Expr *user) {
    return is_vector(writer, user) ? read_as_vector(writer, operand) : read_value(writer, operand).text;
}

Term truth_of(Writer *writer, const char *test, bool is_by_lane) {
    const char *const spread = is_by_lane ? helper(writer, HELPER_SPREAD) : NULL;
    Term term = choice(writer, is_by_lane, test, spread ? FORMAT(writer, "%s(1)", spread) : "1.0`",
                       spread ? FORMAT(writer, "%s(0)", spread) : "0.0`");
    term.test = test;
    return term;
}

static Term comparison(Writer *writer, const Expr *expr, const char *sign) {
    return truth_of(writer, infix(writer, expr, sign, PRECEDENCE_SUM).text, is_vector(writer, expr));
}

static Term extreme(Writer *writer, const Expr *expr, const char *sign) {
    return choice(writer, is_vector(writer, expr), infix(writer, expr, sign, PRECEDENCE_SUM).text,
                  read_like(writer, expr->operands[0], expr), read_like(writer, expr->operands[1], expr));
}

static Term call(Writer *writer, const Expr *expr) {
    const char *const first = read_like(writer, expr->operands[0], expr);
    const char *const second =
        expr->count > 1 ? FORMAT(writer, ", %s", read_like(writer, expr->operands[1], expr)) : "";
    const char *const function = is_vector(writer, expr) ? lanewise_helper(writer, expr->op)
                                                         : FORMAT(writer, "%s`", op_info(expr->op)->name);
    return atom(FORMAT(writer, "%s(%s%s)", function, first, second));
}

// The mirror keeps the chunk in one piece. Neighbouring taps of fixed ages share an index, and so a register.
static Term tap_on_frames(Writer *writer, const Expr *expr) {
    const Expr *const age = expr->operands[0];
    const size_t frames = ir_is_constant(age) ? (size_t)age->as.number : 0;
    const size_t further = padded(frames) - frames;
    return atom(FORMAT(writer, "AT(%s + (%s) + %zu + n)", ring_home(writer, expr->as.buffer)->frames,
                       ring_index(writer, expr->as.buffer, "self->memory.position", age, further), further));
}

static Term tap(Writer *writer, const Expr *expr) {
    const Buffer *const buffer = expr->as.buffer;
    const RingHome *const ring = ring_home(writer, buffer);
    const char *const position = position_of(writer, buffer->clock);
    if (expr->width > 1)
        return atom(FORMAT(writer, "%s(%s, %s + k, %s + k, %s, %s)", helper(writer, HELPER_READ_RINGS),
                           ring->frames, ring->starts, ring->masks, position,
                           read_as_vector(writer, expr->operands[0])));
    if (writer->mode == MODE_FRAMES)
        return tap_on_frames(writer, expr);
    return atom(
        FORMAT(writer, "%s[%s]", ring->frames, ring_index(writer, buffer, position, expr->operands[0], 0)));
}

static Term lane(Writer *writer, const Expr *expr) {
    const char *const array = address_of(writer, expr->operands[0]);
    const Expr *const index = expr->operands[1];
    const size_t last = expr->operands[0]->width - 1;
    if (is_vector(writer, index))
        return atom(FORMAT(writer, "%s(%s, %s, %zu)", helper(writer, HELPER_LOOK_UP), array,
                           read_value(writer, index).text, last));
    if (!ir_is_constant(index))
        return atom(FORMAT(writer, "%s[%s(%s, %zu)]", array, helper(writer, HELPER_INDEX),
                           read_value(writer, index).text, last));
    const double number = index->as.number;
    return atom(FORMAT(writer, "%s[%zu]", array,
                       number >= (double)last ? last
                       : number > 0           ? (size_t)number
                                              : 0));
}

static const char *lane_plus(Writer *writer, ptrdiff_t lanes) {
    return lanes ? FORMAT(writer, "k %c %td", lanes < 0 ? '-' : '+', labs(lanes)) : "k";
}

// A margin is whole vectors, so both of those that a shift straddles exist. Floats straddle lines too seldom.
static Term shift(Writer *writer, const Expr *expr) {
    const char *const array = address_of(writer, expr->operands[0]);
    const ptrdiff_t lanes = expr->as.shift;
    const ptrdiff_t part = (ptrdiff_t)((size_t)lanes % MAX_LANES);
    if (writer->mode != MODE_LANES)
        return atom(FORMAT(writer, "%s[%s]", array, lane_plus(writer, lanes)));
    if (!part || writer->ir->is_single_precision)
        return atom(FORMAT(writer, "AT(%s + %s)", array, lane_plus(writer, lanes)));
    return atom(FORMAT(writer, "%s(%s + %s, %td)", helper(writer, HELPER_ASTRIDE), array,
                       lane_plus(writer, lanes - part), part));
}

static Term gather(Writer *writer, const Expr *expr) {
    const char *const array = address_of(writer, expr->operands[0]);
    const char *const lanes = add_int_table(writer, expr->as.table, expr->width);
    if (writer->mode == MODE_LANES)
        return atom(FORMAT(writer, "%s(%s, %s + k)", helper(writer, HELPER_GATHER), array, lanes));
    return atom(FORMAT(writer, "%s[%s[k]]", array, lanes));
}

static Term loop_result(Writer *writer, const Expr *expr) {
    const Expr *const loop = expr->operands[0];
    const size_t index = (size_t)expr->operands[1]->as.number;
    if (value_of(writer->plan, loop)->is_field)
        return atom(FORMAT(writer, "%s[%zu]", home_of(writer, loop), index));
    return atom(symbol_of(writer, loop)->variables[index]);
}

static Term negation(Writer *writer, const Expr *expr) {
    const char *const operand = enclosed(writer, read_value(writer, expr->operands[0]), PRECEDENCE_ATOM);
    return atom(FORMAT(writer, "-%s", operand));
}

static Term operation(Writer *writer, const Expr *expr) {
    Expr *const *const operands = expr->operands;
    switch (expr->op) {
    case OP_ADD: return infix(writer, expr, "+", PRECEDENCE_SUM);
    case OP_SUB: return infix(writer, expr, "-", PRECEDENCE_SUM);
    case OP_MUL: return infix(writer, expr, "*", PRECEDENCE_PRODUCT);
    case OP_DIV: return infix(writer, expr, "/", PRECEDENCE_PRODUCT);
    case OP_NEG: return negation(writer, expr);
    case OP_MIN: return extreme(writer, expr, "<");
    case OP_MAX: return extreme(writer, expr, ">");
    case OP_LESS: return comparison(writer, expr, "<");
    case OP_LESS_EQUAL: return comparison(writer, expr, "<=");
    case OP_EQUAL: return comparison(writer, expr, "==");
    case OP_SELECT:
        return choice(writer, is_vector(writer, operands[0]), read_test(writer, operands[0]),
                      read_like(writer, operands[1], expr), read_like(writer, operands[2], expr));
    case OP_STATE: return atom(state_place(writer, expr->as.state));
    case OP_TAP: return tap(writer, expr);
    case OP_INDEX: return atom("(@)k");
    case OP_SPREAD:
        if (is_vector(writer, expr))
            return atom(read_as_vector(writer, operands[0]));
        return read_value(writer, operands[0]);
    case OP_SCATTER:
    case OP_HOLD: return read_value(writer, operands[0]);
    case OP_LANE: return lane(writer, expr);
    case OP_SHIFT: return shift(writer, expr);
    case OP_GATHER: return gather(writer, expr);
    case OP_RESULT: return loop_result(writer, expr);
    case OP_PHASE:
        return atom(expr->as.clock->factor > 1 ? FORMAT(writer, "(@)%s", phase_of(writer, expr->as.clock))
                                               : "0.0`");
    default: return call(writer, expr);
    }
}

Term compute(Writer *writer, const Expr *expr) {
    Term term = operation(writer, expr);
    term.operations = 1;
    for (size_t k = 0; k < expr->count; k++)
        term.operations += symbol_of(writer, expr->operands[k])->local.operations;
    return term;
}
