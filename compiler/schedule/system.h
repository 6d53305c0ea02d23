// Sparse linear equations whose coefficients are expressions, solved by Gaussian elimination in the IR.
#ifndef BLOCKC_SCHEDULE_SYSTEM_H
#define BLOCKC_SCHEDULE_SYSTEM_H

#include "schedule/gauge.h"

typedef struct Entry {
    struct Row *row;
    size_t unknown;
    Gauged factor;
    bool is_gone;
} Entry;

// Entries that are gone stay listed until it pays to sweep them out.
typedef struct Entries {
    LIST(Entry *) list;
    size_t count;
} Entries;

// A multiple of a row.
typedef struct Share {
    struct Row *row;
    Gauged multiple;
} Share;

typedef LIST(Share) Shares;

// `Σ factor * unknown = c`.
typedef struct Row {
    Entries entries;
    Expr *c;
    Entry *pivot; // once the row has been used to eliminate an unknown
    double norms[SAMPLE_COUNT];
    size_t changes; // since `norms` was taken

    size_t index; // in `rows`
    size_t turn;  // in `used`
    Shares added; // what elimination has added to it, if the system keeps a ledger
} Row;

typedef LIST(Row *) RowList;

typedef struct Unknown {
    Entries entries; // in the rows not yet used
    double scale;    // its likely size beside the others'
    bool is_kept;    // not to be eliminated
    bool is_eliminated;
    bool is_free; // nothing determines it
    size_t version;
    const void *owner; // the caller's
} Unknown;

// Start one with `System system = {.gauge = gauge}`.
typedef struct System {
    Gauge *gauge;
    bool trusts_samples; // a live factor that cancels at every sample is taken to be 0
    bool never_swaps;    // every pivot is chosen at compile time, even one that may turn out poor
    bool keeps_ledger;   // needs `never_swaps`
    ExprList swaps;      // the conditions on which rows are exchanged at run time
    LIST(Unknown) unknowns;
    RowList rows;
    RowList used; // in the order of elimination
    size_t free_count;
} System;

size_t system_unknown(System *system, double scale, const void *owner);
Row *system_row(System *system, Expr *c);
// Adds to the factor that the row has for the unknown.
void row_add(System *system, Row *row, size_t unknown, Expr *factor);
Expr *row_factor(const System *system, const Row *row, size_t unknown);
// The entries that are not gone, in a list of exactly `count`.
Entry **entries_swept(Entries *entries);

// Eliminates all unknowns that are not kept. May be called again after some have been released.
void system_eliminate(System *system);
// Eliminates one unknown, kept or not, by the row of `pivot`.
void system_pivot(System *system, Entry *pivot);
// The rows that elimination has left, which speak only of kept unknowns.
RowList system_rest(const System *system);
// Given `values` for the kept unknowns, fills in the others. Free ones are 0.
void system_substitute(const System *system, Expr **values);
// Only those eliminated after the first `first`.
void system_substitute_since(const System *system, size_t first, Expr **values);
// For each unknown, whether it moves along with a free one.
bool *system_slack(const System *system);

// Between system.c and eliminate.c: the row operations.
void row_add_gauged(System *system, Row *row, size_t unknown, Gauged factor);
void entry_remove(System *system, Entry *entry);
Entry *row_find(const System *system, const Row *row, size_t unknown);

#endif
