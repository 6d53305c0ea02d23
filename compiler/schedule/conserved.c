// Finds the combinations of a tableau's rows in which every unknown cancels: a loop of capacitors, or a node
// that only capacitors reach. Their right sides must cancel too. What is left is the sum of their drifts, and
// that is the equation which was missing.
//
// A copy of the system is eliminated with its nonlinear terms as plain unknowns, so what it finds holds under
// any law.
#include "ir/build.h"
#include "schedule/tableau.h"

#include <stdlib.h>

typedef struct Ledger {
    Tableau *tableau;
    Ir *ir;
    System copy;
    ExprList sides;    // each row's own `c`
    size_t *seen_for;  // by row: one more than the index of the last combination that it was reached from
    Gauged *multiples; // by row
} Ledger;

static void copy_system(Ledger *ledger) {
    const System *const system = &ledger->tableau->problem.system;
    ledger->copy = (System){system->gauge, .trusts_samples = true, .never_swaps = true, .keeps_ledger = true};
    for (size_t k = 0; k < system->unknowns.count; k++)
        system_unknown(&ledger->copy, system->unknowns.items[k].scale, NULL);
    FOR_EACH (Row, row, system->rows) {
        Row *const copy = system_row(&ledger->copy, ir_constant(ledger->ir, 0));
        LIST_PUSH(ledger->ir->context, ledger->sides, row->c);
        entries_swept(&row->entries);
        FOR_EACH (Entry, entry, row->entries.list)
            row_add_gauged(&ledger->copy, copy, entry->unknown, entry->factor);
    }
}

static int compare_latest_first(const void *one, const void *other) {
    return (*(Row *const *)one)->turn < (*(Row *const *)other)->turn ? 1 : -1;
}

// `last`, and all that has gone into it, each row ahead of those that were added to it.
static RowList ancestry(Ledger *ledger, Row *last) {
    RowList rows = {0};
    LIST_PUSH(ledger->ir->context, rows, last);
    FOR_EACH (Row, row, rows) {
        ledger->multiples[row->index] = gauged_constant(ledger->ir, row == last);
        for (size_t k = 0; k < row->added.count; k++) {
            Row *const source = row->added.items[k].row;
            if (ledger->seen_for[source->index] != last->index + 1)
                LIST_PUSH(ledger->ir->context, rows, source);
            ledger->seen_for[source->index] = last->index + 1;
        }
    }
    qsort(rows.items + 1, rows.count - 1, sizeof(Row *), compare_latest_first);
    return rows;
}

// The multiples of the original rows that add up to `last`.
static Shares combination_of(Ledger *ledger, Row *last) {
    Ir *const ir = ledger->ir;
    const RowList rows = ancestry(ledger, last);
    Shares shares = {0};
    FOR_EACH (Row, row, rows) {
        const Gauged multiple = ledger->multiples[row->index];
        if (gauged_is_zero(multiple))
            continue;
        LIST_PUSH(ir->context, shares, ((Share){row, multiple}));
        for (size_t k = 0; k < row->added.count; k++) {
            Gauged *const total = &ledger->multiples[row->added.items[k].row->index];
            *total = gauged_sum(ir, *total, gauged_product(ir, multiple, row->added.items[k].multiple));
        }
    }
    return shares;
}

static void require_balance(const Ledger *ledger, Shares shares, const char *contradiction) {
    Ir *const ir = ledger->ir;
    Expr *sum = ir_constant(ir, 0);
    Expr *size = sum;
    for (size_t k = 0; k < shares.count; k++) {
        Expr *const side =
            ir_mul(ir, shares.items[k].multiple.expr, ledger->sides.items[shares.items[k].row->index]);
        sum = ir_add(ir, sum, side);
        size = ir_add(ir, size, magnitude(ir, side));
    }
    Expr *const holds = ir_binary(ir, OP_LESS_EQUAL, magnitude(ir, sum),
                                  ir_scale(ir, ir->is_single_precision ? 1e-5 : 1e-9, size));
    if (ir_is(holds, 1))
        return;
    Names names = {.context = ir->context};
    for (size_t k = 0; k < shares.count; k++)
        names_add_origin(&names, ledger->tableau->accounts.items[shares.items[k].row->index].origin);
    names_require(&names, ir, holds, contradiction);
}

static void replace_by_drifts(const Ledger *ledger, Row *row, Shares shares) {
    Problem *const problem = &ledger->tableau->problem;
    entries_swept(&row->entries);
    FOR_EACH (Entry, entry, row->entries.list)
        entry_remove(&problem->system, entry);
    row->c = ir_constant(ledger->ir, 0);
    for (size_t k = 0; k < shares.count; k++) {
        Expr *const drift = ledger->tableau->accounts.items[shares.items[k].row->index].drift;
        if (drift)
            problem_add(problem, row, ir_mul(ledger->ir, shares.items[k].multiple.expr, drift));
    }
}

bool *replace_repeated_rows(Tableau *tableau, const char *contradiction) {
    Context *const context = tableau->ir->context;
    const RowList rows = tableau->problem.system.rows;
    Ledger ledger = {tableau, tableau->ir, .seen_for = NEW_ARRAY(context, size_t, rows.count),
                     .multiples = NEW_ARRAY(context, Gauged, rows.count)};
    bool *const is_replaced = NEW_ARRAY(context, bool, rows.count);
    copy_system(&ledger);
    system_eliminate(&ledger.copy);
    const RowList repeated = system_rest(&ledger.copy);
    FOR_EACH (Row, row, repeated) {
        const Shares shares = combination_of(&ledger, row);
        require_balance(&ledger, shares, contradiction);
        replace_by_drifts(&ledger, rows.items[row->index], shares);
        is_replaced[row->index] = true;
    }
    return is_replaced;
}
