// The storage of a sparse system, and back substitution.
#include "schedule/system.h"

#include "ir/build.h"

#include <math.h>

size_t system_unknown(System *system, double scale, const void *owner) {
    LIST_PUSH(system->gauge->ir->context, system->unknowns, ((Unknown){.scale = scale, .owner = owner}));
    return system->unknowns.count - 1;
}

Row *system_row(System *system, Expr *c) {
    Row *const row = NEW(system->gauge->ir->context, Row);
    *row = (Row){.c = c, .index = system->rows.count};
    LIST_PUSH(system->gauge->ir->context, system->rows, row);
    return row;
}

Entry **entries_swept(Entries *entries) {
    if (entries->list.count != entries->count) {
        size_t kept = 0;
        FOR_EACH (Entry, entry, entries->list)
            if (!entry->is_gone)
                entries->list.items[kept++] = entry;
        entries->list.count = kept;
    }
    return entries->list.items;
}

Entry *row_find(const System *system, const Row *row, size_t unknown) {
    const Entries *const column = &system->unknowns.items[unknown].entries;
    const Entries *const shorter = column->list.count < row->entries.list.count ? column : &row->entries;
    FOR_EACH (Entry, entry, shorter->list)
        if (!entry->is_gone && entry->row == row && entry->unknown == unknown)
            return entry;
    return NULL;
}

Expr *row_factor(const System *system, const Row *row, size_t unknown) {
    const Entry *const entry = row_find(system, row, unknown);
    return entry ? entry->factor.expr : ir_constant(system->gauge->ir, 0);
}

static void entries_add(Context *context, Entries *entries, Entry *entry) {
    if (entries->list.count > 2 * entries->count)
        entries_swept(entries);
    LIST_PUSH(context, entries->list, entry);
    entries->count++;
}

void entry_remove(System *system, Entry *entry) {
    entry->is_gone = true;
    entry->row->entries.count--;
    entry->row->changes++;
    system->unknowns.items[entry->unknown].entries.count--;
}

static bool is_nothing(const System *system, Gauged factor) {
    return ir_is(factor.expr, 0) ||
           (gauged_is_zero(factor) && (system->trusts_samples || is_fixed(factor.expr)));
}

void row_add_gauged(System *system, Row *row, size_t unknown, Gauged factor) {
    Ir *const ir = system->gauge->ir;
    if (is_nothing(system, factor))
        return;
    Entry *entry = row_find(system, row, unknown);
    row->changes++;
    if (entry) {
        entry->factor = gauged_sum(ir, entry->factor, factor);
        if (is_nothing(system, entry->factor))
            entry_remove(system, entry);
        return;
    }
    entry = NEW(ir->context, Entry);
    *entry = (Entry){row, unknown, factor, false};
    entries_add(ir->context, &row->entries, entry);
    entries_add(ir->context, &system->unknowns.items[unknown].entries, entry);
}

void row_add(System *system, Row *row, size_t unknown, Expr *factor) {
    if (!ir_is(factor, 0))
        row_add_gauged(system, row, unknown, gauge_expr(system->gauge, factor));
}

RowList system_rest(const System *system) {
    RowList rest = {0};
    FOR_EACH (Row, row, system->rows)
        if (!row->pivot) {
            entries_swept(&row->entries);
            LIST_PUSH(system->gauge->ir->context, rest, row);
        }
    return rest;
}

void system_substitute(const System *system, Expr **values) {
    for (size_t k = 0; k < system->unknowns.count; k++)
        if (system->unknowns.items[k].is_free)
            values[k] = ir_constant(system->gauge->ir, 0);
    system_substitute_since(system, 0, values);
}

void system_substitute_since(const System *system, size_t first, Expr **values) {
    Ir *const ir = system->gauge->ir;
    ExprList terms = {0};
    for (size_t k = system->used.count; k-- > first;) {
        const Row *const row = system->used.items[k];
        terms.count = 0;
        FOR_EACH (Entry, entry, row->entries.list)
            if (entry != row->pivot)
                LIST_PUSH(ir->context, terms, ir_mul(ir, entry->factor.expr, values[entry->unknown]));
        Expr *const rest = ir_sub(ir, row->c, ir_total(ir, terms.items, terms.count));
        values[row->pivot->unknown] =
            ir_mul(ir, safe_reciprocal(system->gauge, row->pivot->factor.expr), rest);
    }
}

bool *system_slack(const System *system) {
    Context *const context = system->gauge->ir->context;
    double *const moves = NEW_ARRAY(context, double, system->unknowns.count);
    bool *const is_slack = NEW_ARRAY(context, bool, system->unknowns.count);
    for (size_t k = 0; k < system->unknowns.count; k++) {
        is_slack[k] = system->unknowns.items[k].is_free;
        moves[k] = is_slack[k] ? sqrt((double)k + 2) : 0;
    }
    for (size_t k = system->used.count; k-- > 0;) {
        const Row *const row = system->used.items[k];
        double sum = 0;
        double size = 0;
        FOR_EACH (Entry, entry, row->entries.list) {
            sum += entry->factor.at[SAMPLE_TYPICAL] * moves[entry->unknown];
            size += fabs(entry->factor.at[SAMPLE_TYPICAL] * moves[entry->unknown]);
        }
        is_slack[row->pivot->unknown] = fabs(sum) > 1e-9 * size;
        if (is_slack[row->pivot->unknown])
            moves[row->pivot->unknown] = -sum / row->pivot->factor.at[SAMPLE_TYPICAL];
    }
    return is_slack;
}
