// The optimiser's passes, in the order in which they run.
#ifndef BLOCKC_OPTIMIZE_PASSES_H
#define BLOCKC_OPTIMIZE_PASSES_H

#include "optimize/live.h"

// requirements.c: fails on those that are known not to hold, and leaves the rest to `init` and `reset`.
void check_requirements(Plan *plan);
// An array of conditions as one.
Expr *in_all_lanes(Ir *ir, Expr *holds);

// glides.c: spaces out the steps of a glide whose parameter is costly to change.
void choose_glide_strides(Plan *plan, const Live *live);

// IR to IR: lanes.c, voices.c, short_buffers.c, retime.c, fold.c.
void extract_lanes(Live *live);
void roll_voices(Live *live);
// Likewise for the conditions that each voice sets.
void roll_checks(Ir *ir, ExprList *checks);
void unroll_short_buffers(Live *live);
void merge_states(Live *live);
void fold_linear_regions(Live *live);

// rings.c: works out how much history each buffer needs.
void reserve_history(Plan *plan, const Live *live);
// stages.c: fills in the stages' expressions and stores, and the length of a chunk.
void divide_into_stages(Plan *plan, const Live *live);
// rings.c: adds the room that the stages need.
void size_rings(Plan *plan, const Live *live);
// rotations.c
void find_rotations(const Plan *plan);
// roots.c: chooses the solvers that get a table.
void tabulate_roots(Plan *plan, const Live *live);
// routines.c: orders the stages, and sorts what is not per frame into `init`, `update` and `reset`.
void make_routines(Plan *plan);
// place.c: decides where each value is kept.
void place_values(Plan *plan);

#endif
