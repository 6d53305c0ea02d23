// Joins like terms by sorting them.
#include "analyze/sum.h"

#include <stdlib.h>
#include <string.h>

void sum_add(Sum *sum, double factor, Form form) {
    for (size_t k = 0; factor != 0 && k < form.count; k++) {
        Term term = form.terms[k];
        term.gain *= factor;
        LIST_PUSH(sum->context, sum->terms, term);
    }
}

static int compare_terms(const void *one, const void *other) {
    const Term *const a = one;
    const Term *const b = other;
    if (a->source != b->source)
        return a->source < b->source ? -1 : 1;
    if (a->delay != b->delay)
        return a->delay < b->delay ? -1 : 1;
    return a->phase - b->phase;
}

Form sum_finish(Sum *sum) {
    Term *const terms = sum->terms.items;
    const size_t count = sum->terms.count;
    size_t kept = 0;
    if (!count)
        return (Form){0};
    qsort(terms, count, sizeof *terms, compare_terms);
    for (size_t k = 0; k < count;) {
        Term total = terms[k++];
        while (k < count && compare_terms(&total, &terms[k]) == 0)
            total.gain += terms[k++].gain;
        if (total.gain != 0)
            terms[kept++] = total;
    }
    sum->terms.count = 0;
    return (Form){memcpy(NEW_ARRAY(sum->context, Term, kept), terms, kept * sizeof *terms), kept};
}
