// The list of families, in the order of the reference.
#include "blocks/families.h"

// clang-format off
static const Family *const families[] = {
    &wiring_family,
    &channel_family,
    &parameter_family,
    &note_family,
    &generator_family,
    &wavetable_family,
    &arithmetic_family,
    &delay_family,
    &filter_family,
    &junction_family,
    &one_port_family,
    &node_family,
    &controlled_family,
    &nonlinear_family,
    &switch_family,
    &transformer_family,
    &immittance_family,
    &state_space_family,
    &modal_family,
    &membrane_family,
    &line_family,
    &graph_family,
    &grid_family,
    &rate_family,
};
// clang-format on

Interpreter *interpreter_with_blocks(Context *context, uintptr_t stack_limit) {
    Interpreter *const interpreter = interpreter_new(context, stack_limit);
    for (size_t k = 0; k < COUNT_OF(families); k++)
        define_family(interpreter, families[k]);
    load_library(interpreter, library_source);
    return interpreter;
}
