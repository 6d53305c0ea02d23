// Every family of blocks written in C, and the library written in the language.
#ifndef BLOCKC_BLOCKS_FAMILIES_H
#define BLOCKC_BLOCKS_FAMILIES_H

#include "eval/interpreter.h"

extern const Family wiring_family;
extern const Family channel_family;
extern const Family parameter_family;
extern const Family note_family;
extern const Family generator_family;
extern const Family wavetable_family;
extern const Family arithmetic_family;
extern const Family delay_family;
extern const Family filter_family;
extern const Family junction_family;
extern const Family one_port_family;
extern const Family node_family;
extern const Family controlled_family;
extern const Family nonlinear_family;
extern const Family switch_family;
extern const Family transformer_family;
extern const Family immittance_family;
extern const Family state_space_family;
extern const Family modal_family;
extern const Family membrane_family;
extern const Family line_family;
extern const Family graph_family;
extern const Family grid_family;
extern const Family rate_family;

// The files of patches/library, embedded by the build. NULL past the last.
const Source *library_source(size_t index);

// An interpreter that knows all of them.
Interpreter *interpreter_with_blocks(Context *context, uintptr_t stack_limit);

#endif
