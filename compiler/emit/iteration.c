// A closed loop as a bounded `for`, on scalars or on a vector of voices.
#include "emit/iteration.h"

#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/spelling.h"
#include "emit/statement.h"

static void declare_variables(Writer *writer, const Expr *closed, const char *first_guess) {
    const Loop *const loop = closed->as.loop;
    const char **const names = NEW_ARRAY(writer->context, const char *, loop->count);
    for (size_t k = 0; k < loop->count; k++) {
        names[k] = fresh_name(writer, closed->origin, "guess");
        line(writer, "%s %s = %s;", type_of(writer, closed), names[k],
             k == 0 && first_guess ? first_guess : read_as_vector(writer, closed->operands[k]));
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

const char *const *write_iteration(Writer *writer, const Expr *closed, const char *first_guess) {
    const Loop *const loop = closed->as.loop;
    line(writer, "/* %s */", c_comment(writer->context, loop->purpose));
    declare_variables(writer, closed, first_guess);
    line(writer, "for (int round%u = 0; round%u < %zu; round%u++) {", loop->depth, loop->depth, loop->limit,
         loop->depth);
    write_round(writer, closed);
    line(writer, "}");
    return symbol_of(writer, closed)->variables;
}
