// Builds a lattice's operator, and bounds its largest eigenvalue Λ from above.
//
// A number σ is above Λ exactly if σ + L is positive definite, which a sparse elimination shows. Bisection
// on that test gives a proven bound. A graph so tangled that elimination fills it in gets Lanczos's method.
#include "blocks/topology.h"

#include "support/random.h"

#include <math.h>

#define TIGHT 4e-4
#define FINEST 1e-13

enum {
    FREE_WORK = 400000,     // too little to notice: spent on digits beyond TIGHT
    ELIMINATION_WORK = 200, // for each entry of L; beyond it, Lanczos's method is the faster one
    LEAST_WORK_LIMIT = 4000000,
    LANCZOS_STEPS = 1000,
};

Topology topology_new(Context *context, size_t point_count, LinkList links) {
    const Topology topology = {{point_count, NEW_ARRAY(context, size_t, point_count + 2),
                                NEW_ARRAY(context, uint32_t, 2 * links.count)},
                               NEW_ARRAY(context, double, point_count),
                               NEW_ARRAY(context, double, point_count)};
    size_t *const starts = topology.neighbours.starts;
    for (size_t k = 0; k < links.count; k++) {
        topology.degrees[links.items[k].from]++;
        topology.degrees[links.items[k].to]++;
    }
    for (size_t point = 0; point < point_count; point++) {
        starts[point + 2] = starts[point + 1] + (size_t)topology.degrees[point];
        topology.weights[point] = 1;
    }
    for (size_t k = 0; k < links.count; k++) {
        const Link link = links.items[k];
        topology.neighbours.columns[starts[link.from + 1]++] = link.to;
        topology.neighbours.columns[starts[link.to + 1]++] = link.from;
    }
    return topology;
}

// L scaled by the roots of the weights: it has the same eigenvalues, and is symmetric.
typedef struct Symmetric {
    Pattern pattern;
    double complex *values;
    double row_sum_bound; // Gershgorin's
} Symmetric;

static Symmetric symmetrised(Context *context, const Topology *topology) {
    const size_t size = topology->neighbours.size;
    const size_t count = topology->neighbours.starts[size] + size;
    Symmetric matrix = {{size, NEW_ARRAY(context, size_t, size + 1), NEW_ARRAY(context, uint32_t, count)},
                        NEW_ARRAY(context, double complex, count),
                        0};
    size_t entry = 0;
    for (size_t point = 0; point < size; point++) {
        const double weight = topology->weights[point];
        const size_t neighbours = neighbour_count(topology, point);
        matrix.pattern.columns[entry] = (uint32_t)point;
        matrix.values[entry++] = -weight * topology->degrees[point];
        for (size_t k = 0; k < neighbours; k++) {
            const size_t other = neighbour_of(topology, point, k);
            matrix.pattern.columns[entry] = (uint32_t)other;
            matrix.values[entry++] = sqrt(weight * topology->weights[other]);
        }
        matrix.pattern.starts[point + 1] = entry;
        matrix.row_sum_bound =
            fmax(matrix.row_sum_bound, weight * (topology->degrees[point] + (double)neighbours));
    }
    return matrix;
}

// The first trial lies a hair below the row sums. It tells a string, however long, from a ring: only the
// string is stable at c = h/k.
static double bisect(const Symmetric *matrix, Factors *factors) {
    double low = 0;
    double high = matrix->row_sum_bound * (1 - FINEST);
    if (!sparse_factor(factors, high, matrix->values))
        return matrix->row_sum_bound;
    for (size_t spent = 0; high - low > high * (spent < FREE_WORK ? FINEST : TIGHT); spent += factors->work) {
        const double middle = (low + high) / 2;
        if (middle < FINEST)
            break; // nothing but loops of one segment: L is 0
        *(sparse_factor(factors, middle, matrix->values) ? &high : &low) = middle;
    }
    return high;
}

typedef struct Tridiagonal {
    double diagonal[LANCZOS_STEPS], coupling[LANCZOS_STEPS]; // coupling[k] joins k - 1 and k
    size_t size;
} Tridiagonal;

static double tridiagonal_largest(const Tridiagonal *matrix, double high) {
    for (double low = 0; high - low > 1e-9 * high;) {
        const double middle = (low + high) / 2;
        double pivot = 1;
        for (size_t k = 0; k < matrix->size && pivot > 0; k++)
            pivot = middle - matrix->diagonal[k] - matrix->coupling[k] * matrix->coupling[k] / pivot;
        *(pivot > 0 ? &high : &low) = middle;
    }
    return high;
}

static double dot(const double *x, const double *y, size_t size) {
    double sum = 0;
    for (size_t k = 0; k < size; k++)
        sum += x[k] * y[k];
    return sum;
}

static double normalise(double *x, size_t size) {
    const double norm = sqrt(dot(x, x, size));
    for (size_t k = 0; norm > 0 && k < size; k++)
        x[k] /= norm;
    return norm;
}

// Turns `older` into the next vector, not yet normalised, and returns the diagonal entry.
static double lanczos_step(const Symmetric *matrix, const double *vector, double *older, double coupling) {
    const Pattern *const pattern = &matrix->pattern;
    for (size_t row = 0; row < pattern->size; row++) {
        double sum = coupling * older[row];
        for (size_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++)
            sum += creal(matrix->values[k]) * vector[pattern->columns[k]];
        older[row] = -sum;
    }
    const double diagonal = dot(vector, older, pattern->size);
    for (size_t row = 0; row < pattern->size; row++)
        older[row] -= diagonal * vector[row];
    return diagonal;
}

// After m steps from a random vector, the estimate is low by more than a share ε with a probability of at
// most 1.65 √n exp(-√ε (2m - 1)) (Kuczyński and Woźniakowski): here below 1e-13.
static double lanczos(Context *context, const Symmetric *matrix) {
    const size_t size = matrix->pattern.size;
    Tridiagonal *const small = NEW(context, Tridiagonal);
    double *vectors[] = {NEW_ARRAY(context, double, size), NEW_ARRAY(context, double, size)};
    uint64_t seed = 1;
    for (size_t k = 0; k < size; k++)
        vectors[0][k] = next_random(&seed);
    for (size_t step = 0; step < LANCZOS_STEPS; step++) {
        const double norm = normalise(vectors[step % 2], size);
        if (norm < FINEST)
            break;
        small->coupling[step] = step ? norm : 0;
        small->diagonal[small->size++] = lanczos_step(matrix, vectors[step % 2], vectors[1 - step % 2], norm);
    }
    return fmin(matrix->row_sum_bound, tridiagonal_largest(small, matrix->row_sum_bound) / (1 - TIGHT));
}

double largest_eigenvalue_bound(Context *context, const Topology *topology) {
    const Symmetric matrix = symmetrised(context, topology);
    const size_t entries = matrix.pattern.starts[matrix.pattern.size];
    Factors *const factors =
        sparse_plan(context, &matrix.pattern, LEAST_WORK_LIMIT + ELIMINATION_WORK * entries);
    return ROUNDING_MARGIN * (factors ? bisect(&matrix, factors) : lanczos(context, &matrix));
}
