// Gaussian elimination that is right at every position of the knobs.
//
// Unknowns go in the order that causes the least fill (Markowitz). A pivot is fixed at compile time if its
// value never changes and it is large enough at every sample. Where there is none such, the generated code
// compares the candidates and picks one through weights of 0 and 1. That happens when a knob moves; what is
// left for each frame is still a sum of signals with slow coefficients.
#include "schedule/system.h"

#include "ir/build.h"

#include <math.h>

enum { LONG_LIST = 32 }; // longer rows and columns are not measured again at every change

// How small a pivot may be beside the best in its column: a good one, and one that still beats comparing.
#define GOOD_PIVOT 0.05
#define FAIR_PIVOT 1e-3

typedef struct Candidate {
    double cost;
    size_t unknown, version;
    Entry *pivot; // NULL if it is to be chosen at run time
} Candidate;

typedef struct Elimination {
    System *system;
    Ir *ir;
    LIST(Candidate) heap;
    LIST(Entry *) column;
} Elimination;

static bool precedes(Candidate x, Candidate y) {
    return x.cost < y.cost || (x.cost == y.cost && x.unknown < y.unknown);
}

static void heap_push(Elimination *work, Candidate candidate) {
    LIST_PUSH(work->ir->context, work->heap, candidate);
    size_t at = work->heap.count - 1;
    for (; at && precedes(candidate, work->heap.items[(at - 1) / 2]); at = (at - 1) / 2)
        work->heap.items[at] = work->heap.items[(at - 1) / 2];
    work->heap.items[at] = candidate;
}

static Candidate heap_pop(Elimination *work) {
    Candidate *const items = work->heap.items;
    const Candidate first = items[0];
    const Candidate last = items[--work->heap.count];
    size_t at = 0;
    for (size_t child = 1; child < work->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < work->heap.count && precedes(items[child + 1], items[child]);
        if (!precedes(items[child], last))
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return first;
}

static void measure_row(const System *system, Row *row) {
    if (!row->changes || (row->entries.count > LONG_LIST && 2 * row->changes < row->entries.count))
        return;
    row->changes = 0;
    entries_swept(&row->entries);
    for (size_t k = 0; k < SAMPLE_COUNT; k++) {
        row->norms[k] = 0;
        FOR_EACH (Entry, entry, row->entries.list)
            row->norms[k] += fabs(entry->factor.at[k]) * system->unknowns.items[entry->unknown].scale;
    }
}

// Sizes count relative to the row, since an equation may be multiplied by anything.
static double weight(const Entry *entry, size_t sample) {
    return entry->row->norms[sample] > 0 ? fabs(entry->factor.at[sample]) / entry->row->norms[sample] : 0;
}

static double quality(const Entry *entry, const double *best) {
    double least = 1;
    for (size_t k = 0; k < SAMPLE_COUNT; k++)
        if (best[k] > 0)
            least = fmin(least, weight(entry, k) / best[k]);
    return least;
}

static bool is_unit(const Entry *entry) {
    return ir_is(entry->factor.expr, 1) || ir_is(entry->factor.expr, -1);
}

// The row merely gives an unknown a second name. Using it costs nothing and rounds nothing.
static bool is_alias(Row *row) {
    if (row->entries.count != 2 || !ir_is(row->c, 0))
        return false;
    Entry *const *const entries = entries_swept(&row->entries);
    return is_unit(entries[0]) && is_unit(entries[1]);
}

// Sizes count only coarsely, so that networks which differ a little in their values get the same code.
static double pivot_cost(const System *system, const Entry *entry, double size, double others) {
    const double fill = others * (double)(entry->row->entries.count - 1);
    if (is_alias(entry->row))
        return -1;
    if (size < FAIR_PIVOT || !is_fixed(entry->factor.expr))
        return system->never_swaps ? 3 * fill + 8 - 4 * log(fmax(size, 1e-30)) : INFINITY;
    return (size < GOOD_PIVOT ? 3 * fill + 8 : fill) + (is_unit(entry) ? 0 : 0.5);
}

static Candidate appraise(const System *system, size_t index) {
    Unknown *const unknown = &system->unknowns.items[index];
    double best[SAMPLE_COUNT] = {0};
    double total_length = 0;
    entries_swept(&unknown->entries);
    FOR_EACH (Entry, entry, unknown->entries.list) {
        measure_row(system, entry->row);
        total_length += (double)entry->row->entries.count;
        for (size_t k = 0; k < SAMPLE_COUNT; k++)
            best[k] = fmax(best[k], weight(entry, k));
    }
    const double others = fmax((double)unknown->entries.count - 1, 0);
    Candidate choice = {4 * others * (total_length + 4), index, unknown->version, NULL};
    FOR_EACH (Entry, entry, unknown->entries.list) {
        const double cost = pivot_cost(system, entry, quality(entry, best), others);
        if (isfinite(cost) && (!choice.pivot || cost < choice.cost))
            choice = (Candidate){cost, index, unknown->version, entry};
    }
    return choice;
}

static void enqueue(Elimination *work, size_t index) {
    Unknown *const unknown = &work->system->unknowns.items[index];
    if (unknown->is_kept || unknown->is_eliminated)
        return;
    unknown->version++;
    const Candidate at_least = {(double)unknown->entries.count, index, unknown->version, NULL};
    heap_push(work, unknown->entries.count > LONG_LIST ? at_least : appraise(work->system, index));
}

// Takes the unknown of `pivot` out of the row of `entry`.
static void subtract_row(System *system, Entry *entry, const Entry *pivot) {
    Ir *const ir = system->gauge->ir;
    Row *const row = entry->row;
    const Gauged ratio = gauged_product(ir, entry->factor, gauged_reciprocal(system->gauge, pivot->factor));
    const Gauged multiple = gauged_product(ir, gauged_constant(ir, -1), ratio);
    if (system->keeps_ledger)
        LIST_PUSH(ir->context, row->added, ((Share){pivot->row, multiple}));
    entry_remove(system, entry);
    entries_swept(&pivot->row->entries);
    FOR_EACH (Entry, source, pivot->row->entries.list)
        if (source != pivot)
            row_add_gauged(system, row, source->unknown, gauged_product(ir, multiple, source->factor));
    row->c = ir_add(ir, row->c, ir_mul(ir, multiple.expr, pivot->row->c));
}

static Expr *live_norm(const System *system, Row *row) {
    Ir *const ir = system->gauge->ir;
    Expr *norm = ir_constant(ir, 0);
    entries_swept(&row->entries);
    FOR_EACH (Entry, entry, row->entries.list) {
        const double scale = system->unknowns.items[entry->unknown].scale;
        norm = ir_add(ir, norm, ir_scale(ir, scale, magnitude(ir, entry->factor.expr)));
    }
    return norm;
}

static Gauged outweighs(const System *system, const Entry *rival, const Entry *pivot) {
    Ir *const ir = system->gauge->ir;
    Expr *const ours = ir_mul(ir, magnitude(ir, pivot->factor.expr), live_norm(system, rival->row));
    Expr *const theirs = ir_mul(ir, magnitude(ir, rival->factor.expr), live_norm(system, pivot->row));
    Gauged result = {.expr = ir_less(ir, ours, theirs)};
    measure_row(system, rival->row);
    measure_row(system, pivot->row);
    for (size_t k = 0; k < SAMPLE_COUNT; k++)
        result.at[k] = weight(pivot, k) < weight(rival, k);
    return result;
}

static void swap_factors(System *system, Gauged condition, Row *one, Row *other, size_t unknown) {
    Ir *const ir = system->gauge->ir;
    Entry *const entries[] = {row_find(system, one, unknown), row_find(system, other, unknown)};
    Gauged old[2];
    for (size_t k = 0; k < 2; k++)
        old[k] = entries[k] ? entries[k]->factor : gauged_constant(ir, 0);
    for (size_t k = 0; k < 2; k++) {
        const Gauged factor = gauged_select(ir, condition, old[1 - k], old[k]);
        if (entries[k])
            entries[k]->factor = factor;
        else
            row_add_gauged(system, k ? other : one, unknown, factor);
    }
}

// Exchanges the two rows at run time if the rival is the better pivot.
static void swap_if_better(System *system, const Entry *rival, const Entry *pivot) {
    Ir *const ir = system->gauge->ir;
    const Gauged swaps = outweighs(system, rival, pivot);
    Row *const one = pivot->row;
    Row *const other = rival->row;
    LIST(size_t) unknowns = {0};
    FOR_EACH (Entry, entry, one->entries.list)
        LIST_PUSH(ir->context, unknowns, entry->unknown);
    FOR_EACH (Entry, entry, other->entries.list)
        if (!row_find(system, one, entry->unknown))
            LIST_PUSH(ir->context, unknowns, entry->unknown);
    for (size_t k = 0; k < unknowns.count; k++)
        swap_factors(system, swaps, one, other, unknowns.items[k]);
    LIST_PUSH(ir->context, system->swaps, swaps.expr);
    one->changes += unknowns.count;
    other->changes += unknowns.count;
    Expr *const stays = ir_sub(ir, ir_constant(ir, 1), swaps.expr);
    Expr *const c = one->c;
    one->c = ir_add(ir, ir_mul(ir, stays, c), ir_mul(ir, swaps.expr, other->c));
    other->c = ir_add(ir, ir_mul(ir, stays, other->c), ir_mul(ir, swaps.expr, c));
}

// The row keeps its entries for back substitution, but the columns forget them.
static void retire(Elimination *work, Entry *pivot) {
    System *const system = work->system;
    Row *const row = pivot->row;
    entries_swept(&row->entries);
    for (size_t k = 0; k < row->entries.count; k++) {
        Entry *const listed = row->entries.list.items[k];
        Entry *const copy = row->entries.list.items[k] = NEW(work->ir->context, Entry);
        *copy = *listed;
        listed->is_gone = true;
        system->unknowns.items[listed->unknown].entries.count--;
        if (listed == pivot)
            row->pivot = copy;
    }
    row->turn = system->used.count;
    LIST_PUSH(work->ir->context, system->used, row);
    FOR_EACH (Entry, entry, row->entries.list)
        enqueue(work, entry->unknown);
}

static void eliminate(Elimination *work, Candidate choice) {
    System *const system = work->system;
    Unknown *const unknown = &system->unknowns.items[choice.unknown];
    unknown->is_eliminated = unknown->is_free = true;
    Entry *pivot = choice.pivot;
    work->column.count = 0;
    FOR_EACH (Entry, entry, unknown->entries.list) {
        LIST_PUSH(work->ir->context, work->column, entry);
        unknown->is_free &= gauged_is_zero(entry->factor);
        if (!choice.pivot && (!pivot || entry->row->entries.count < pivot->row->entries.count))
            pivot = entry;
    }
    system->free_count += unknown->is_free;
    FOR_EACH (Entry, entry, work->column) {
        if (unknown->is_free) {
            entry_remove(system, entry);
        } else if (entry != pivot) {
            if (!choice.pivot)
                swap_if_better(system, entry, pivot);
            subtract_row(system, entry, pivot);
        }
    }
    if (!unknown->is_free)
        retire(work, pivot);
}

void system_pivot(System *system, Entry *pivot) {
    Elimination work = {.system = system, .ir = system->gauge->ir};
    entries_swept(&system->unknowns.items[pivot->unknown].entries);
    eliminate(&work, (Candidate){.unknown = pivot->unknown, .pivot = pivot});
}

void system_eliminate(System *system) {
    Elimination work = {.system = system, .ir = system->gauge->ir};
    for (size_t k = 0; k < system->unknowns.count; k++)
        enqueue(&work, k);
    while (work.heap.count) {
        const Candidate queued = heap_pop(&work);
        const Unknown *const unknown = &system->unknowns.items[queued.unknown];
        if (unknown->is_eliminated || unknown->version != queued.version)
            continue;
        const Candidate current = appraise(system, queued.unknown);
        if (current.cost > queued.cost)
            heap_push(&work, current);
        else
            eliminate(&work, current);
    }
}
