// A new IR, and how its origins are spoken of.
#include "ir/ir.h"

#include "ir/build.h"
#include "support/text.h"

enum { DEFAULT_MAX_RATE = 192000 };

Ir *ir_new(Context *context) {
    Ir *const ir = NEW(context, Ir);
    *ir = (Ir){.context = context, .is_drafting = true, .max_rate = DEFAULT_MAX_RATE};
    ir->clock = ir_clock(ir, 1, 1);
    return ir;
}

bool is_in_library_block(const Origin *origin) {
    return origin->parent && is_same_place(origin->parent->span, origin->span);
}

const char *origin_describe(Context *context, const Origin *origin) {
    if (!origin)
        return "the patch";
    while (is_in_library_block(origin)) // the user knows only the whole
        origin = origin->parent;
    if (origin->name)
        return format_string(context, "the %s `%s`", origin->kind, origin->name);
    return format_string(context, "the %s on line %zu", origin->kind, span_line(origin->span));
}

bool ir_takes_notes(const Ir *ir) {
    FOR_EACH (Param, param, ir->notes)
        if (param->kind != PARAM_CONTROLLER)
            return true;
    return false;
}

bool ir_takes_midi(const Ir *ir) {
    FOR_EACH (Param, param, ir->params)
        if (param->cc >= 0)
            return true;
    return ir->notes.count > 0;
}
