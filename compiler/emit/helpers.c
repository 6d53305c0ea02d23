// Keeps track of the helper functions in use, and writes them.
#include "emit/helper_code.h"

_Static_assert(HELPER_COUNT + OP_LESS <= 64, "the helpers and the functions of libm share one word");

static const HelperCode *code_of(Helper which) {
    if (lane_helpers[which].name)
        return &lane_helpers[which];
    return frame_helpers[which].name ? &frame_helpers[which] : &sleep_helpers[which];
}

const char *helper(Writer *writer, Helper which) {
    writer->helpers |= HELPER_BIT(which) | code_of(which)->needs;
    return code_of(which)->name;
}

const char *lanewise_helper(Writer *writer, Op op) {
    if (op == OP_ABS)
        helper(writer, HELPER_PICK);
    writer->helpers |= HELPER_BIT(HELPER_COUNT + op);
    return FORMAT(writer, "$_%s", op_info(op)->name);
}

static void write_lanewise(Op op, Text *text) {
    const char *const name = op_info(op)->name;
    const bool is_binary = op_info(op)->arity == 2;
    text_printf(text, "static INLINE $_lanes $_%s($_lanes x%s) {\n", name, is_binary ? ", $_lanes y" : "");
    if (op == OP_ABS)
        text_add(text, "    return PICK(x < 0.0`, -x, x);\n");
    else
        text_printf(text,
                    "    for (int j = 0; j < LANES; j++) LANE(x, j) = %s`(LANE(x, j)%s);\n    return x;\n",
                    name, is_binary ? ", LANE(y, j)" : "");
    text_add(text, "}\n\n");
}

void write_helpers(const Writer *writer, Text *text) {
    for (Helper which = 0; which < HELPER_COUNT; which++)
        if (writer->helpers & HELPER_BIT(which))
            text_printf(text, "%s\n", code_of(which)->code);
    for (Op op = 0; op < OP_LESS; op++)
        if (writer->helpers & HELPER_BIT(HELPER_COUNT + op))
            write_lanewise(op, text);
}
