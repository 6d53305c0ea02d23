// A folded linear region. Its plain step serves odd frames and moving knobs. Once the knobs rest, unit
// vectors are pushed through that step, which gives a matrix that takes the same states MAX_LANES frames on.
//
// The matrix has a column for each state, for each input in each of the frames, and for the constant 1. A
// column holds each output in each of the frames, and then the states after the last.
#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/routine.h"
#include "emit/stage.h"
#include "emit/storage.h"

// How much of a state may come back to it in one product. This does not depend on the states' units. It is at
// most 1 for waves and 9 for a direct form of order 2, but 45 for three slow poles in one direct form, whose
// matrix would move them by its rounding.
enum { MOST_SELF_GAIN = 16 };

typedef struct Folding {
    Writer *writer;
    const Stage *stage;
    const Fold *fold;
    size_t number, states, inputs, outputs;
    size_t rows, columns;
    const char *matrix, *rested, *is_robust;
    const char **output_arrays; // NULL for one that nobody reads
} Folding;

static void write_step(const Folding *folding) {
    Writer *const writer = folding->writer;
    const Body outer = begin_function(writer);
    FOR_EACH (Expr, argument, folding->fold->arguments)
        symbol_of(writer, argument)->local = atom(FORMAT(writer, "arguments[%zu]", argument_index));
    writer->mode = MODE_FRAMES;
    write_straight(writer, folding->stage->routine.items[0]);
    writer->mode = MODE_SCALAR;
    end_function(
        writer, outer,
        "One frame, in each lane: from the states, the inputs and a 1 to the next states and the outputs.",
        FORMAT(
            writer,
            "static INLINE void $_step%zu(const $_state *self, const $_lanes *arguments, $_lanes *results)",
            folding->number));
}

// Copies `count` of the results in lane j to the column, `apart` rows from each other.
static void write_lane_copy(const Folding *folding, const char *row, size_t apart, size_t first,
                            size_t count) {
    line(folding->writer, "for (int p = 0; p < %zu; p++) column[%s + p * %zu] = LANE(results[%zu + p], j);",
         count, row, apart, first);
}

// A later impulse only delays the response, so one run serves all the columns of an input.
static void write_input_columns(const Folding *folding, size_t state_row) {
    Writer *const writer = folding->writer;
    const size_t states = folding->states;
    line(writer, "if (unit >= %zu && unit < %zu) {", states, states + folding->inputs);
    line(writer, "for (int later = 0; later < %d - t; later++) {", MAX_LANES);
    write_lane_copy(folding, FORMAT(writer, "later * %zu + later + t", folding->rows), MAX_LANES, states,
                    folding->outputs);
    line(writer, "}");
    write_lane_copy(folding, FORMAT(writer, "(%d - t) * %zu + %zu", MAX_LANES - 1, folding->rows, state_row),
                    1, 0, states);
}

static void write_column_stores(const Folding *folding) {
    Writer *const writer = folding->writer;
    const size_t states = folding->states;
    const size_t state_row = folding->outputs * MAX_LANES;
    line(writer, "const int unit = first + j, inputs_before = unit < %zu ? 0 : unit - %zu;", states, states);
    line(writer, "@ *const column = %s + (unit + %d * inputs_before) * %zu;", folding->matrix, MAX_LANES - 1,
         folding->rows);
    if (folding->inputs)
        write_input_columns(folding, state_row);
    line(writer, folding->inputs ? "} else if (unit < %zu) {" : "if (unit < %zu) {",
         states + folding->inputs + folding->fold->has_offset);
    write_lane_copy(folding, "t", MAX_LANES, states, folding->outputs);
    line(writer, "if (t == %d) {", MAX_LANES - 1);
    write_lane_copy(folding, FORMAT(writer, "%zu", state_row), 1, 0, states);
    line(writer, "}");
    line(writer, "}");
}

static void write_condition_check(const Folding *folding) {
    Writer *const writer = folding->writer;
    line(writer, "%s = 1;", folding->is_robust);
    line(writer, "for (int s = 0; s < %zu; s++) %s &= fabs`(%s[%zu + s * %zu]) <= %d;", folding->states,
         folding->is_robust, folding->matrix, folding->outputs * MAX_LANES, folding->rows + 1,
         MOST_SELF_GAIN);
}

static void write_matrix_builder(const Folding *folding) {
    Writer *const writer = folding->writer;
    const size_t varying = folding->states + folding->inputs;
    const Body outer = begin_function(writer);
    line(writer, "static const @ units[%d] = {0, 0, 0, 0, 0, 0, 0, 0, 1};", 2 * MAX_LANES);
    line(writer, "for (int first = 0; first < %zu; first += LANES) {", varying + folding->fold->has_offset);
    line(writer, "$_lanes arguments[%zu], results[%zu];", varying + 1, folding->states + folding->outputs);
    line(writer, "UNROLL for (int s = 0; s <= %zu; s++)", varying);
    line(writer, "    arguments[s] = AT(units + (s >= first && s < first + LANES ? %d + first - s : 0));",
         MAX_LANES);
    line(writer, "for (int t = 0; t < %d; t++) {", MAX_LANES);
    line(writer, "$_step%zu(self, arguments, results);", folding->number);
    line(writer, "UNROLL for (int s = 0; s < %zu; s++) arguments[s] = s < %zu ? results[s] : AT(units);",
         varying, folding->states);
    line(writer, "UNROLL for (int j = 0; j < LANES; j++) {");
    write_column_stores(folding);
    line(writer, "}");
    line(writer, "}");
    line(writer, "}");
    write_condition_check(folding);
    end_function(writer, outer, "Finds the response to each state and input alone, one in each lane.",
                 FORMAT(writer, "static NOINLINE void $_fold%zu($_state *self)", folding->number));
}

static const char *factor_of(const Folding *folding, size_t column) {
    Writer *const writer = folding->writer;
    if (column < folding->states)
        return FORMAT(writer, " * state%zu", column);
    const size_t input = (column - folding->states) / MAX_LANES;
    if (input == folding->inputs)
        return "";
    return FORMAT(writer, " * %s[n + %zu]", chunk_array(writer, folding->stage->fold->operands[input]),
                  (column - folding->states) % MAX_LANES);
}

// The inputs come first and the states last, on two totals, so that little waits for the step before. No
// output depends on a later input.
static void write_product(const Folding *folding, size_t row, size_t count, const char *target) {
    Writer *const writer = folding->writer;
    const bool is_output = row < folding->outputs * MAX_LANES;
    line(writer, "UNROLL for (int k = 0; k < %zu; k += LANES) {", count);
    for (size_t k = 0; k < folding->columns; k++) {
        const size_t column = (k + folding->states) % folding->columns;
        const size_t frame = is_output && k < folding->inputs * MAX_LANES ? k % MAX_LANES : 0;
        const char *const start = k < 2        ? "$_lanes "
                                  : frame >= 2 ? FORMAT(writer, "if (k + LANES > %zu) ", frame)
                                               : "";
        line(writer, "%s%s %s AT(%s + %zu + k)%s;", start, k % 2 ? "odd" : "even",
             k < 2 ? "=" : "+=", folding->matrix, column * folding->rows + row, factor_of(folding, column));
    }
    line(writer, "%s = even%s;", target, folding->columns > 1 ? " + odd" : "");
    line(writer, "}");
}

// A few states stay in registers, where the next step has them sooner. Many are cheaper in memory.
static void write_fast_frames(const Folding *folding) {
    Writer *const writer = folding->writer;
    const bool is_in_registers = folding->states <= MAX_LANES;
    if (is_in_registers) {
        line(writer, "$_lanes held[%d / LANES];", MAX_LANES);
        line(writer, "UNROLL for (int k = 0; k < %zu; k += LANES) held[k / LANES] = AT(states + k);",
             folding->states);
    }
    line(writer, "for (; n + %d <= frames; n += %d) {", MAX_LANES, MAX_LANES);
    for (size_t k = 0; k < folding->states; k++)
        line(writer, "const @ state%zu = %s;", k,
             is_in_registers ? FORMAT(writer, "LANE(held[%zu / LANES], %zu %% LANES)", k, k)
                             : FORMAT(writer, "states[%zu]", k));
    write_product(folding, folding->outputs * MAX_LANES, folding->states,
                  is_in_registers ? "held[k / LANES]" : "AT(states + k)");
    for (size_t k = 0; k < folding->outputs; k++)
        if (folding->output_arrays[k])
            write_product(folding, k * MAX_LANES, MAX_LANES,
                          FORMAT(writer, "AT(%s + n + k)", folding->output_arrays[k]));
    line(writer, "}");
    if (is_in_registers)
        line(writer, "UNROLL for (int k = 0; k < %zu; k += LANES) AT(states + k) = held[k / LANES];",
             folding->states);
}

static void load_states(const Folding *folding) {
    FOR_EACH (State, state, folding->fold->states)
        line(folding->writer, "states[%zu] = %s;", state_index, home_of(folding->writer, state->value));
}

// A value that the patch does not select may be a NaN. The zeros of the matrix spread it to every state, so
// the first one tells.
static void write_retreat(const Folding *folding) {
    Writer *const writer = folding->writer;
    line(writer, "/* Only the plain step keeps a NaN to its own branch. */");
    line(writer, "if (%s(states[0]) >> 31) {", helper(writer, HELPER_FAULT));
    line(writer, "n = 0;");
    load_states(folding);
    line(writer, "}");
}

static void write_plain_frames(const Folding *folding) {
    Writer *const writer = folding->writer;
    const char *const spread = helper(writer, HELPER_SPREAD);
    const size_t varying = folding->states + folding->inputs;
    line(writer, "if (n < frames) {");
    line(writer, "$_lanes arguments[%zu], results[%zu];", varying + 1, folding->states + folding->outputs);
    line(writer, "UNROLL for (int s = 0; s < %zu; s++) arguments[s] = %s(states[s]);", folding->states,
         spread);
    line(writer, "arguments[%zu] = %s(1);", varying, spread);
    line(writer, "for (; n < frames; n++) {");
    for (size_t k = 0; k < folding->inputs; k++)
        line(writer, "arguments[%zu] = %s(%s[n]);", folding->states + k, spread,
             chunk_array(writer, folding->stage->fold->operands[k]));
    line(writer, "$_step%zu(self, arguments, results);", folding->number);
    for (size_t k = 0; k < folding->states; k++)
        line(writer, "arguments[%zu] = results[%zu];", k, k);
    for (size_t k = 0; k < folding->outputs; k++)
        if (folding->output_arrays[k])
            line(writer, "%s[n] = LANE(results[%zu], 0);", folding->output_arrays[k], folding->states + k);
    line(writer, "}");
    line(writer, "UNROLL for (int s = 0; s < %zu; s++) states[s] = LANE(arguments[s], 0);", folding->states);
    line(writer, "}");
    FOR_EACH (State, state, folding->fold->states)
        line(writer, "%s = states[%zu];", home_of(writer, state->value), state_index);
}

static Folding begin_folding(Writer *writer, const Stage *stage) {
    const Fold *const fold = stage->fold->as.fold;
    Folding folding = {writer,
                       stage,
                       fold,
                       stage->index + 1,
                       fold->states.count,
                       fold->input_count,
                       fold->output_count,
                       .output_arrays = NEW_ARRAY(writer->context, const char *, fold->output_count)};
    folding.rows = folding.outputs * MAX_LANES + padded(folding.states);
    folding.columns = folding.states + folding.inputs * MAX_LANES + fold->has_offset;
    folding.matrix = add_field(writer, SECTION_DERIVED, FIELD_REAL,
                               FORMAT(writer, "matrix%zu", folding.number), folding.rows * folding.columns);
    folding.rested =
        add_field(writer, SECTION_MEMORY, FIELD_COUNTER, FORMAT(writer, "rested%zu", folding.number), 0);
    folding.is_robust =
        add_field(writer, SECTION_MEMORY, FIELD_COUNTER, FORMAT(writer, "is_robust%zu", folding.number), 0);
    FOR_EACH (Expr, expr, stage->exprs)
        if (expr->op == OP_RESULT)
            folding.output_arrays[(size_t)expr->operands[1]->as.number] = chunk_array(writer, expr);
    return folding;
}

void write_fold(Writer *writer, const Stage *stage) {
    const Folding folding = begin_folding(writer, stage);
    const size_t build_frames = 2 * padded(folding.states + folding.inputs + 1);
    write_step(&folding);
    write_matrix_builder(&folding);
    line(writer, "int n = 0;");
    line(writer, "ALIGNED @ states[%zu] = {0};", padded(folding.states));
    load_states(&folding);
    line(writer, "/* The matrix is built once the knobs have rested for as long as that takes. */");
    line(writer, "if (LANES > 1 && %s < %zu && (%s += frames) >= %zu) $_fold%zu(self);", folding.rested,
         build_frames, folding.rested, build_frames, folding.number);
    line(writer, "if (LANES > 1 && %s >= %zu && %s) {", folding.rested, build_frames, folding.is_robust);
    write_fast_frames(&folding);
    write_retreat(&folding);
    line(writer, "}");
    write_plain_frames(&folding);
}

void write_fold_expiry(Writer *writer, const Stage *stage) {
    if (stage->params)
        line(writer, "if (self->control.changed & 0x%xu) self->memory.rested%zu = 0;", stage->params,
             stage->index + 1);
}
