// Adds up multiples of forms.
#ifndef BLOCKC_ANALYZE_SUM_H
#define BLOCKC_ANALYZE_SUM_H

#include "analyze/flow.h"

// Start one with `Sum sum = {.context = context}`. It can be used again and again.
typedef struct Sum {
    Context *context;
    LIST(Term) terms;
} Sum;

void sum_add(Sum *sum, double factor, Form form);
// The total, with like terms joined and vanished ones dropped. The sum is then empty.
Form sum_finish(Sum *sum);

#endif
