// A stage sleeps at a fixed point: when its memories, inputs and outputs are found twice in a row where they
// were, to within a tiny part of their peaks. It then holds its outputs until an input moves. Voices fall
// asleep one by one, and anything else as a whole.
//
// Successive intervals between looks have no common divisor, so no oscillation can pass for rest. Nor can
// an echo of the inputs, which must stay still from the first of those looks on.
#include "emit/sleep.h"

#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/storage.h"
#include "optimize/order.h"

enum { CYCLE = 8192, FIRST_LOOK = 4093, CALM_LOOKS = 2 };

typedef struct Sleeper {
    Writer *writer;
    const Stage *stage;
    size_t number;
    size_t lanes;          // that sleep on their own
    const char *calm;      // by lane: the looks since it last moved, counted to one more than CALM_LOOKS
    const char *is_drowsy; // whether any lane is calm; inputs and knobs are then checked in every frame
    ExprList knobs, inputs, outputs; // knobs: all that it reads which changes with a parameter
    ExprMap marks;                   // of the inputs and outputs
} Sleeper;

static const char *stillness(const Writer *writer) {
    return literal(writer, writer->ir->is_single_precision ? 1e-6 : 1e-10);
}

static const char *add_marks(const Sleeper *sleeper, size_t width) {
    Writer *const writer = sleeper->writer;
    return add_field(writer, SECTION_MEMORY, FIELD_REAL, fresh_name(writer, NULL, "marks"), 2 * width);
}

static const char *marks_of(const Sleeper *sleeper, const Expr *expr) {
    return expr_map_get(&sleeper->marks, expr);
}

static void enlist(Sleeper *sleeper, ExprList *list, Expr *expr) {
    if (marks_of(sleeper, expr))
        return;
    const bool is_by_voice = list == &sleeper->outputs && sleeper->lanes > 1;
    expr_map_put(sleeper->writer->context, &sleeper->marks, expr,
                 (void *)add_marks(sleeper, is_by_voice ? sleeper->lanes : expr->width));
    LIST_PUSH(sleeper->writer->context, *list, expr);
}

static void enlist_inputs(Sleeper *sleeper, ExprList inputs) {
    FOR_EACH (Expr, input, inputs) {
        if (input->rate == RATE_CHANGE)
            enlist(sleeper, &sleeper->knobs, input);
        if (input->rate == RATE_FRAME && value_of(sleeper->writer->plan, input)->stage != sleeper->stage)
            enlist(sleeper, &sleeper->inputs, input);
    }
}

static Sleeper *new_sleeper(Writer *writer, const Stage *stage) {
    Sleeper *const sleeper = NEW(writer->context, Sleeper);
    const size_t number = stage->index + 1;
    const size_t lanes = stage->kind == STAGE_VOICES ? stage->exprs.items[0]->width : 1;
    *sleeper = (Sleeper){writer,
                         stage,
                         number,
                         lanes,
                         .calm = add_field(writer, SECTION_MEMORY, FIELD_COUNTER,
                                           FORMAT(writer, "calm%zu", number), padded(lanes)),
                         .is_drowsy = add_field(writer, SECTION_MEMORY, FIELD_COUNTER,
                                                FORMAT(writer, "is_drowsy%zu", number), 0)};
    FOR_EACH (Expr, expr, stage->exprs) {
        enlist_inputs(sleeper, ir_inputs(writer->ir, expr));
        if (value_of(writer->plan, expr)->is_in_chunk)
            enlist(sleeper, &sleeper->outputs, expr);
    }
    FOR_EACH (Store, store, stage->stores)
        enlist_inputs(sleeper, store_inputs(writer->plan, store));
    return sleeper;
}

const char *latest_terms(Writer *writer, const Expr *sum) {
    Symbol *const symbol = symbol_of(writer, sum);
    if (!symbol->copy)
        symbol->copy = add_field(writer, SECTION_DERIVED, FIELD_REAL,
                                 fresh_name(writer, sum->origin, "terms"), padded(sum->operands[0]->width));
    return symbol->copy;
}

// What has a lane for each voice wakes that voice, and anything else all.
static void watch(const Sleeper *sleeper, const char *address, size_t width, const char *marks,
                  const char *part) {
    Writer *const writer = sleeper->writer;
    const char *const function = helper(writer, HELPER_WATCH);
    if (width == sleeper->lanes && width > 1)
        line(writer, "%s(%s, %zu, %s, %s, %s);", function, address, width, marks, part, sleeper->calm);
    else
        line(writer, "has_moved |= %s(%s, %zu, %s, %s, 0);", function, address, width, marks, part);
}

static const char *address_of_any(Writer *writer, const Expr *expr) {
    if (expr->width > 1)
        return address_of(writer, expr);
    return FORMAT(writer, "&%s",
                  expr->op == OP_STATE ? home_of(writer, expr) : read_value(writer, expr).text);
}

static void wake_if(const Sleeper *sleeper, const char *condition) {
    line(sleeper->writer, "if (%s) memset(%s, 0, sizeof %s);", condition, sleeper->calm, sleeper->calm);
}

static bool is_shared_table(const Sleeper *sleeper, const Expr *array) {
    FOR_EACH (Expr, expr, sleeper->stage->exprs)
        if (expr->op == OP_LANE && expr->operands[0] == array)
            return true;
    return false;
}

static void write_knob_watcher(const Sleeper *sleeper) {
    Writer *const writer = sleeper->writer;
    const Body outer = begin_function(writer);
    Sleeper whole = *sleeper;
    whole.lanes = 1;
    line(writer, "int has_moved = 0;");
    FOR_EACH (Expr, knob, sleeper->knobs)
        watch(knob->width > 1 && is_shared_table(sleeper, knob) ? &whole : sleeper,
              address_of_any(writer, knob), knob->width, marks_of(sleeper, knob), "0");
    wake_if(sleeper, "has_moved");
    end_function(writer, outer,
                 FORMAT(writer, "Wakes stage %zu where a parameter has reached it.", sleeper->number),
                 FORMAT(writer, "static void $_rouse%zu($_state *self)", sleeper->number));
}

static void watch_ring(const Sleeper *sleeper, const Buffer *buffer) {
    Writer *const writer = sleeper->writer;
    const RingHome *const ring = ring_home(writer, buffer);
    const char *const calm = FORMAT(writer, "%s[%s]", sleeper->calm, sleeper->lanes > 1 ? "k" : "0");
    const char *const frames =
        buffer->width > 1
            ? FORMAT(writer, "%s + %s[k], %s[k]", ring->frames, ring->starts, ring->masks)
            : FORMAT(writer, "%s, %zu", ring->frames, writer->plan->rings[buffer->index].size - 1);
    line(writer, "for (int k = 0; k < %zu; k++)", buffer->width);
    line(writer, "    if (%s(%s, self->memory.position + last, %s + 2 * k, %s, %s == %d)) %s = 0;",
         helper(writer, HELPER_WATCH_RING), frames, add_marks(sleeper, buffer->width), stillness(writer),
         calm, CALM_LOOKS, calm);
}

static void watch_in_chunk(const Sleeper *sleeper, const Expr *expr) {
    Writer *const writer = sleeper->writer;
    watch(sleeper, FORMAT(writer, "%s + last", chunk_array(writer, expr)), 1, marks_of(sleeper, expr),
          stillness(writer));
}

static void watch_output(const Sleeper *sleeper, const Expr *output) {
    Writer *const writer = sleeper->writer;
    if (sleeper->lanes == 1) {
        watch_in_chunk(sleeper, output);
        return;
    }
    const char *const terms = latest_terms(writer, output);
    watch(sleeper, terms, sleeper->lanes, marks_of(sleeper, output), stillness(writer));
    line(writer, "for (int k = 0; k < %zu; k++) %s[k] = %s(%s + 2 * k, %s);", sleeper->lanes, terms,
         helper(writer, HELPER_AT_REST), marks_of(sleeper, output), stillness(writer));
}

// The rings come last, since they are searched only if all else is still.
static void write_look(const Sleeper *sleeper) {
    Writer *const writer = sleeper->writer;
    const char *const calm = sleeper->calm;
    const Body outer = begin_function(writer);
    line(writer, "int has_moved = 0;");
    line(writer, "for (int k = 0; k < %zu; k++) %s[k] += %s[k] <= %d;", padded(sleeper->lanes), calm, calm,
         CALM_LOOKS);
    if (sleeper->knobs.count)
        line(writer, "$_rouse%zu(self);", sleeper->number);
    FOR_EACH (Expr, input, sleeper->inputs)
        watch_in_chunk(sleeper, input);
    FOR_EACH (Expr, output, sleeper->outputs)
        watch_output(sleeper, output);
    FOR_EACH (Store, store, sleeper->stage->stores)
        if (store->state)
            watch(sleeper, address_of_any(writer, store->state->value), store_width(store),
                  add_marks(sleeper, store_width(store)), stillness(writer));
    wake_if(sleeper, "has_moved");
    FOR_EACH (Store, store, sleeper->stage->stores)
        if (store->buffer)
            watch_ring(sleeper, store->buffer);
    line(writer, "%s = 0;", sleeper->is_drowsy);
    line(writer, "for (int k = 0; k < %zu; k++) %s |= %s[k] > 0;", sleeper->lanes, sleeper->is_drowsy, calm);
    end_function(writer, outer, FORMAT(writer, "Sees what stands still in stage %zu.", sleeper->number),
                 FORMAT(writer,
                        "static NOINLINE void $_look%zu($_state *self, const $_chunk *chunk, int last)",
                        sleeper->number));
}

void write_watchers(Writer *writer, const Stage *stage) {
    Sleeper *const sleeper = new_sleeper(writer, stage);
    writer->sleepers[stage->index] = sleeper;
    if (sleeper->knobs.count)
        write_knob_watcher(sleeper);
    write_look(sleeper);
}

void write_rousing(Writer *writer, const Stage *stage) {
    const Sleeper *const sleeper = writer->sleepers[stage->index];
    uint32_t params = 0;
    FOR_EACH (Expr, knob, sleeper->knobs)
        params |= value_of(writer->plan, knob)->params;
    if (params)
        line(writer, "if (%s && (self->control.changed & 0x%xu)) $_rouse%zu(self);", sleeper->is_drowsy,
             params, sleeper->number);
}

void write_sleep_cut(Writer *writer) {
    bool may_sleep = false;
    FOR_EACH (Stage, stage, writer->plan->stages)
        may_sleep |= stage->sleeps;
    if (!may_sleep)
        return;
    line(writer,
         "/* A chunk ends for a look at what could sleep: soon after the start, then twice in %d frames. */",
         CYCLE);
    line(writer, "const uint32_t now = self->memory.position;");
    line(writer, "const uint32_t early_look = now < 61 ? 61 : now < 128 ? 128 : now < 199 ? 199 : 0;");
    line(writer, "const uint32_t look = now %% %d < %d ? %d : %d;", CYCLE, FIRST_LOOK, FIRST_LOOK, CYCLE);
    line(writer, "const int until_look = (int)((early_look ? early_look : look) - now %% %d);", CYCLE);
    line(writer, "if (until_look < count) count = until_look;");
}

static void write_input_checks(const Sleeper *sleeper) {
    Writer *const writer = sleeper->writer;
    FOR_EACH (Expr, input, sleeper->inputs) {
        line(writer, "if (%s && !%s(%s, count, %s, %s)) {", sleeper->is_drowsy, helper(writer, HELPER_STAYS),
             chunk_array(writer, input), marks_of(sleeper, input), stillness(writer));
        line(writer, "memset(%s, 0, sizeof %s);", sleeper->calm, sleeper->calm);
        line(writer, "%s = 0;", sleeper->is_drowsy);
        line(writer, "}");
    }
}

static void write_held_outputs(const Sleeper *sleeper) {
    Writer *const writer = sleeper->writer;
    FOR_EACH (Expr, output, sleeper->outputs) {
        line(writer, "const @ held%zu = %s(%s, %s);", output_index, helper(writer, HELPER_AT_REST),
             marks_of(sleeper, output), stillness(writer));
        line(writer, "for (int n = 0; n < count; n++) %s[n] = held%zu;", chunk_array(writer, output),
             output_index);
    }
}

void write_call_unless_asleep(Writer *writer, const Stage *stage) {
    const Sleeper *const sleeper = writer->sleepers[stage->index];
    write_input_checks(sleeper);
    if (sleeper->lanes == 1) {
        line(writer, "if (%s[0] >= %d) {", sleeper->calm, CALM_LOOKS);
        write_held_outputs(sleeper);
        line(writer, "} else {");
    }
    line(writer, "$_stage%zu(self, chunk, count);", sleeper->number);
    if (sleeper->lanes == 1)
        line(writer, "}");
    line(writer, "if (count == until_look) $_look%zu(self, chunk, count - 1);", sleeper->number);
}

const char *are_voices_asleep(Writer *writer, const Stage *stage) {
    return FORMAT(writer, "%s(%s + k, %d)", helper(writer, HELPER_ARE_ASLEEP),
                  writer->sleepers[stage->index]->calm, CALM_LOOKS);
}
