// Lists a patch's inputs, parameters, generators and channels, and looks names up among them.
#include "analyze/terminals.h"

#include "ir/build.h"
#include "runtime/letter_case.h"
#include "support/map.h"
#include "support/suggestion.h"
#include "support/text.h"

#include <math.h>

typedef LIST(const char *) Names;

static const char *listing(Context *context, Names names) {
    enum { MOST_LISTED = 20 };
    Text text = {.context = context};
    text_add(&text, names.count ? "\nIt has" : "\nIt has none");
    for (size_t k = 0; k < names.count && k < MOST_LISTED; k++)
        text_printf(&text, "%s `%s`", k ? "," : "", names.items[k]);
    text_add(&text, names.count > MOST_LISTED ? " and more." : ".");
    return text_string(&text);
}

static size_t find_name(Context *context, Names names, const char *name, const char *kind) {
    Nearest nearest = {.wrong = name};
    for (size_t k = 0; k < names.count; k++) {
        if (is_same_name(names.items[k], name))
            return k;
        nearest_offer(&nearest, names.items[k]);
    }
    fail(context, (Span){0}, "the patch has no %s `%s`%s", kind, name,
         nearest.best ? suggestion_advice(context, &nearest) : listing(context, names));
}

void silence_generators(Model *model) {
    Ir *const ir = model->ir;
    Map makers = {0};
    FOR_EACH (Expr, wire, model->generators) {
        wire->count = 0;
        map_put(ir->context, &makers, address_key(ir->context, wire->origin), wire);
    }
    FOR_EACH (State, state, ir->states)
        for (const Origin *origin = state->origin; origin; origin = origin->parent)
            if (map_get(&makers, address_key(ir->context, origin)))
                state->next = state->initial = ir_constant(ir, 0);
}

// The name of a drive, and either its signal or the generator to feed.
typedef struct Drives {
    Names names;
    ExprList signals;
    size_t preferred; // how many may be taken without being named
} Drives;

static void offer(Context *context, Drives *drives, const char *name, Expr *signal) {
    LIST_PUSH(context, drives->names, name);
    LIST_PUSH(context, drives->signals, signal);
}

static void offer_parameters(const Ir *ir, Drives *drives, bool is_trigger) {
    FOR_EACH (Expr, expr, ir->exprs)
        if (expr->op == OP_PARAM && expr->as.param->kind == PARAM_KNOB &&
            expr->as.param->is_trigger == is_trigger)
            offer(ir->context, drives, expr->as.param->name, expr);
}

static Drives list_drives(const Model *model) {
    Ir *const ir = model->ir;
    Drives drives = {0};
    for (size_t k = 0; k < ir->input_count; k++)
        offer(ir->context, &drives, format_string(ir->context, "in%zu", k), ir_input(ir, k));
    offer_parameters(ir, &drives, true);
    FOR_EACH (Expr, wire, model->generators)
        offer(ir->context, &drives, wire->origin->name ? wire->origin->name : wire->origin->kind, wire);
    drives.preferred = drives.names.count;
    offer_parameters(ir, &drives, false);
    return drives;
}

Drive find_drive(Model *model, const char *name) {
    Ir *const ir = model->ir;
    const Drives drives = list_drives(model);
    if (!name && !drives.preferred)
        fail(ir->context, (Span){0},
             "the patch has no input, trigger or generator to take a response from\n"
             "Feed (.ad) into it, or name a knob with --from. `blockc modes` needs no input.");
    const size_t k = name ? find_name(ir->context, drives.names, name, "input, parameter or generator") : 0;
    Drive drive = {drives.names.items[k], drives.signals.items[k]};
    if (drive.signal->op == OP_WIRE) {
        drive.signal = ir_input(ir, ir->input_count);
        ir_connect(ir, drive.signal, drives.signals.items[k]);
    }
    return drive;
}

Channel find_channel(const Model *model, const char *name) {
    const Ir *const ir = model->ir;
    Names names = {0};
    for (size_t k = 0; k < ir->outputs.count; k++)
        LIST_PUSH(ir->context, names, format_string(ir->context, "out%zu", k));
    for (size_t k = 0; k < ir->probes.count; k++)
        LIST_PUSH(ir->context, names, ir->probes.items[k].name);
    if (!names.count)
        fail(ir->context, (Span){0}, "the patch has no output\nSend a signal to (.da) or to a .probe.");
    const size_t index = name ? find_name(ir->context, names, name, "output or probe") : 0;
    return (Channel){names.items[index], index};
}

static Param *find_knob(const Ir *ir, const char *name) {
    Names names = {0};
    FOR_EACH (Param, param, ir->params)
        LIST_PUSH(ir->context, names, param->name);
    const size_t index = find_name(ir->context, names, name, "parameter");
    Param *const param = ir->params.items[index];
    if (param->is_trigger)
        fail(ir->context, param->origin->span, "`%s` is a trigger, which keeps no value", param->name);
    return param;
}

double set_knob(const Model *model, const char *name, double value) {
    Param *const param = find_knob(model->ir, name);
    param->initial = fmin(fmax(value, param->min), param->max);
    if (param->initial != value)
        warn(model->ir->context, param->origin->span, "%g is outside the range of `%s`, which is held at %g",
             value, param->name, param->initial);
    return param->initial;
}

const char *knob_unit(const Model *model, const char *name) {
    return find_knob(model->ir, name)->unit;
}
