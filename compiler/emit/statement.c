// Definitions of values.
#include "emit/statement.h"

#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/iteration.h"
#include "emit/padding.h"
#include "emit/root.h"
#include "emit/storage.h"
#include "ir/build.h"
#include "ir/walk.h"

// A value with one user is written into it, up to this many operations a line.
enum { MOST_INLINED = 4 };

const char *declare(Writer *writer, const char *type, const Origin *origin, const char *value) {
    const char *const name = fresh_name(writer, origin, NULL);
    line(writer, "const %s %s = %s;", type, name, value);
    return name;
}

void define_as(Writer *writer, const Expr *expr, Term term) {
    const Value *const value = value_of(writer->plan, expr);
    Symbol *const symbol = symbol_of(writer, expr);
    if (value->is_field && expr->width == 1) {
        symbol->local = atom(field_of(writer, expr));
        line(writer, "%s = %s;", symbol->local.text, term.text);
    } else if (value->uses == 1 && !value->is_named && term.operations <= MOST_INLINED) {
        symbol->local = term;
    } else if (term.test) {
        const bool is_by_lane = is_vector(writer, expr);
        const char *const test = is_by_lane ? FORMAT(writer, "($_mask)(%s)", term.test) : term.test;
        symbol->local =
            truth_of(writer, declare(writer, is_by_lane ? "$_mask" : "int", expr->origin, test), is_by_lane);
    } else {
        symbol->local = atom(declare(writer, type_of(writer, expr), expr->origin, term.text));
    }
    if (value->is_field && expr->width > 1)
        line(writer, "%s = %s;", element_at(writer, home_of(writer, expr)),
             read_within(writer, expr, expr->width));
    if (value->is_in_chunk)
        line(writer, writer->mode == MODE_FRAMES ? "AT(%s + n) = %s;" : "%s[n] = %s;",
             chunk_array(writer, expr), symbol->local.text);
}

static void define_pack(Writer *writer, const Expr *pack) {
    for (size_t k = 0; k < pack->count; k++)
        line(writer, "%s[%zu] = %s;", home_of(writer, pack), k, read_value(writer, pack->operands[k]).text);
}

// Whether a knob can deselect the state that `factor` multiplies. A NaN in it must then be dropped.
static bool can_cut_off(const Writer *writer, Expr *factor) {
    const ExprList cone = ir_cone(writer->ir, &factor, 1, NULL);
    FOR_EACH (Expr, expr, cone)
        if (expr->op == OP_SELECT && (ir_is(expr->operands[1], 0) || ir_is(expr->operands[2], 0)))
            return true;
    return false;
}

// On vectors, a call that moves the state on; on scalars, its next value. A factor of 0 leaves a plain delay.
static const char *scan_step(Writer *writer, const Expr *scan, const char *state) {
    const bool is_on_frames = writer->mode == MODE_FRAMES;
    const char *const term = read_as_vector(writer, scan->operands[1]);
    const char *const delay =
        is_on_frames ? FORMAT(writer, "%s(%s, &%s)", helper(writer, HELPER_LATE), term, state) : term;
    if (ir_is(scan->operands[0], 0))
        return delay;
    const char *const factor = read_value(writer, scan->operands[0]).text;
    const char *const step =
        is_on_frames ? FORMAT(writer, "%s(%s, %s, &%s)", helper(writer, HELPER_SCAN), factor, term, state)
                     : FORMAT(writer, "(%s) + (%s) * %s", term, factor, state);
    return can_cut_off(writer, scan->operands[0]) ? FORMAT(writer, "%s == 0 ? %s : %s", factor, delay, step)
                                                  : step;
}

// On vectors, the state's place is a local that the stage declares: the values after each of the last frames.
static void define_scan(Writer *writer, const Expr *scan) {
    const char *const state = state_place(writer, scan->as.state);
    const char *const step = scan_step(writer, scan, state);
    const char *const value =
        declare(writer, type_of(writer, scan), scan->origin, writer->mode == MODE_FRAMES ? step : state);
    if (writer->mode != MODE_FRAMES)
        line(writer, "%s = %s;", state, step);
    define_as(writer, scan, atom(value));
}

static void define_loop(Writer *writer, const Expr *closed) {
    const Value *const value = value_of(writer->plan, closed);
    if (value->table_key)
        define_tabled_root(writer, closed);
    else
        write_iteration(writer, closed, NULL);
    for (size_t k = 0; value->is_field && k < (value->table_key ? 2 : closed->as.loop->count); k++)
        line(writer, "%s[%zu] = %s;", home_of(writer, closed), k, symbol_of(writer, closed)->variables[k]);
}

static bool is_read_in_place(const Writer *writer, const Expr *expr) {
    const Value *const value = value_of(writer->plan, expr);
    if (expr->op == OP_STATE && !value->is_named && !value->is_field && !value->is_in_chunk)
        return true;
    return !value->uses || is_addressable(expr) || expr->op == OP_VARIABLE ||
           (expr->op == OP_HOLD && expr->width > 1);
}

void define(Writer *writer, Expr *expr) {
    if (is_read_in_place(writer, expr))
        return;
    if (expr->op == OP_LOOP) {
        define_loop(writer, expr);
    } else if (expr->op == OP_SCAN) {
        define_scan(writer, expr);
    } else if (expr->op == OP_PACK) {
        define_pack(writer, expr);
    } else {
        if (writer->mode == MODE_LANES)
            symbol_of(writer, expr)->padding = derive_padding(writer, expr);
        define_as(writer, expr, compute(writer, expr));
    }
}
