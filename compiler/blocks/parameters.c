// Live parameters. A binding names one only after it is made, so they are resolved when the file has run.
#include "blocks/families.h"

#include <math.h>
#include <string.h>

enum { LAST_CONTROLLER = 127 };

typedef struct Registry {
    SymbolTable names; // to ignore letter case
    Map by_name;       // of Expr
} Registry;

typedef struct Pending {
    Param param;
    Expr *wire;
    Registry *registry;
} Pending;

// NULL if they are the same.
static const char *difference(const Param *a, const Param *b) {
    if (a->is_trigger != b->is_trigger)
        return "kind";
    if (a->initial != b->initial)
        return "value";
    if (a->min != b->min || a->max != b->max)
        return "range";
    if (strcmp(a->unit ? a->unit : "", b->unit ? b->unit : "") != 0)
        return ":unit";
    return a->smooth != b->smooth   ? ":smooth"
           : a->is_log != b->is_log ? ":scale"
           : a->cc != b->cc         ? ":cc"
                                    : NULL;
}

static void resolve_parameter(Model *model, void *data) {
    Ir *const ir = model->ir;
    Pending *const pending = data;
    Param *const param = &pending->param;
    if (!param->name && !(param->name = param->origin->name))
        fail(ir->context, param->origin->span,
             "this parameter has no name\nBind it, as in (gain (%s ...)), or give it :name \"gain\".",
             param->origin->kind);
    const char *const key = intern(&pending->registry->names, param->name)->name;
    Expr *value = map_get(&pending->registry->by_name, key);
    if (!value)
        map_put(ir->context, &pending->registry->by_name, key, value = ir_param(ir, param));
    const char *const differs = difference(value->as.param, param);
    if (differs)
        fail(ir->context, param->origin->span,
             "the parameter `%s` is made again with another %s than on line %zu\n"
             "Give both the same arguments to make them one, or tell them apart with :name.",
             param->name, differs, span_line(value->as.param->origin->span));
    ir_connect(ir, value, pending->wire);
}

static Value add_parameter(Call *call, Param param) {
    if (has_argument(call, "name") && !*(param.name = as_text(call, argument(call, "name"))))
        fail_argument(call, argument(call, "name"), "must not be empty");
    param.origin = this_block(call)->origin;
    param.cc = has_argument(call, "cc") ? (int)as_whole(call, argument(call, "cc"), 0, LAST_CONTROLLER) : -1;
    Pending *const pending = NEW(call->context, Pending);
    *pending = (Pending){param, ir_wire(call->ir), shared_state(call, "parameters", sizeof(Registry))};
    pending->registry->names.context = call->context;
    defer(call, resolve_parameter, pending);
    return add_output(call, pending->wire);
}

static double number_or(Call *call, const char *name, double fallback) {
    return has_argument(call, name) ? as_number(call, argument(call, name)) : fallback;
}

static void read_range(Call *call, Param *param) {
    param->min = number_or(call, "min", -INFINITY);
    param->max = number_or(call, "max", INFINITY);
    if (param->min > param->max)
        fail_argument(call, argument(call, "max"), "must not be below its `min`, %g", param->min);
    const double value = as_number(call, argument(call, "value"));
    param->initial = fmin(fmax(value, param->min), param->max);
    if (param->initial != value)
        warn(call->context, argument_span(call, argument(call, "value")),
             "%g is outside this parameter's range, so it starts at %g", value, param->initial);
}

static Value build_var(Call *call) {
    Param param = {.smooth = number_or(call, "smooth", 0)};
    read_range(call, &param);
    if (param.smooth < 0)
        fail_type(call, argument(call, "smooth"), "a time from 0 up");
    param.unit = has_argument(call, "unit") ? as_text(call, argument(call, "unit")) : NULL;
    param.is_log = as_choice(call, argument(call, "scale"), CHOICES("log", "linear", "lin")) == 0;
    if (param.is_log && !(param.min > 0 && isfinite(param.max))) {
        warn(call->context, argument_span(call, argument(call, "scale")),
             "a 'log knob needs a range above 0, so this one is linear\nGive a :min above 0, and a :max.");
        param.is_log = false;
    }
    return add_parameter(call, param);
}

static Value build_trig(Call *call) {
    const double value = as_number(call, argument(call, "value"));
    return add_parameter(call,
                         (Param){.initial = value, .min = -INFINITY, .max = INFINITY, .is_trigger = true});
}

static const Primitive primitives[] = {
    {".var", "value &key min max name unit (scale 'linear) smooth cc",
     "A live parameter that starts at `value` and is held from `min` to `max`. It is named by `name`, "
     "else by its binding. `smooth` is a glide time in seconds, `:scale 'log` the law of its knob, "
     "and `cc` a MIDI controller.",
     .build = build_var},
    {".trig", "&optional (value 1) &key name cc",
     "A parameter that gives the value it is set to for one frame, and else 0. "
     "A key press sets it to `value`.",
     .build = build_trig},
};

const Family parameter_family = {"Parameters", primitives, COUNT_OF(primitives)};
