// Difference equations, solved frame by frame as one dense matrix. It shares no code with the compiler.
#ifndef BLOCKC_TESTS_SCHEDULE_EQUATIONS_H
#define BLOCKC_TESTS_SCHEDULE_EQUATIONS_H

#include "harness/harness.h"
#include "support/list.h"

enum { FRAMES = 48 };

// `factor * gain[n] * x[unknown][n - lag]`, or with a `vt`, `factor * (exp(x[unknown][n] / vt) - 1)`.
typedef struct Summand {
    size_t unknown;
    double factor;
    size_t lag;
    const double *gain; // by frame, or NULL for 1
    double vt;
} Summand;

// The summands add up to the source.
typedef struct Sum {
    LIST(Summand) summands;
    const double *source; // by frame, or NULL for 0
    size_t valve;         // if not 0, this is that ideal diode instead: the summands are its v and its i
} Sum;

typedef struct Equations {
    size_t unknown_count, valve_count;
    LIST(Sum *) sums;
} Equations;

Sum *add_sum(Equations *equations, const double *source, const Summand *summands, size_t count);
#define EQUATE(equations, source, ...)                                                                       \
    add_sum(equations, source, (Summand[]){__VA_ARGS__}, COUNT_OF(((Summand[]){__VA_ARGS__})))
void add_summand(Sum *sum, Summand summand);

typedef enum Verdict {
    VERDICT_SOLVED,
    VERDICT_SINGULAR, // in every frame
    VERDICT_UNFIT,    // as a reference: it is singular in some frames, ill-conditioned or growing
} Verdict;

typedef struct History {
    Verdict verdict;
    double (*values)[FRAMES]; // by unknown
} History;

// The past is 0, or with `starts_steady`, the steady state under the gains and sources of frame 0.
// Each row is scaled so that its largest factor is `row_size`, which changes nothing but the rounding.
History solve_equations(const Equations *equations, bool starts_steady, double row_size);

#endif
