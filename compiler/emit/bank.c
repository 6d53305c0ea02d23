// A bank of sections that meet only in sums. A few vectors of sections at a time run through many frames with
// their states in registers, and add to a vector of partial sums for each frame. Voices do the same
// one vector at a time, which is skipped while all its lanes sleep.
#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/sleep.h"
#include "emit/stage.h"
#include "emit/statement.h"
#include "emit/storage.h"

// Several vectors side by side hide each other's latency. A rest too small for that joins the last group.
enum { VECTORS = 4, FEWEST_VECTORS = 3, MOST_VECTORS = VECTORS + FEWEST_VECTORS - 1, SPAN = 64 };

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
        line(writer, "$_lanes %s[%d];", name, MOST_VECTORS);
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

// The first sections start each sum, from the -0 that a compiler need not add.
static void write_frame(Writer *writer, const Run *run, size_t sum_count) {
    for (size_t k = 0; k < sum_count; k++)
        line(writer, "$_lanes sum%zu = first ? sums[%zu + n - start] : -%s(0);", k, k * SPAN,
             helper(writer, HELPER_SPREAD));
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
    load_states(writer, stage);
    line(writer, "for (int n = start; n < end; n++) {");
    write_frame(writer, writer->run, sum_count);
    line(writer, "}");
    save_states(writer, stage);
    end_function(
        writer, outer, "Runs count vectors of sections, from lane first on.",
        FORMAT(writer,
               "static INLINE void $_sections%zu($_state *__restrict self, $_chunk *__restrict chunk,\n"
               "        $_lanes *__restrict sums, int start, int end, int first, int count)",
               stage->index + 1));
}

static void write_section_calls(Writer *writer, size_t number) {
    line(writer, "enum { vectors = (%zu + LANES - 1) / LANES, whole = (vectors - %d) / %d * %d };",
         writer->run->width, FEWEST_VECTORS, VECTORS, VECTORS);
    line(writer,
         "for (int j = 0; j < whole; j += %d) $_sections%zu(self, chunk, sums, start, end, j * LANES, %d);",
         VECTORS, number, VECTORS);
    line(writer, "$_sections%zu(self, chunk, sums, start, end, whole * LANES, vectors - whole);", number);
}

static void write_voice_frame(Writer *writer, const Stage *stage) {
    size_t sum = 0;
    FOR_EACH (Expr, expr, writer->run->exprs) {
        if (expr->op != OP_SUM) {
            define(writer, expr);
            continue;
        }
        const char *const term = declare(writer, "$_lanes", expr->origin,
                                         read_within(writer, expr->operands[0], writer->run->width));
        line(writer, "sums[%zu + n - start] += %s;", sum++ * SPAN, term);
        if (stage->sleeps)
            line(writer, "AT(%s + k) = %s;", latest_terms(writer, expr), term);
    }
    write_stores(writer, &writer->run->stores);
}

static void write_voices(Writer *writer, const Stage *stage) {
    StateList states = {0};
    FOR_EACH (Store, store, stage->stores)
        if (store->state)
            LIST_PUSH(writer->context, states, store->state->value->as.state);
    states.count = states.count > MOST_LOCAL_STATES ? 0 : states.count;
    const Body outer = begin_function(writer);
    hold_in_locals(writer, &states);
    line(writer, "for (int n = start; n < end; n++) {");
    write_voice_frame(writer, stage);
    line(writer, "}");
    release_locals(writer, &states);
    end_function(
        writer, outer, "Runs one vector of voices, from lane k on.",
        FORMAT(writer,
               "static INLINE void $_voices%zu($_state *__restrict self, $_chunk *__restrict chunk,\n"
               "        $_lanes *__restrict sums, int start, int end, int k)",
               stage->index + 1));
}

static void write_voice_calls(Writer *writer, const Stage *stage) {
    line(writer, "for (int k = 0; k < %zu; k += LANES)", writer->run->width);
    line(writer, "    %s$_voices%zu(self, chunk, sums, start, end, k);",
         stage->sleeps ? FORMAT(writer, "if (!%s) ", are_voices_asleep(writer, stage)) : "",
         stage->index + 1);
}

// A sum starts from what the sleeping voices add to it. Sections leave only the frames past the end to clear.
static void write_sum_start(Writer *writer, const Stage *stage, const Expr *sum, size_t index) {
    line(writer, "$_lanes base%zu = {0};", index);
    if (stage->kind == STAGE_VOICES && stage->sleeps) {
        line(writer, "for (int k = 0; k < %zu; k += LANES)", writer->run->width);
        line(writer, "    if (%s) base%zu += AT(%s + k);", are_voices_asleep(writer, stage), index,
             latest_terms(writer, sum));
    }
    line(writer, "for (int n = %s; n < end; n += LANES)",
         stage->kind == STAGE_VOICES ? "start" : "end & -LANES");
    line(writer, "    UNROLL for (int j = 0; j < LANES; j++) sums[%zu + n - start + j] = base%zu;",
         index * SPAN, index);
}

void write_bank(Writer *writer, const Stage *stage) {
    const ExprList sums = sums_of(writer, stage);
    writer->mode = MODE_LANES;
    writer->run = stage->routine.items[0];
    if (stage->kind == STAGE_VOICES)
        write_voices(writer, stage);
    else
        write_sections(writer, stage, sums.count);
    writer->mode = MODE_SCALAR;
    line(writer, "for (int start = 0; start < frames; start += %d) {", SPAN);
    line(writer, "const int end = start + %d < frames ? start + %d : frames;", SPAN, SPAN);
    line(writer, "ALIGNED $_lanes sums[%zu];", sums.count * SPAN);
    FOR_EACH (Expr, sum, sums)
        write_sum_start(writer, stage, sum, sum_index);
    if (stage->kind == STAGE_VOICES)
        write_voice_calls(writer, stage);
    else
        write_section_calls(writer, stage->index + 1);
    FOR_EACH (Expr, sum, sums)
        line(writer, "for (int n = start; n < end; n += LANES) AT(%s + n) = %s(sums + %zu + n - start);",
             chunk_array(writer, sum), helper(writer, HELPER_TOTALS), sum_index * SPAN);
    line(writer, "}");
}
