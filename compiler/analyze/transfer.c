// One sparse elimination for each z. It does not exchange rows, so solutions are refined until they stand.
#include "analyze/transfer.h"

#include <math.h>
#include <string.h>

#define SETTLED 1e-10
enum { MOST_REFINEMENTS = 6 };

Transfer *transfer_new(const Flow *flow, size_t most_work) {
    Context *const context = flow->context;
    const size_t size = flow->variables.count;
    Transfer *const transfer = NEW(context, Transfer);
    Pattern *const pattern = &transfer->pattern;
    transfer->flow = *flow;
    *pattern = (Pattern){size, NEW_ARRAY(context, size_t, size + 1), NULL};
    for (size_t row = 0; row < size; row++)
        pattern->starts[row + 1] = pattern->starts[row] + flow->variables.items[row].form.count;
    pattern->columns = NEW_ARRAY(context, uint32_t, pattern->starts[size]);
    for (size_t row = 0; row < size; row++)
        for (size_t k = 0; k < flow->variables.items[row].form.count; k++)
            pattern->columns[pattern->starts[row] + k] = flow->variables.items[row].form.terms[k].source;
    transfer->values = NEW_ARRAY(context, double complex, pattern->starts[size]);
    transfer->drive = NEW_ARRAY(context, double complex, size);
    transfer->correction = NEW_ARRAY(context, double complex, size);
    transfer->factors = sparse_plan(context, pattern, most_work);
    return transfer->factors ? transfer : NULL;
}

void transfer_tune(Transfer *transfer, double complex exponent) {
    const double complex short_delays[] = {1, cexp(-exponent)};
    double complex *value = transfer->values;
    for (size_t row = 0; row < transfer->pattern.size; row++) {
        const Form form = transfer->flow.variables.items[row].form;
        for (const Term *term = form.terms; term < form.terms + form.count; term++)
            *value++ = -term->gain * (term->delay < COUNT_OF(short_delays) ? short_delays[term->delay]
                                                                           : cexp(-exponent * term->delay));
    }
    sparse_factor(transfer->factors, 1, transfer->values);
}

static double size_of(double complex value) {
    return fabs(creal(value)) + fabs(cimag(value));
}

// Stores what each equation lacks. True if that is negligible beside the equation's terms, for all of them.
static bool is_settled(const Transfer *transfer, const double complex *vector) {
    const Pattern *const pattern = &transfer->pattern;
    bool holds = true;
    for (size_t row = 0; row < pattern->size; row++) {
        double complex lack = transfer->drive[row] - vector[row];
        double size = size_of(vector[row]);
        for (size_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++) {
            const double complex term = transfer->values[k] * vector[pattern->columns[k]];
            lack -= term;
            size += size_of(term);
        }
        transfer->correction[row] = lack;
        holds &= size_of(lack) <= SETTLED * size;
    }
    return holds;
}

void transfer_solve(const Transfer *transfer, double complex *vector) {
    memcpy(transfer->drive, vector, transfer->pattern.size * sizeof *vector);
    sparse_solve(transfer->factors, vector);
    for (int round = 0; round < MOST_REFINEMENTS && !is_settled(transfer, vector); round++) {
        sparse_solve(transfer->factors, transfer->correction);
        for (size_t row = 0; row < transfer->pattern.size; row++)
            vector[row] += transfer->correction[row];
    }
}
