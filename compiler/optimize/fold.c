// Replaces each linear region that is worth it by an OP_FOLD, whose step is the same arithmetic on symbols.
// One of first order becomes scans instead, where those are cheaper.
#include "ir/build.h"
#include "ir/walk.h"
#include "optimize/passes.h"
#include "optimize/scan.h"

enum {
    MOST_STATES = 64,
    MOST_EXPRS = 1500,
    MOST_FOLDS = 64,
    MOST_SCANS = 256,
    SCAN_COST = 5,   // in products of a fold
    VECTOR_COST = 2, // of a product of MAX_LANES lanes in scalar operations, between narrow and wide machines
    LATENCY_COST = 8, // what a recursion loses by waiting for itself, unless other work fills the gaps
};

static size_t products_in_fold(const Region *region) {
    const size_t columns = region->state_count + MAX_LANES * region->inputs.count;
    return columns * (region->outputs.count + padded(region->state_count) / MAX_LANES);
}

static bool pays(const Region *region, bool has_serial_rest) {
    return region->state_count <= MOST_STATES && region->exprs.count <= MOST_EXPRS && region->outputs.count &&
           VECTOR_COST * products_in_fold(region) <=
               MAX_LANES * (region->exprs.count + (has_serial_rest ? 0 : LATENCY_COST));
}

static bool is_for_scans(const Region *region) {
    const size_t cost = (region->order ? SCAN_COST : 1) * region->state_count + region->exprs.count / 2;
    return region->order <= 1 && (region->state_count == 1 || cost <= products_in_fold(region));
}

typedef struct Step {
    Ir *ir;
    Fold *fold;
    ExprMap on_symbols;
    Expr *one;
} Step;

static void add_argument(Step *step, const Expr *expr) {
    Expr *const symbol = ir_symbol(step->ir);
    LIST_PUSH(step->ir->context, step->fold->arguments, symbol);
    expr_map_put(step->ir->context, &step->on_symbols, expr, symbol);
}

// A term that is not per frame is made proportional to the 1, so that the step is linear in its arguments.
static Expr *term_on_symbols(Step *step, Expr *term) {
    if (term->rate == RATE_FRAME)
        return expr_map_get(&step->on_symbols, term);
    step->fold->has_offset |= !ir_is(term, 0);
    return ir_mul(step->ir, term, step->one);
}

static void restate(Step *step, const ExprList *results) {
    Ir *const ir = step->ir;
    const ExprList cone = ir_cone(ir, results->items, results->count, &step->on_symbols);
    FOR_EACH (Expr, expr, cone) {
        if (expr->rate < RATE_FRAME)
            continue;
        Expr *operands[3] = {0};
        ir->origin = expr->origin;
        for (size_t k = 0; k < expr->count; k++)
            operands[k] =
                is_coefficient(expr, k) ? expr->operands[k] : term_on_symbols(step, expr->operands[k]);
        expr_map_put(ir->context, &step->on_symbols, expr, ir_remake(ir, expr, operands));
    }
    FOR_EACH (Expr, result, *results) {
        Expr *const restated = term_on_symbols(step, result);
        LIST_PUSH(ir->context, step->fold->results, restated);
    }
}

static Fold *fold_of(Ir *ir, const Region *region) {
    Step step = {.ir = ir, .fold = NEW(ir->context, Fold)};
    *step.fold = (Fold){.input_count = region->inputs.count, .output_count = region->outputs.count};
    ExprList results = {0};
    FOR_EACH (Expr, expr, region->exprs) {
        if (expr->op != OP_STATE)
            continue;
        add_argument(&step, expr);
        LIST_PUSH(ir->context, step.fold->states, expr->as.state);
        LIST_PUSH(ir->context, results, expr->as.state->next);
    }
    FOR_EACH (Expr, input, region->inputs)
        add_argument(&step, input);
    step.one = ir_symbol(ir);
    LIST_PUSH(ir->context, step.fold->arguments, step.one);
    FOR_EACH (Expr, output, region->outputs)
        LIST_PUSH(ir->context, results, output);
    restate(&step, &results);
    return step.fold;
}

static void add_coefficients(Ir *ir, const Fold *fold, ExprList *operands) {
    const ExprList cone = ir_cone(ir, fold->results.items, fold->results.count, NULL);
    FOR_EACH (Expr, expr, cone)
        for (size_t k = 0; expr->rate == RATE_FRAME && k < expr->count; k++)
            if (expr->operands[k]->rate < RATE_FRAME)
                LIST_PUSH(ir->context, *operands, expr->operands[k]);
}

static void fold_region(Ir *ir, const Region *region, ExprMap *replacements) {
    const Fold *const fold = fold_of(ir, region);
    ExprList operands = {0};
    FOR_EACH (Expr, input, region->inputs) {
        Expr *const replaced = ir_substitute(ir, input, replacements);
        LIST_PUSH(ir->context, operands, replaced);
    }
    add_coefficients(ir, fold, &operands);
    Expr *const folded = ir_fold(ir, fold, operands.items, operands.count);
    FOR_EACH (Expr, output, region->outputs) {
        ir->origin = output->origin;
        expr_map_put(ir->context, replacements, output, ir_result(ir, folded, output_index));
    }
    FOR_EACH (State, state, fold->states)
        state->next = NULL;
}

static Expr *replace(void *data, Expr *expr, Expr *const *operands) {
    (void)operands;
    return expr_map_get(data, expr);
}

void fold_linear_regions(Live *live) {
    const Regions regions = find_linear_regions(live);
    ExprMap replacements = {0};
    size_t scans = 0;
    FOR_EACH (Region, region, regions.list)
        scans += is_for_scans(region);
    // Beyond so many, regions hide each other's latency well enough, and their stages would crowd the chunk.
    if (scans > MOST_SCANS || regions.list.count - scans > MOST_FOLDS)
        return;
    FOR_EACH (Region, region, regions.list) {
        if (is_for_scans(region))
            scan_region(live->ir, region, &replacements);
        else if (pays(region, regions.has_serial_rest))
            fold_region(live->ir, region, &replacements);
    }
    if (replacements.count)
        live_rewrite(live, replace, &replacements);
}
