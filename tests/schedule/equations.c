#include "equations.h"

#include <math.h>

enum { MOST_ROUNDS = 300 };

#define SMALLEST_PIVOT 1e-9 // of a row that was scaled to 1
#define NO_PIVOT 1e-15
#define LARGEST_VALUE 1e5

typedef long double Real;

typedef struct Solving {
    const Equations *equations;
    size_t size;
    Real **rows; // the last column is the right side
    Real *now, *steady;
    Real (*past)[FRAMES];
    double row_size;
    unsigned open_valves; // a bit for each ideal diode that conducts
} Solving;

void add_summand(Sum *sum, Summand summand) {
    LIST_PUSH(test_context(), sum->summands, summand);
}

Sum *add_sum(Equations *equations, const double *source, const Summand *summands, size_t count) {
    Sum *const sum = NEW(test_context(), Sum);
    sum->source = source;
    for (size_t k = 0; k < count; k++)
        add_summand(sum, summands[k]);
    LIST_PUSH(test_context(), equations->sums, sum);
    return sum;
}

static bool is_open(const Solving *work, const Sum *sum) {
    return work->open_valves >> (sum->valve - 1) & 1;
}

// The tangent at `now`. In the steady state, the past is the present.
static void write_row(const Solving *work, const Sum *sum, Real *row, size_t frame, bool is_steady) {
    memset(row, 0, work->size * sizeof *row);
    Real *const side = &row[work->size];
    *side = sum->source ? sum->source[frame] : 0;
    for (size_t k = 0; k < sum->summands.count; k++) {
        const Summand *const term = &sum->summands.items[k];
        const Real factor = (Real)term->factor * (term->gain ? term->gain[frame] : 1);
        if (sum->valve) {
            row[term->unknown] = k != is_open(work, sum);
        } else if (term->vt != 0) {
            const Real u = work->now[term->unknown] / term->vt;
            row[term->unknown] += factor * expl(u) / term->vt;
            *side -= factor * (expm1l(u) - u * expl(u));
        } else if (term->lag && !is_steady) {
            *side -= factor * (frame < term->lag ? work->steady[term->unknown]
                                                 : work->past[term->unknown][frame - term->lag]);
        } else {
            row[term->unknown] += factor;
        }
    }
    Real largest = 0;
    for (size_t k = 0; k < work->size; k++)
        largest = fmaxl(largest, fabsl(row[k]));
    for (size_t k = 0; largest > 0 && k <= work->size; k++)
        row[k] = row[k] / largest * work->row_size;
}

// Gauss and Jordan's method, which leaves the solution as the right side.
static Verdict eliminate(const Solving *work) {
    Real **const rows = work->rows;
    Verdict verdict = VERDICT_SOLVED;
    for (size_t column = 0; column < work->size; column++) {
        size_t best = column;
        for (size_t k = column; k < work->size; k++)
            best = fabsl(rows[k][column]) > fabsl(rows[best][column]) ? k : best;
        Real *const pivot_row = rows[best];
        const Real pivot = pivot_row[column];
        rows[best] = rows[column];
        rows[column] = pivot_row;
        if (fabsl(pivot) < NO_PIVOT && verdict == VERDICT_SOLVED)
            return VERDICT_SINGULAR;
        if (fabsl(pivot) < SMALLEST_PIVOT)
            return VERDICT_UNFIT;
        for (size_t k = column; k <= work->size; k++)
            pivot_row[k] /= pivot;
        for (size_t other = 0; other < work->size; other++) {
            const Real multiple = other == column ? 0 : rows[other][column];
            for (size_t k = column; multiple != 0 && k <= work->size; k++)
                rows[other][k] -= multiple * pivot_row[k];
        }
    }
    return verdict;
}

// The share of the step that lets no exponential leap. Also tells whether they all stand still.
static Real safe_share(const Solving *work, bool *is_still) {
    Real share = 1;
    *is_still = true;
    FOR_EACH (Sum, sum, work->equations->sums)
        for (size_t k = 0; k < sum->summands.count; k++) {
            const Summand *const term = &sum->summands.items[k];
            if (term->vt == 0)
                continue;
            const Real from = work->now[term->unknown] / term->vt;
            const Real to = work->rows[term->unknown][work->size] / term->vt;
            const Real furthest = fmaxl(from, 5) + 3;
            share = to > furthest ? fminl(share, (furthest - from) / (to - from)) : share;
            *is_still &= fabsl(to - from) < 1e-7;
        }
    return share;
}

static Verdict iterate(const Solving *work, size_t frame, bool is_steady) {
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        FOR_EACH (Sum, sum, work->equations->sums)
            write_row(work, sum, work->rows[sum_index], frame, is_steady);
        const Verdict verdict = eliminate(work);
        if (verdict != VERDICT_SOLVED)
            return round ? VERDICT_UNFIT : verdict;
        bool is_still = false;
        const Real share = safe_share(work, &is_still);
        for (size_t k = 0; k < work->size; k++) {
            work->now[k] = (1 - share) * work->now[k] + share * work->rows[k][work->size];
            if (!(fabsl(work->now[k]) < LARGEST_VALUE))
                return VERDICT_UNFIT;
        }
        if (is_still)
            return VERDICT_SOLVED;
    }
    return VERDICT_UNFIT;
}

// By a margin, which makes the solution the only one.
static bool valves_agree(const Solving *work) {
    FOR_EACH (Sum, sum, work->equations->sums)
        if (sum->valve && !(is_open(work, sum) ? work->now[sum->summands.items[1].unknown] > 1e-12
                                               : work->now[sum->summands.items[0].unknown] < -1e-9))
            return false;
    return true;
}

// Tries every way to set the ideal diodes.
static Verdict solve_frame(Solving *work, size_t frame, bool is_steady) {
    const unsigned settings = 1U << work->equations->valve_count;
    if (settings == 1)
        return iterate(work, frame, is_steady);
    for (unsigned k = 0; k < settings; k++, work->open_valves = (work->open_valves + 1) % settings)
        if (iterate(work, frame, is_steady) == VERDICT_SOLVED && valves_agree(work))
            return VERDICT_SOLVED;
    return VERDICT_UNFIT;
}

History solve_equations(const Equations *equations, bool starts_steady, double row_size) {
    Context *const context = test_context();
    const size_t size = equations->unknown_count;
    ck_assert_uint_eq(equations->sums.count, size);
    Solving work = {equations,
                    size,
                    NEW_ARRAY(context, Real *, size),
                    NEW_ARRAY(context, Real, size),
                    NEW_ARRAY(context, Real, size),
                    allocate(context, size, sizeof *work.past),
                    row_size,
                    0};
    for (size_t k = 0; k < size; k++)
        work.rows[k] = NEW_ARRAY(context, Real, size + 1);
    if (starts_steady && solve_frame(&work, 0, true) != VERDICT_SOLVED)
        return (History){VERDICT_UNFIT, NULL};
    memcpy(work.steady, work.now, size * sizeof(Real));
    History history = {VERDICT_SOLVED, allocate(context, size, sizeof *history.values)};
    size_t singular_frames = 0;
    for (size_t frame = 0; frame < FRAMES; frame++) {
        const Verdict verdict = solve_frame(&work, frame, false);
        if (verdict == VERDICT_UNFIT)
            return (History){VERDICT_UNFIT, NULL};
        singular_frames += verdict == VERDICT_SINGULAR;
        for (size_t k = 0; k < size; k++)
            history.values[k][frame] = (double)(work.past[k][frame] = work.now[k]);
    }
    if (singular_frames)
        history.verdict = singular_frames == FRAMES ? VERDICT_SINGULAR : VERDICT_UNFIT;
    return history;
}
