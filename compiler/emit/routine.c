// Runs: straight code, loops over lanes, the loops and gates of clocks, and the functions of long routines.
#include "emit/routine.h"

#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/statement.h"
#include "emit/storage.h"

// A wide sum takes turns among several totals, so that no addition waits for the one before.
enum { WIDE_SUM = 64, TOTALS = 4 };

void write_straight(Writer *writer, const Run *run) {
    writer->run = run;
    FOR_EACH (Expr, expr, run->exprs)
        define(writer, expr);
    write_stores(writer, &run->stores);
}

static size_t total_count(const Writer *writer, const Run *run) {
    return writer->mode == MODE_LANES && run->width >= WIDE_SUM && writer->plan->is_tuned ? TOTALS : 1;
}

static void begin_sum(Writer *writer, const Run *run, const Expr *sum) {
    const char **const totals = NEW_ARRAY(writer->context, const char *, TOTALS);
    for (size_t k = 0; k < total_count(writer, run); k++) {
        totals[k] = fresh_name(writer, sum->origin, "sum");
        line(writer, writer->mode == MODE_LANES ? "$_lanes %s = {0};" : "@ %s = 0;", totals[k]);
    }
    symbol_of(writer, sum)->variables = totals;
}

static void add_to_sum(Writer *writer, const Run *run, const Expr *sum) {
    const char *const *const totals = symbol_of(writer, sum)->variables;
    const char *const term = read_within(writer, sum->operands[0], run->width);
    if (total_count(writer, run) == 1) {
        line(writer, "%s += %s;", totals[0], term);
        return;
    }
    const char *const latest =
        declare(writer, "$_lanes", sum->origin, FORMAT(writer, "%s + (%s)", totals[0], term));
    for (size_t k = 0; k < TOTALS; k++)
        line(writer, "%s = %s;", totals[k], k + 1 < TOTALS ? totals[k + 1] : latest);
}

static void end_sum(Writer *writer, const Expr *sum, bool was_vector) {
    const char *const *const totals = symbol_of(writer, sum)->variables;
    const char *total = totals[0];
    if (totals[1])
        total = FORMAT(writer, "(%s + %s) + (%s + %s)", totals[0], totals[1], totals[2], totals[3]);
    if (was_vector)
        total = FORMAT(writer, "%s(%s)", helper(writer, HELPER_TOTAL), total);
    define_as(writer, sum, atom(total));
}

static void finish_lanes(Writer *writer, const Run *run) {
    writer->mode = MODE_SCALAR;
    FOR_EACH (Expr, expr, run->exprs) {
        if (expr->op == OP_SUM)
            end_sum(writer, expr, run->clock != NULL);
        if (expr->op == OP_SCATTER)
            write_pokes(writer, expr, home_of(writer, expr));
    }
    FOR_EACH (Store, store, run->stores)
        if (store->pokes)
            write_pokes(writer, store->pokes, stored_array(writer, store));
}

static bool writes_spare(const Run *run) {
    FOR_EACH (Store, store, run->stores)
        if (store->kind == STORE_SPARE)
            return true;
    return false;
}

// A C compiler cannot tell where a spare array lies, and would load each factor again after each store to it.
static ExprList fetch_factors(Writer *writer, const Run *run) {
    ExprList factors = {0};
    FOR_EACH (Expr, expr, run->exprs) {
        for (size_t k = 0; k < expr->count; k++) {
            Expr *const operand = expr->operands[k];
            Symbol *const symbol = symbol_of(writer, operand);
            if (operand->width > 1 || !value_of(writer->plan, operand)->is_field ||
                operand->rate == RATE_FRAME || symbol->argument)
                continue;
            symbol->argument = declare(writer, "@", operand->origin, read_value(writer, operand).text);
            LIST_PUSH(writer->context, factors, operand);
        }
    }
    return factors;
}

static void write_lanes(Writer *writer, const Run *run) {
    writer->mode = run->clock ? MODE_LANES : MODE_ELEMENTS;
    FOR_EACH (Expr, expr, run->exprs)
        if (expr->op == OP_SUM)
            begin_sum(writer, run, expr);
    const ExprList factors = writes_spare(run) ? fetch_factors(writer, run) : (ExprList){0};
    line(writer, "for (int k = 0; k < %zu; k%s) {", run->width, run->clock ? " += LANES" : "++");
    FOR_EACH (Expr, expr, run->exprs) {
        if (expr->op == OP_SUM)
            add_to_sum(writer, run, expr);
        else
            define(writer, expr);
    }
    write_stores(writer, &run->stores);
    line(writer, "}");
    FOR_EACH (Expr, factor, factors)
        symbol_of(writer, factor)->argument = NULL;
    finish_lanes(writer, run);
}

static void write_advance(Writer *writer, const Clock *clock) {
    const char *const position = position_of(writer, clock);
    if (clock->divisor == 1) {
        line(writer, "%s++;", position);
        return;
    }
    const char *const phase = phase_of(writer, clock);
    line(writer, "%s += %s == 0;", position, phase);
    line(writer, "if (++%s == %zu) %s = 0;", phase, clock->divisor, phase);
}

// The condition under which the run is due within the loop of `clock`, or NULL.
static const char *gate_of(Writer *writer, const Run *run, const Clock *clock) {
    if (run->params)
        return FORMAT(writer, "self->control.changed & 0x%xu", run->params);
    const char *gate = NULL;
    for (const Clock *slow = run->clock; slow != clock; slow = slow->parent)
        gate = FORMAT(writer, "%s%s%s == 0", gate ? gate : "", gate ? " && " : "", phase_of(writer, slow));
    return gate;
}

// NOLINTBEGIN(misc-no-recursion): as deep as clocks nest

static void write_region(Writer *writer, const Run *run) {
    const char *const phase = phase_of(writer, run->inner);
    line(writer, "/* at %zu times the rate */", run->inner->factor);
    line(writer, "for (%s = 0; %s < %zu; %s++) {", phase, phase, run->inner->factor, phase);
    write_routine(writer, &run->body, run->inner);
    line(writer, "}");
}

static void write_run(Writer *writer, const Run *run, const Clock *clock) {
    const char *const gate = gate_of(writer, run, clock);
    if (gate)
        line(writer, "if (%s) {", gate);
    writer->run = run;
    switch (run->kind) {
    case RUN_SCALAR: write_straight(writer, run); break;
    case RUN_LANES: write_lanes(writer, run); break;
    case RUN_REGION: write_region(writer, run); break;
    case RUN_ADVANCE: write_advance(writer, run->inner); break;
    }
    if (gate)
        line(writer, "}");
}

// Writes the runs from `first` on that share its piece, and returns where the next piece starts.
static size_t write_piece(Writer *writer, const Routine *routine, size_t first, const Clock *clock) {
    const size_t piece = routine->items[first]->piece;
    const Body outer = begin_function(writer);
    size_t k = first;
    for (; k < routine->count && routine->items[k]->piece == piece; k++)
        write_run(writer, routine->items[k], clock);
    end_function(writer, outer, NULL,
                 FORMAT(writer, "static NOINLINE void $_piece%zu($_state *__restrict self%s)", piece,
                        clock ? ", $_chunk *__restrict chunk, int n" : ""));
    line(writer, "$_piece%zu(self%s);", piece, clock ? ", chunk, n" : "");
    return k;
}

void write_routine(Writer *writer, const Routine *routine, const Clock *clock) {
    for (size_t k = 0; k < routine->count;) {
        if (routine->items[k]->piece)
            k = write_piece(writer, routine, k, clock);
        else
            write_run(writer, routine->items[k++], clock);
    }
}

bool has_pieces(const Routine *routine) {
    FOR_EACH (Run, run, *routine)
        if (run->piece || has_pieces(&run->body))
            return true;
    return false;
}

// NOLINTEND(misc-no-recursion)
