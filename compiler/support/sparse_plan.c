// Orders an elimination by minimum degree, and notes the entries that it fills in.
#include "support/sparse.h"

#include <math.h>

typedef LIST(uint32_t) Rows;

typedef struct Row {
    Rows neighbours; // once it is eliminated: the rows that come after it and that it touches
    bool is_hub;     // it touches so many that it goes last, and its list is not kept up
    bool is_eliminated;
    size_t mark;
} Row;

typedef struct Ordering {
    Context *context;
    size_t size, steps, marks;
    Row *rows;
    Rows *by_degree; // with stale entries
    size_t least_degree;
    Factors *factors;
} Ordering;

static void offer(Ordering *ordering, uint32_t row) {
    const size_t degree = ordering->rows[row].neighbours.count;
    LIST_PUSH(ordering->context, ordering->by_degree[degree], row);
    if (degree < ordering->least_degree)
        ordering->least_degree = degree;
}

// Drops from a row's list the row itself, repeats and eliminated rows, and marks what is left.
static void tidy(Ordering *ordering, Row *row) {
    size_t kept = 0;
    row->mark = ++ordering->marks;
    for (size_t k = 0; k < row->neighbours.count; k++) {
        Row *const other = &ordering->rows[row->neighbours.items[k]];
        if (other->mark != ordering->marks && !other->is_eliminated)
            row->neighbours.items[kept++] = row->neighbours.items[k];
        other->mark = ordering->marks;
    }
    row->neighbours.count = kept;
}

static void gather_neighbours(Ordering *ordering, const Pattern *pattern) {
    for (uint32_t row = 0; row < pattern->size; row++)
        for (size_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++) {
            LIST_PUSH(ordering->context, ordering->rows[row].neighbours, pattern->columns[k]);
            LIST_PUSH(ordering->context, ordering->rows[pattern->columns[k]].neighbours, row);
        }
    const size_t hub_degree = 64 + 10 * (size_t)sqrt((double)pattern->size);
    for (uint32_t row = 0; row < pattern->size; row++) {
        tidy(ordering, &ordering->rows[row]);
        ordering->rows[row].is_hub = ordering->rows[row].neighbours.count > hub_degree;
        if (!ordering->rows[row].is_hub)
            offer(ordering, row);
    }
}

static bool take_least(Ordering *ordering, uint32_t *row) {
    for (; ordering->least_degree < ordering->size; ordering->least_degree++) {
        Rows *const candidates = &ordering->by_degree[ordering->least_degree];
        while (candidates->count) {
            *row = candidates->items[--candidates->count];
            const Row *const candidate = &ordering->rows[*row];
            if (!candidate->is_eliminated && candidate->neighbours.count == ordering->least_degree)
                return true;
        }
    }
    return false;
}

static void record_step(Ordering *ordering, uint32_t row) {
    const size_t degree = ordering->rows[row].neighbours.count;
    ordering->rows[row].is_eliminated = true;
    ordering->factors->step_of[row] = (uint32_t)ordering->steps;
    ordering->factors->row_at[ordering->steps++] = row;
    ordering->factors->work += (degree + 1) * (degree + 1);
}

// Eliminating a row makes all its neighbours touch each other.
static void join_neighbours(Ordering *ordering, Rows neighbours) {
    for (size_t k = 0; k < neighbours.count; k++) {
        Row *const row = &ordering->rows[neighbours.items[k]];
        if (row->is_hub)
            continue;
        tidy(ordering, row);
        for (size_t j = 0; j < neighbours.count; j++)
            if (ordering->rows[neighbours.items[j]].mark != ordering->marks)
                LIST_PUSH(ordering->context, row->neighbours, neighbours.items[j]);
        offer(ordering, neighbours.items[k]);
    }
}

static void append_hubs(Ordering *ordering) {
    Rows hubs = {0};
    for (uint32_t row = 0; row < ordering->size; row++)
        if (ordering->rows[row].is_hub)
            LIST_PUSH(ordering->context, hubs, row);
    for (size_t k = 0; k < hubs.count; k++) {
        ordering->rows[hubs.items[k]].neighbours = (Rows){hubs.items + k + 1, hubs.count - k - 1, 0};
        record_step(ordering, hubs.items[k]);
    }
}

static Pattern upper_pattern(const Ordering *ordering) {
    const Factors *const factors = ordering->factors;
    Pattern upper = {ordering->size, NEW_ARRAY(ordering->context, size_t, ordering->size + 1), NULL};
    for (size_t step = 0; step < upper.size; step++)
        upper.starts[step + 1] = upper.starts[step] + ordering->rows[factors->row_at[step]].neighbours.count;
    upper.columns = NEW_ARRAY(ordering->context, uint32_t, upper.starts[upper.size]);
    for (size_t step = 0; step < upper.size; step++) {
        const Rows later = ordering->rows[factors->row_at[step]].neighbours;
        for (size_t k = 0; k < later.count; k++)
            upper.columns[upper.starts[step] + k] = factors->step_of[later.items[k]];
    }
    return upper;
}

// Its rows come out with rising columns.
static Pattern transposed(Context *context, const Pattern *pattern) {
    const size_t count = pattern->starts[pattern->size];
    const Pattern result = {pattern->size, NEW_ARRAY(context, size_t, pattern->size + 2),
                            NEW_ARRAY(context, uint32_t, count)};
    for (size_t k = 0; k < count; k++)
        result.starts[pattern->columns[k] + 2]++;
    for (size_t row = 0; row < pattern->size; row++)
        result.starts[row + 2] += result.starts[row + 1];
    for (uint32_t row = 0; row < pattern->size; row++)
        for (size_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++)
            result.columns[result.starts[pattern->columns[k] + 1]++] = row;
    return result;
}

static void allocate_factors(const Ordering *ordering) {
    Context *const context = ordering->context;
    Factors *const factors = ordering->factors;
    factors->upper = upper_pattern(ordering);
    factors->lower = transposed(context, &factors->upper);
    factors->lower_values = NEW_ARRAY(context, double complex, factors->upper.starts[ordering->size]);
    factors->upper_values = NEW_ARRAY(context, double complex, factors->upper.starts[ordering->size]);
    factors->inverse_pivots = NEW_ARRAY(context, double complex, ordering->size);
    factors->scratch = NEW_ARRAY(context, double complex, ordering->size);
}

Factors *sparse_plan(Context *context, const Pattern *pattern, size_t most_work) {
    Factors *const factors = NEW(context, Factors);
    factors->pattern = pattern;
    factors->row_at = NEW_ARRAY(context, uint32_t, pattern->size);
    factors->step_of = NEW_ARRAY(context, uint32_t, pattern->size);
    Ordering ordering = {.context = context,
                         .size = pattern->size,
                         .rows = NEW_ARRAY(context, Row, pattern->size),
                         .by_degree = NEW_ARRAY(context, Rows, pattern->size),
                         .factors = factors};
    gather_neighbours(&ordering, pattern);
    for (uint32_t row = 0; factors->work <= most_work && take_least(&ordering, &row);) {
        record_step(&ordering, row);
        join_neighbours(&ordering, ordering.rows[row].neighbours);
    }
    append_hubs(&ordering);
    if (factors->work > most_work)
        return NULL;
    allocate_factors(&ordering);
    return factors;
}
