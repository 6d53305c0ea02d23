// How an instance comes to life: `init` for a rate, `reset` to the start, and `update` after a change.
#include "emit/api.h"
#include "emit/expression.h"
#include "emit/root.h"
#include "emit/routine.h"
#include "emit/sleep.h"
#include "emit/spelling.h"
#include "emit/stage.h"
#include "emit/storage.h"
#include "ir/build.h"

static void write_update(Writer *writer) {
    const Body outer = begin_function(writer);
    write_routine(writer, &writer->plan->update, NULL);
    FOR_EACH (Stage, stage, writer->plan->stages) {
        if (stage->kind == STAGE_FOLD)
            write_fold_expiry(writer, stage);
        if (stage->sleeps)
            write_rousing(writer, stage);
    }
    write_root_expiry(writer);
    line(writer, "self->control.changed = 0;");
    end_function(writer, outer, "Recomputes what depends on the parameters that have changed.",
                 "static void $_update($_state *self)");
}

static void write_checks(Writer *writer, const ExprList *checks) {
    FOR_EACH (Expr, check, *checks)
        line(writer, "if (%s == 0) return 1;", read_value(writer, check).text);
}

// Controllers keep their positions through a reset, as knobs do.
static void write_note_defaults(Writer *writer, bool are_controllers) {
    FOR_EACH (Param, param, writer->ir->notes)
        if ((param->kind == PARAM_CONTROLLER) == are_controllers)
            line(writer, "self->control.targets[%zu] = %s;", slot_of(writer, param),
                 literal(writer, param->initial));
}

static void write_reset(Writer *writer) {
    const Body outer = begin_function(writer);
    line(writer, "if (!self->control.is_ready) return 1;");
    line(writer, "memset(&self->memory, 0, sizeof self->memory);");
    write_note_defaults(writer, false);
    if (slot_count(writer))
        line(writer, "$_settle(self);");
    line(writer, "self->control.changed = 0xffffffffu;");
    line(writer, "$_update(self);");
    write_routine(writer, &writer->plan->reset, NULL);
    write_checks(writer, &writer->plan->reset_checks);
    line(writer, "return 0;");
    end_function(writer, outer, NULL, "static SELDOM int $_state_reset($_state *self)");
}

static void write_rate_check(Writer *writer) {
    const Ir *const ir = writer->ir;
    if (ir->fixed_rate > 0)
        line(writer, "if (!$_is_number(sample_rate) || sample_rate != %s) return 1;",
             c_number(writer->context, ir->fixed_rate, false));
    else
        line(writer, "if (!$_is_number(sample_rate) || sample_rate <= 0 || sample_rate > %s) return 1;",
             c_number(writer->context, ir->max_rate, false));
}

static void write_init(Writer *writer) {
    const Body outer = begin_function(writer);
    line(writer, "memset(self, 0, sizeof *self);");
    write_rate_check(writer);
    line(writer, "self->control.rate = (@)sample_rate;");
    if (writer->ir->params.count) {
        line(writer, "for (int param = 0; param < ^_PARAMS; param++) {");
        line(writer,
             "self->control.settings[param] = $_params[param].is_trigger ? 0 : $_params[param].initial;");
        line(writer, "self->control.targets[param] = (@)self->control.settings[param];");
        line(writer, "}");
    }
    write_note_defaults(writer, true);
    write_routine(writer, &writer->plan->init, NULL);
    write_checks(writer, &writer->plan->init_checks);
    line(writer, "self->control.is_ready = 1;");
    line(writer, "return $_state_reset(self);");
    end_function(writer, outer, NULL, "static SELDOM int $_state_init($_state *self, double sample_rate)");
}

static void write_getter(Writer *writer, const char *signature, const char *value) {
    const Body outer = begin_function(writer);
    line(writer, "return %s;", value);
    end_function(writer, outer, NULL, signature);
}

void write_lifecycle(Writer *writer) {
    const Expr *const latency = writer->ir->latency;
    write_update(writer);
    write_reset(writer);
    write_init(writer);
    write_getter(writer, "static int $_state_latency(const $_state *self)",
                 latency ? FORMAT(writer, "(int)(%s + 0.5`)", read_value(writer, latency).text) : "0");
    write_getter(writer, "static long $_state_unconverged(const $_state *self)",
                 "(long)self->memory.unconverged");
}
