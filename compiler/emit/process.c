// `process`: cuts a call into chunks, and takes each through the stages.
#include "emit/api.h"
#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/sleep.h"
#include "emit/storage.h"

static size_t channel_count(const Writer *writer) {
    return writer->options->is_for_host ? writer->plan->channels.count : writer->ir->outputs.count;
}

static void write_chunk_length(Writer *writer) {
    const Plan *const plan = writer->plan;
    line(writer, "int count = frames - done < %zu ? frames - done : %zu;", plan->chunk_frames,
         plan->chunk_frames);
    write_sleep_cut(writer);
    if (slot_count(writer)) {
        line(writer, "if (self->control.is_moving) {");
        line(writer, "count = $_move(self, count);");
        line(writer, "if (self->control.changed) $_update(self);");
        line(writer, "}");
    }
    if (plan->chunk_limit) {
        const char *const limit = read_value(writer, plan->chunk_limit).text;
        line(writer, "/* No stage may run further ahead than the shortest delay. */");
        line(writer, "if (%s < (@)count) count = %s(%s - 1, count - 1) + 1;", limit,
             helper(writer, HELPER_INDEX), limit);
    }
}

static void write_input(Writer *writer, const char *array, size_t k) {
    line(writer, "if (in && in[%zu]) %s(%s, in[%zu] + done, count, &faults);", k,
         helper(writer, HELPER_READ_CHANNEL), array, k);
    line(writer, "else memset(%s, 0, sizeof %s);", array, array);
}

// All inputs are taken before any output is written, since they may be the same memory.
static void write_inputs(Writer *writer) {
    FOR_EACH (Expr, expr, writer->ir->exprs)
        if (expr->op == OP_INPUT && value_of(writer->plan, expr)->uses)
            write_input(writer, chunk_array(writer, expr), expr->as.index);
}

static void write_stage_calls(Writer *writer) {
    FOR_EACH (Stage, stage, writer->plan->stages) {
        if (stage->sleeps)
            write_call_unless_asleep(writer, stage);
        else
            line(writer, "$_stage%zu(self, chunk, count);", stage->index + 1);
    }
}

static void write_outputs(Writer *writer) {
    for (size_t k = 0; k < channel_count(writer); k++) {
        const Expr *const channel = writer->plan->channels.items[k];
        if (channel->rate == RATE_FRAME) {
            line(writer, "if (out[%zu]) %s(out[%zu] + done, %s, count, &faults);", k,
                 helper(writer, HELPER_WRITE_CHANNEL), k, chunk_array(writer, channel));
            continue;
        }
        line(writer, "if (out[%zu]) {", k);
        line(writer, "volatile @ level = %s;", read_value(writer, channel).text);
        line(writer, "for (int n = 0; n < count; n++) out[%zu][done + n] = ($_sample)level;", k);
        line(writer, "faults |= %s(level);", helper(writer, HELPER_FAULT));
        line(writer, "}");
    }
}

static void write_chunks(Writer *writer) {
    const Body outer = begin_function(writer);
    line(writer, "ALIGNED $_chunk storage;");
    line(writer, "$_chunk *const chunk = &storage;");
    line(writer, "$_counts faults = {0};");
    line(writer, "(void)chunk;");
    line(writer, "for (int done = 0; done < frames;) {");
    write_chunk_length(writer);
    write_inputs(writer);
    write_stage_calls(writer);
    write_outputs(writer);
    line(writer, "self->memory.position += count;");
    line(writer, "done += count;");
    line(writer, "}");
    line(writer, "uint32_t fault = 0;");
    line(writer, "for (int j = 0; j < LANES; j++) fault |= LANE(faults, j);");
    line(writer, "return !(fault >> 31);");
    end_function(writer, outer, "Returns whether all that came in and went out was finite.",
                 "static NOINLINE int $_run($_state *self, const $_sample *const *in, $_sample *const *out, "
                 "int frames)");
}

void write_process(Writer *writer) {
    write_chunks(writer);
    const Body outer = begin_function(writer);
    line(writer, "$_mode callers = 0;");
    line(writer, "GET_MODE(callers);");
    line(writer, "$_mode ours = callers | FLUSH;");
    line(writer, "if (ours != callers) SET_MODE(ours);");
    line(writer, "const int is_sound = self->control.is_ready && $_run(self, in, out, frames);");
    line(writer, "if (ours != callers) SET_MODE(callers);");
    line(writer, "if (is_sound) return 0;");
    line(writer, "for (int channel = 0; channel < %zu; channel++)", channel_count(writer));
    line(writer, "    for (int n = 0; n < frames && out[channel]; n++) out[channel][n] = 0;");
    line(writer, "$_state_reset(self);");
    line(writer, "return 1;");
    end_function(writer, outer, NULL,
                 "static int $_state_process($_state *self, const $_sample *const *in, $_sample *const *out, "
                 "int frames)");
}
