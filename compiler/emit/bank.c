// A bank of sections that meet only in sums. A few vectors of sections at a time run through many frames with
// their states in registers, and add to a vector of partial sums for each frame.
#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/stage.h"
#include "emit/statement.h"
#include "emit/storage.h"

// Several vectors side by side hide each other's latency.
enum { VECTORS = 4, SPAN = 64 };

static ExprList sums_of(const Writer *writer, const Stage *stage) {
    ExprList sums = {0};
    FOR_EACH (Expr, expr, stage->exprs)
        if (expr->op == OP_SUM)
            LIST_PUSH(writer->context, sums, expr);
    return sums;
}

static void begin_vectors(Writer *writer) {
    line(writer, "UNROLL for (int j = 0; j < count; j++) {");
    line(writer, "const int k = first + j * LANES;");
}

static void load_states(Writer *writer, const Stage *stage) {
    FOR_EACH (Store, store, stage->stores) {
        if (!store->state)
            continue;
        const char *const name = fresh_name(writer, store->state->origin, store->state->role);
        line(writer, "$_lanes %s[%d];", name, VECTORS);
        line(writer, "UNROLL for (int j = 0; j < count; j++) %s[j] = AT(%s + first + j * LANES);", name,
             home_of(writer, store->state->value));
        writer->state_locals[store->state->index] = FORMAT(writer, "%s[j]", name);
    }
}

static void save_states(Writer *writer, const Stage *stage) {
    FOR_EACH (Store, store, stage->stores) {
        if (!store->state)
            continue;
        line(writer, "UNROLL for (int j = 0; j < count; j++) AT(%s + first + j * LANES) = %s;",
             home_of(writer, store->state->value), writer->state_locals[store->state->index]);
        writer->state_locals[store->state->index] = NULL;
    }
}

static void write_frame(Writer *writer, const Run *run, size_t sum_count) {
    for (size_t k = 0; k < sum_count; k++)
        line(writer, "$_lanes sum%zu = sums[%zu + n - start];", k, k * SPAN);
    begin_vectors(writer);
    line(writer, "(void)k;");
    size_t sum = 0;
    FOR_EACH (Expr, expr, run->exprs) {
        if (expr->op == OP_SUM)
            line(writer, "sum%zu += %s;", sum++, read_within(writer, expr->operands[0], run->width));
        else
            define(writer, expr);
    }
    write_stores(writer, &run->stores);
    line(writer, "}");
    for (size_t k = 0; k < sum_count; k++)
        line(writer, "sums[%zu + n - start] = sum%zu;", k * SPAN, k);
}

static void write_sections(Writer *writer, const Stage *stage, size_t sum_count) {
    const Body outer = begin_function(writer);
    writer->mode = MODE_LANES;
    writer->run = stage->routine.items[0];
    load_states(writer, stage);
    line(writer, "for (int n = start; n < end; n++) {");
    write_frame(writer, writer->run, sum_count);
    line(writer, "}");
    save_states(writer, stage);
    writer->mode = MODE_SCALAR;
    end_function(writer, outer, "Runs count vectors of sections, from lane first on.",
                 FORMAT(writer,
                        "static INLINE void $_sections%zu($ *__restrict self, $_chunk *__restrict chunk,\n"
                        "        $_lanes *__restrict sums, int start, int end, int first, int count)",
                        stage->index + 1));
}

void write_bank(Writer *writer, const Stage *stage) {
    const ExprList sums = sums_of(writer, stage);
    const size_t number = stage->index + 1;
    write_sections(writer, stage, sums.count);
    line(writer, "enum { vectors = (%zu + LANES - 1) / LANES, whole = vectors / %d * %d };",
         writer->run->width, VECTORS, VECTORS);
    line(writer, "for (int start = 0; start < frames; start += %d) {", SPAN);
    line(writer, "const int end = start + %d < frames ? start + %d : frames;", SPAN, SPAN);
    line(writer, "ALIGNED $_lanes sums[%zu];", sums.count * SPAN);
    for (size_t k = 0; k < sums.count; k++)
        line(writer, "for (int n = start; n < end; n++) sums[%zu + n - start] = %s(0);", k * SPAN,
             helper(writer, HELPER_SPREAD));
    line(writer,
         "for (int j = 0; j < whole; j += %d) $_sections%zu(self, chunk, sums, start, end, j * LANES, %d);",
         VECTORS, number, VECTORS);
    line(writer,
         "if (vectors %% %d) $_sections%zu(self, chunk, sums, start, end, whole * LANES, vectors %% %d);",
         VECTORS, number, VECTORS);
    FOR_EACH (Expr, sum, sums)
        line(writer, "for (int n = start; n < end; n++) %s[n] = %s(sums[%zu + n - start]);",
             chunk_array(writer, sum), helper(writer, HELPER_TOTAL), sum_index * SPAN);
    line(writer, "}");
}
