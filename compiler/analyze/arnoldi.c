// The poles nearest to 1 of a large flow, by Arnoldi's method on (σ - A)⁻¹ with σ just above 1. It starts
// from several vectors at once, since one alone sees a repeated pole only once.
#include "analyze/eigen.h"
#include "analyze/poles.h"
#include "support/random.h"

#include <math.h>

#define SHIFT 1e-4 // log σ
#define CONVERGED 1e-8
#define MOST_ORTHOGONALISING 3e10 // multiplications

enum { BAND = 4, LONGEST_BASIS = 1200, MOST_ELIMINATION_WORK = 2000000000 };

typedef struct Krylov {
    const StateSpace *space;
    Transfer *transfer;
    double complex *amplitudes;
    size_t steps, most_steps;
    double **basis;   // steps + BAND vectors
    double **weights; // column k expresses the image of vector k in the basis
    uint64_t seed;
} Krylov;

// y = (σ - A)⁻¹ x. Along each delay line, y is the running sum of x plus the variable's own amplitude.
static void apply_inverse(const Krylov *krylov, const double *x, double *y) {
    const size_t *const firsts = krylov->space->firsts;
    const Flow *const flow = &krylov->space->flow;
    const double decay = exp(-SHIFT);
    for (size_t k = 0; k < flow->variables.count; k++)
        for (size_t state = firsts[k]; state < firsts[k + 1]; state++)
            y[state] = decay * (x[state] + (state > firsts[k] ? y[state - 1] : 0));
    for (size_t k = 0; k < flow->variables.count; k++) {
        const Form form = flow->variables.items[k].form;
        double drive = 0;
        for (const Term *term = form.terms; term < form.terms + form.count; term++)
            drive += term->delay ? term->gain * y[firsts[term->source] + term->delay - 1] : 0;
        krylov->amplitudes[k] = drive;
    }
    sparse_solve(krylov->transfer->factors, krylov->amplitudes);
    for (size_t k = 0; k < flow->variables.count; k++) {
        double amplitude = creal(krylov->amplitudes[k]);
        for (size_t state = firsts[k]; state < firsts[k + 1]; state++)
            y[state] += amplitude *= decay;
    }
}

// In four chains, which the processor overlaps.
static double dot(const double *x, const double *y, size_t size) {
    double sums[4] = {0};
    size_t k = 0;
    for (; k + 4 <= size; k += 4)
        for (size_t j = 0; j < 4; j++)
            sums[j] += x[k + j] * y[k + j];
    for (; k < size; k++)
        sums[0] += x[k] * y[k];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

// Makes `vector` number `count` of the basis. Returns its parts along all of those vectors.
static double *extend_basis(Krylov *krylov, double *vector, size_t count) {
    const size_t size = krylov->space->size;
    double *const parts = NEW_ARRAY(krylov->space->flow.context, double, count + 1);
    for (int pass = 0; pass < 2; pass++)
        for (size_t k = 0; k < count; k++) {
            const double *const other = krylov->basis[k];
            const double part = dot(other, vector, size);
            parts[k] += part;
            for (size_t state = 0; state < size; state++)
                vector[state] -= part * other[state];
        }
    parts[count] = sqrt(dot(vector, vector, size));
    for (size_t state = 0; state < size; state++)
        vector[state] /= parts[count];
    krylov->basis[count] = vector;
    return parts;
}

static void begin(Krylov *krylov) {
    Context *const context = krylov->space->flow.context;
    const size_t size = krylov->space->size;
    krylov->amplitudes = NEW_ARRAY(context, double complex, krylov->space->flow.variables.count);
    krylov->basis = NEW_ARRAY(context, double *, krylov->most_steps + BAND);
    krylov->weights = NEW_ARRAY(context, double *, krylov->most_steps);
    transfer_tune(krylov->transfer, SHIFT);
    double *const noise = NEW_ARRAY(context, double, size);
    for (size_t k = 0; k < BAND; k++) {
        double *const smoothed = NEW_ARRAY(context, double, size);
        for (size_t state = 0; state < size; state++)
            noise[state] = next_random(&krylov->seed);
        apply_inverse(krylov, noise, smoothed);
        extend_basis(krylov, smoothed, k);
    }
}

static void advance(Krylov *krylov, size_t steps) {
    for (; krylov->steps < steps && krylov->steps < krylov->most_steps; krylov->steps++) {
        double *const image = NEW_ARRAY(krylov->space->flow.context, double, krylov->space->size);
        apply_inverse(krylov, krylov->basis[krylov->steps], image);
        krylov->weights[krylov->steps] = extend_basis(krylov, image, krylov->steps + BAND);
    }
}

// The part of the image of estimate `k` that leaves the basis.
static double residual_of(const Krylov *krylov, const Eigensystem *system, size_t k) {
    const size_t steps = krylov->steps;
    const size_t end = k + (cimag(system->values[k]) > 0 ? 2 : 1);
    double squares = 0;
    for (size_t part = k; part < end; part++)
        for (size_t row = steps; row < steps + BAND; row++) {
            double sum = 0;
            for (size_t column = row - BAND; column < steps; column++)
                sum += krylov->weights[column][row] * system->vectors[part * steps + column];
            squares += sum * sum;
        }
    return sqrt(squares);
}

static Eigensystem estimates(const Krylov *krylov) {
    const size_t steps = krylov->steps;
    double *const matrix = NEW_ARRAY(krylov->space->flow.context, double, steps *steps);
    for (size_t column = 0; column < steps; column++)
        for (size_t row = 0; row <= column + BAND && row < steps; row++)
            matrix[column * steps + row] = krylov->weights[column][row];
    return eigen_solve(krylov->space->flow.context, matrix, steps, true);
}

// Those that have converged, out to the first that has not.
static Poles converged_poles(const Krylov *krylov) {
    const Eigensystem system = estimates(krylov);
    double doubtful = 0;
    for (size_t k = 0; k < krylov->steps; k++)
        if (cimag(system.values[k]) >= 0 &&
            residual_of(krylov, &system, k) > CONVERGED * cabs(system.values[k]))
            doubtful = fmax(doubtful, cabs(system.values[k]));
    Poles poles = {0};
    for (size_t k = 0; k < krylov->steps; k++) {
        if (cimag(system.values[k]) < 0 || cabs(system.values[k]) <= doubtful)
            continue;
        LIST_PUSH(krylov->space->flow.context, poles.values, exp(SHIFT) - 1 / system.values[k]);
        poles.reach = fmax(poles.reach, cabs(poles.values.items[poles.values.count - 1] - 1));
    }
    return poles;
}

static size_t count_oscillating(const Poles *poles) {
    size_t count = 0;
    for (size_t k = 0; k < poles->values.count; k++)
        count += cimag(poles->values.items[k]) > 0;
    return count;
}

Poles lowest_poles(const StateSpace *space, size_t count) {
    const double size = (double)space->size;
    const double affordable = fmin(sqrt(MOST_ORTHOGONALISING / (2 * size)), 1e8 / size);
    Krylov krylov = {.space = space, .most_steps = (size_t)fmin(fmin(LONGEST_BASIS, size / 2), affordable)};
    Poles poles = {0};
    if (krylov.most_steps >= 12 * BAND)
        krylov.transfer = transfer_new(&space->flow, MOST_ELIMINATION_WORK);
    if (!krylov.transfer)
        return poles;
    begin(&krylov);
    while (count_oscillating(&poles) < count && krylov.steps < krylov.most_steps) {
        advance(&krylov, krylov.steps ? krylov.steps + krylov.steps / 3 : 4 * count + 12 * BAND);
        poles = converged_poles(&krylov);
    }
    return poles;
}
