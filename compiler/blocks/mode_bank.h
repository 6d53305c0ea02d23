// A bank of second-order modes, one in each lane of an array, as the admittance of any number of ports.
#ifndef BLOCKC_BLOCKS_MODE_BANK_H
#define BLOCKC_BLOCKS_MODE_BANK_H

#include "model/model.h"

enum { MOST_MODES = 100000, MOST_MODAL_PORTS = 256 };

// Each mode is `gain (1 - z⁻²) / (1 - 2r cos(angle) z⁻¹ + r² z⁻²)`, with `r = 1 - loss`. It is silent unless
// `0 < angle < π` and `0 < r <= 1`.
typedef struct Modes {
    size_t count;
    Expr *angle, *loss, *gain;
} Modes;

// Gives `element` its equations, and returns the modes' velocities. `weights[k]` is their shape at port `k`.
Expr *mode_bank_build(Ir *ir, Modes modes, Element *element, Expr *const *weights);

#endif
