// Arithmetic on an expression and its samples at once.
#include "ir/build.h"
#include "schedule/gauge.h"

#include <math.h>

#define PRIME 4294967291U
// A sum this small beside its terms is all rounding, even if it is not exactly 0.
#define CANCELLED 4e-15

enum { MANTISSA_BITS = 53 };

static uint32_t times(uint32_t x, uint32_t y) {
    return (uint32_t)((uint64_t)x * y % PRIME);
}

static uint32_t power(uint32_t base, uint32_t exponent) {
    uint32_t result = 1;
    for (; exponent; exponent /= 2, base = times(base, base))
        if (exponent % 2)
            result = times(result, base);
    return result;
}

static bool is_unit(uint32_t residue) {
    return residue == 1 || residue == PRIME - 1;
}

// A double is a whole number times a power of two.
static uint32_t residue_of(double x) {
    if (x == 0 || fabs(x) == 1)
        return x < 0 ? PRIME - 1 : (uint32_t)x;
    if (!isfinite(x))
        return 1;
    int exponent = 0;
    const uint32_t whole = (uint32_t)((uint64_t)ldexp(frexp(fabs(x), &exponent), MANTISSA_BITS) % PRIME);
    exponent -= MANTISSA_BITS;
    const uint32_t scale =
        exponent < 0 ? power(PRIME / 2 + 1, (uint32_t)-exponent) : power(2, (uint32_t)exponent);
    return times(x < 0 ? PRIME - whole : whole, scale);
}

Gauged gauged_new(Expr *expr, const double *samples) {
    Gauged x = {.expr = expr};
    for (size_t k = 0; k < SAMPLE_COUNT; k++) {
        x.at[k] = samples[k];
        x.residues[k] = k && samples[k] == samples[0] ? x.residues[0] : residue_of(samples[k]);
    }
    return x;
}

Gauged gauged_constant(Ir *ir, double number) {
    return gauged_new(ir_constant(ir, number), (double[]){number, number, number});
}

Gauged gauged_sum(Ir *ir, Gauged x, Gauged y) {
    x.expr = ir_add(ir, x.expr, y.expr);
    for (size_t k = 0; k < SAMPLE_COUNT; k++) {
        const uint32_t residue = (uint32_t)(((uint64_t)x.residues[k] + y.residues[k]) % PRIME);
        const bool is_zero = residue == 0 || fabs(x.at[k] + y.at[k]) <= CANCELLED * fabs(x.at[k]);
        x.at[k] = is_zero ? 0 : x.at[k] + y.at[k];
        x.residues[k] = is_zero ? 0 : residue;
    }
    return x;
}

Gauged gauged_product(Ir *ir, Gauged x, Gauged y) {
    x.expr = ir_mul(ir, x.expr, y.expr);
    for (size_t k = 0; k < SAMPLE_COUNT; k++) {
        x.at[k] *= y.at[k];
        x.residues[k] = times(x.residues[k], y.residues[k]);
    }
    return x;
}

Gauged gauged_reciprocal(Gauge *gauge, Gauged x) {
    const double least = least_divisor(gauge->ir);
    Gauged result = {.expr = safe_reciprocal(gauge, x.expr)};
    for (size_t k = 0; k < SAMPLE_COUNT; k++) {
        const uint32_t residue = x.residues[k] ? x.residues[k] : residue_of(least);
        result.at[k] = 1 / (fabs(x.at[k]) < least && !(is_fixed(x.expr) && x.at[k] != 0) ? least : x.at[k]);
        if (k && x.residues[k] == x.residues[0])
            result.residues[k] = result.residues[0];
        else
            result.residues[k] = is_unit(residue) ? residue : power(residue, PRIME - 2);
    }
    return result;
}

Gauged gauged_select(Ir *ir, Gauged condition, Gauged chosen, Gauged otherwise) {
    chosen.expr = ir_select(ir, condition.expr, chosen.expr, otherwise.expr);
    for (size_t k = 0; k < SAMPLE_COUNT; k++)
        if (condition.at[k] == 0) {
            chosen.at[k] = otherwise.at[k];
            chosen.residues[k] = otherwise.residues[k];
        }
    return chosen;
}

bool gauged_is_zero(Gauged x) {
    return x.at[SAMPLE_TYPICAL] == 0 && x.at[SAMPLE_LOWEST] == 0 && x.at[SAMPLE_HIGHEST] == 0;
}
