// Definitions of values, and the loops of iterative solvers.
#include "emit/statement.h"

#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/padding.h"
#include "emit/spelling.h"
#include "emit/storage.h"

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

// NOLINTBEGIN(misc-no-recursion): as deep as loops nest

static void declare_variables(Writer *writer, const Expr *closed) {
    const Loop *const loop = closed->as.loop;
    const char **const names = NEW_ARRAY(writer->context, const char *, loop->count);
    for (size_t k = 0; k < loop->count; k++) {
        names[k] = fresh_name(writer, closed->origin, "guess");
        line(writer, "%s %s = %s;", type_of(writer, closed), names[k],
             read_as_vector(writer, closed->operands[k]));
    }
    for (size_t k = 0; k < loop->count; k++) {
        symbol_of(writer, loop->variables[k])->local = atom(names[k]);
        if (!value_of(writer->plan, loop->variables[k])->uses)
            line(writer, "(void)%s;", names[k]);
    }
    symbol_of(writer, closed)->variables = names;
}

// In vectors, the loop goes on while any lane is busy, and the others keep their values. Returns that mask.
static const char *write_exit(Writer *writer, const Expr *closed) {
    const Expr *const done = closed->operands[closed->count - 1];
    if (!is_vector(writer, closed)) {
        line(writer, "if (%s) break;", read_test(writer, done));
        return NULL;
    }
    const char *const is_done = is_vector(writer, done)
                                    ? read_test(writer, done)
                                    : FORMAT(writer, "%s != 0.0`", read_as_vector(writer, done));
    const char *const busy = declare(
        writer, "$_mask", closed->origin,
        FORMAT(writer, "%s(%u - k, ($_mask)(%s))", helper(writer, HELPER_OTHERS), closed->width, is_done));
    line(writer, "if (!%s(%s)) break;", helper(writer, HELPER_ANY), busy);
    return busy;
}

static void assign_variables(Writer *writer, const Expr *closed, const char *busy) {
    const size_t count = closed->as.loop->count;
    const char *const *const names = symbol_of(writer, closed)->variables;
    const char **const nexts = NEW_ARRAY(writer->context, const char *, count);
    for (size_t k = 0; k < count; k++) {
        const char *next = read_as_vector(writer, closed->operands[count + k]);
        if (busy)
            next = FORMAT(writer, "PICK(%s, %s, %s)", busy, next, names[k]);
        nexts[k] = declare(writer, type_of(writer, closed), closed->origin, next);
    }
    for (size_t k = 0; k < count; k++)
        line(writer, "%s = %s;", names[k], nexts[k]);
}

// What `done` needs comes first, so that the last test computes no more than that.
static void write_round(Writer *writer, const Expr *closed) {
    const Loop *const loop = closed->as.loop;
    ExprList roots = {0};
    for (size_t k = closed->count; k-- > loop->count;)
        LIST_PUSH(writer->context, roots, closed->operands[k]);
    const size_t before_exit = ir_loop_body(writer->ir, loop, roots.items, 1).count;
    const ExprList body = ir_loop_body(writer->ir, loop, roots.items, roots.count);
    for (size_t k = 0; k < before_exit; k++)
        define(writer, body.items[k]);
    const char *const busy = write_exit(writer, closed);
    for (size_t k = before_exit; k < body.count; k++)
        define(writer, body.items[k]);
    assign_variables(writer, closed, busy);
}

static void define_loop(Writer *writer, const Expr *closed) {
    const Loop *const loop = closed->as.loop;
    line(writer, "/* %s */", c_comment(writer->context, loop->purpose));
    declare_variables(writer, closed);
    line(writer, "for (int round%u = 0; round%u < %zu; round%u++) {", loop->depth, loop->depth, loop->limit,
         loop->depth);
    write_round(writer, closed);
    line(writer, "}");
    for (size_t k = 0; value_of(writer->plan, closed)->is_field && k < loop->count; k++)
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
    } else if (expr->op == OP_PACK) {
        define_pack(writer, expr);
    } else {
        if (writer->mode == MODE_LANES)
            symbol_of(writer, expr)->padding = derive_padding(writer, expr);
        define_as(writer, expr, compute(writer, expr));
    }
}

// NOLINTEND(misc-no-recursion)
