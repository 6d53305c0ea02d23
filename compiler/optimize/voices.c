// Finds voices, and rolls them into arrays: a voice is any term of a sum that has several more of its shape.
// That covers the results of `.poly`, the keys of a keyboard, and the branches of a junction alike.
#include "ir/build.h"
#include "optimize/bundle.h"
#include "optimize/passes.h"
#include "optimize/shapes.h"
#include "optimize/sums.h"

#include <stdlib.h>

enum {
    FEWEST_VOICES = 4,
    MOST_TERMS_PER_VOICE = 12,
    // Less work than this is done faster by folds, and where there are delays, by vectors of frames.
    LEAST_OPERATIONS = 64,
    LEAST_LINEAR_STATES = 32,
    LEAST_OPERATIONS_WITH_DELAYS = 2000,
};

// How the terms of a class fall to the voices: each has several, either next to each other or far apart.
typedef struct Deal {
    Class class;
    size_t terms;
    bool is_interleaved;
} Deal;

static const Shaped *dealt(Deal deal, size_t voice, size_t term) {
    const size_t voices = deal.class.count / deal.terms;
    return &deal.class.members[deal.is_interleaved ? voice * deal.terms + term : term * voices + voice];
}

static bool pays(const Attempt *attempt) {
    const size_t operations = attempt->width * attempt->operations;
    if (attempt->extends_earlier)
        return true;
    if (attempt->is_nonlinear)
        return attempt->states + attempt->buffers > 0 && operations >= LEAST_OPERATIONS;
    return attempt->buffers ? operations >= LEAST_OPERATIONS_WITH_DELAYS
                            : attempt->width * attempt->states >= LEAST_LINEAR_STATES;
}

// The total of the terms, each with its factor in `sum` if that is given. NULL if they cannot be rolled.
static Expr *roll_deal(Bundler *bundler, Deal deal, const Sum *sum) {
    Ir *const ir = bundler->ir;
    Attempt *const attempt = bundler_attempt(bundler, deal.class.count / deal.terms);
    Expr **const members = NEW_ARRAY(ir->context, Expr *, attempt->width);
    Expr **const factors = NEW_ARRAY(ir->context, Expr *, attempt->width);
    Expr *lanes = ir_constant(ir, 0);
    for (size_t term = 0; term < deal.terms && !attempt->is_dropped; term++) {
        for (size_t voice = 0; voice < attempt->width; voice++) {
            members[voice] = dealt(deal, voice, term)->expr;
            factors[voice] = sum ? sum->items[dealt(deal, voice, term)->place].factor : ir_constant(ir, 1);
        }
        Expr *const wide = bundle(bundler, members);
        lanes = ir_add(ir, lanes, ir_mul(ir, bundle(bundler, factors), wide));
    }
    attempt->is_dropped |= !(sum ? pays(attempt) : attempt->extends_earlier);
    return attempt->is_dropped ? NULL : ir_sum(ir, lanes, attempt->width);
}

static Expr *roll_class(Bundler *bundler, Class class, const Sum *sum) {
    Expr *total = NULL;
    for (size_t terms = 1; !total && terms <= MOST_TERMS_PER_VOICE; terms++) {
        if (class.count % terms || class.count / terms < FEWEST_VOICES)
            continue;
        total = roll_deal(bundler, (Deal){class, terms, true}, sum);
        if (!total && terms > 1)
            total = roll_deal(bundler, (Deal){class, terms, false}, sum);
    }
    return total;
}

typedef struct Candidate {
    Sum *sum;
    Classes classes;
} Candidate;

typedef struct Rolling {
    Bundler bundler;
    ExprMap sums; // what each becomes
} Rolling;

static bool is_available(const Sum *sum, Class class) {
    for (size_t k = 0; k < class.count; k++)
        if (sum->items[class.members[k].place].is_spent)
            return false;
    return true;
}

static void roll_sum(Rolling *rolling, const Candidate *candidate) {
    Ir *const ir = rolling->bundler.ir;
    Sum *const sum = candidate->sum;
    ExprList totals = {0};
    for (size_t k = 0; k < candidate->classes.count; k++) {
        const Class class = candidate->classes.items[k];
        Expr *const total = is_available(sum, class) ? roll_class(&rolling->bundler, class, sum) : NULL;
        if (!total)
            continue;
        LIST_PUSH(ir->context, totals, total);
        for (size_t member = 0; member < class.count; member++)
            sum_take(sum, class.members[member].place);
    }
    if (totals.count)
        expr_map_put(ir->context, &rolling->sums, sum->items[0].expr,
                     ir_add(ir, sum_rest(ir, sum), ir_total(ir, totals.items, totals.count)));
}

static Candidate candidate_of(Context *context, const uint64_t *shapes, Sum *sum) {
    Shaped *const items = NEW_ARRAY(context, Shaped, sum->count);
    for (size_t k = 0; k < sum->count; k++)
        items[k] = (Shaped){shapes[sum->items[k].expr->id], sum->items[k].expr, k};
    return (Candidate){sum, find_classes(context, items + 1, sum->count - 1, FEWEST_VOICES)};
}

// The sum of the voices goes before any sum within one.
static int compare_candidates(const void *left, const void *right) {
    const Candidate *const a = left;
    const Candidate *const b = right;
    const size_t of_a = a->classes.count ? a->classes.items[0].count : 0;
    const size_t of_b = b->classes.count ? b->classes.items[0].count : 0;
    if (of_a != of_b)
        return of_a > of_b ? -1 : 1;
    return a->sum->items[0].expr->id > b->sum->items[0].expr->id ? -1 : a != b;
}

static Shaped *shaped_list(Context *context, const uint64_t *shapes, const ExprList *list) {
    Shaped *const items = NEW_ARRAY(context, Shaped, list->count);
    FOR_EACH (Expr, expr, *list)
        items[expr_index] = (Shaped){shapes[expr->id], expr, expr_index};
    return items;
}

// Puts one value in place of all the members of a class.
static void replace_class(ExprList *list, Class class, Expr *value) {
    for (size_t k = 0; k < class.count; k++)
        list->items[class.members[k].place] = k ? NULL : value;
}

static void close_gaps(ExprList *list) {
    size_t kept = 0;
    FOR_EACH (Expr, expr, *list)
        if (expr)
            list->items[kept++] = expr;
    list->count = kept;
}

static void roll_unconverged(Bundler *bundler) {
    Ir *const ir = bundler->ir;
    Shaped *const items = shaped_list(ir->context, bundler->shapes, &ir->unconverged);
    const Classes classes = find_classes(ir->context, items, ir->unconverged.count, FEWEST_VOICES);
    for (size_t k = 0; k < classes.count; k++) {
        Expr *const total = roll_class(bundler, classes.items[k], NULL);
        if (total)
            replace_class(&ir->unconverged, classes.items[k], ir_less(ir, ir_constant(ir, 0), total));
    }
    close_gaps(&ir->unconverged);
}

static Expr *rolled(void *data, Expr *expr) {
    const Rolling *const rolling = data;
    Expr *const sum = expr_map_get(&rolling->sums, expr);
    return sum ? sum : bundler_lane_of(&rolling->bundler, expr);
}

void roll_voices(Live *live) {
    Context *const context = live->ir->context;
    const SumList sums = find_sums(live, FEWEST_VOICES);
    if (!sums.count)
        return;
    Rolling rolling = {.bundler = bundler_new(live, find_shapes(live))};
    Candidate *const candidates = NEW_ARRAY(context, Candidate, sums.count);
    FOR_EACH (Sum, sum, sums)
        candidates[sum_index] = candidate_of(context, rolling.bundler.shapes, sum);
    qsort(candidates, sums.count, sizeof *candidates, compare_candidates);
    for (size_t k = 0; k < sums.count; k++)
        if (!bundler_lane_of(&rolling.bundler, candidates[k].sum->items[0].expr))
            roll_sum(&rolling, &candidates[k]);
    if (!rolling.sums.count)
        return;
    roll_unconverged(&rolling.bundler);
    live_replace(live, rolled, &rolling);
}

void roll_checks(Ir *ir, ExprList *checks) {
    const Live cone = {.ir = ir, .exprs = ir_cone(ir, checks->items, checks->count, NULL)};
    Bundler bundler = bundler_new(&cone, NULL);
    Shaped *const items = shaped_list(ir->context, find_slow_shapes(ir, &cone.exprs), checks);
    const Classes classes = find_classes(ir->context, items, checks->count, 2 * (size_t)MAX_LANES);
    for (size_t k = 0; k < classes.count; k++) {
        const Class class = classes.items[k];
        Expr **const members = NEW_ARRAY(ir->context, Expr *, class.count);
        for (size_t member = 0; member < class.count; member++)
            members[member] = class.members[member].expr;
        bundler_attempt(&bundler, class.count);
        replace_class(checks, class, in_all_lanes(ir, bundle(&bundler, members)));
    }
    close_gaps(checks);
}
