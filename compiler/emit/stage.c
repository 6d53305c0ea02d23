// The stages that run frame by frame, and those that run on vectors of frames.
#include "emit/stage.h"

#include "emit/helpers.h"
#include "emit/routine.h"
#include "emit/statement.h"
#include "emit/storage.h"

static StateList scalar_states(const Writer *writer, const Stage *stage) {
    StateList states = {0};
    FOR_EACH (Expr, expr, stage->exprs)
        if ((expr->op == OP_STATE || expr->op == OP_SCAN) && expr->width == 1)
            LIST_PUSH(writer->context, states, expr->as.state);
    return states;
}

static StateList states_for_registers(const Writer *writer, const Stage *stage) {
    const StateList states = scalar_states(writer, stage);
    return states.count > MOST_LOCAL_STATES || has_pieces(&stage->routine) ? (StateList){0} : states;
}

static void write_serial(Writer *writer, const Stage *stage) {
    const StateList states = states_for_registers(writer, stage);
    hold_in_locals(writer, &states);
    line(writer, "for (int n = 0; n < frames; n++) {");
    write_routine(writer, &stage->routine, writer->ir->clocks.items[0]);
    line(writer, "}");
    release_locals(writer, &states);
}

static void write_parallel(Writer *writer, const Stage *stage) {
    const StateList scanned = scalar_states(writer, stage);
    const char **const locals = writer->state_locals;
    FOR_EACH (State, state, scanned) {
        locals[state->index] = fresh_name(writer, state->origin, state->role);
        line(writer, "$_lanes %s = %s(%s);", locals[state->index], helper(writer, HELPER_SPREAD),
             home_of(writer, state->value));
    }
    writer->mode = MODE_FRAMES;
    line(writer, "for (int n = 0; n < frames; n += LANES) {");
    write_straight(writer, stage->routine.items[0]);
    line(writer, "}");
    writer->mode = MODE_SCALAR;
    FOR_EACH (State, state, scanned)
        line(writer, "%s = LANE(%s, (frames - 1) & (LANES - 1));", home_of(writer, state->value),
             locals[state->index]);
    FOR_EACH (Store, store, stage->stores) {
        const Ring *const ring = &writer->plan->rings[store->buffer->index];
        line(writer, "%s(%s, %zu, %zu, (int)(self->memory.position & %zu), frames);",
             helper(writer, HELPER_MEND_MIRROR), ring_home(writer, store->buffer)->frames, ring->size,
             ring->mirror, ring->size - 1);
    }
}

void write_stage(Writer *writer, const Stage *stage) {
    const Body outer = begin_function(writer);
    writer->stage = stage;
    switch (stage->kind) {
    case STAGE_PARALLEL: write_parallel(writer, stage); break;
    case STAGE_FOLD: write_fold(writer, stage); break;
    case STAGE_BANK:
    case STAGE_VOICES: write_bank(writer, stage); break;
    case STAGE_SERIAL: write_serial(writer, stage); break;
    }
    writer->stage = NULL;
    writer->run = NULL;
    end_function(
        writer, outer,
        FORMAT(writer, "Stage %zu: %s.", stage->index + 1, stage_describe(writer->plan, stage)),
        FORMAT(writer,
               "static void $_stage%zu($_state *__restrict self, $_chunk *__restrict chunk, int frames)",
               stage->index + 1));
}
