// Warns of an immittance that is not positive real: it gives out energy, and can make a network blow up.
#ifndef BLOCKC_BLOCKS_PASSIVITY_H
#define BLOCKC_BLOCKS_PASSIVITY_H

#include "eval/primitive.h"

// Two polynomials, in rising powers of z⁻¹ or in falling powers of s. Those in s are equally long.
typedef struct Ratio {
    ExprList top, bottom;
} Ratio;

// Each checks once the file has been evaluated, with the parameters as they start.
void check_passive_sum(Call *call, const Ratio *sections, size_t count);
void check_passive_analog(Call *call, Ratio ratio);

#endif
