// Grows linear regions along the flow. A unit with state starts one or joins those that feed it; arithmetic
// after a region joins it as long as that brings in no further input.
#include "optimize/regions.h"

#include "optimize/flow.h"

#include <stdlib.h>

// The cost of a fold grows with the square of its states, so regions are joined only up to one vector.
enum { MOST_JOINED_STATES = MAX_LANES, MOST_JOINED_EXPRS = 400, MOST_INPUTS = 16 };

typedef struct Growth {
    Context *context;
    Flow flow;
    Region **region_of; // by Unit.index
    size_t *levels;     // likewise
    Regions regions;
} Growth;

bool is_coefficient(const Expr *expr, size_t k) {
    return expr->op == OP_SELECT
               ? k == 0
               : (expr->op == OP_MUL || expr->op == OP_DIV) && expr->operands[k]->rate < RATE_FRAME;
}

static bool is_linear(const Expr *expr) {
    if (expr->width > 1 || expr->clock->parent)
        return false;
    switch (expr->op) {
    case OP_STATE: return !expr->as.state->is_delicate;
    case OP_ADD:
    case OP_SUB:
    case OP_NEG: return true;
    case OP_MUL: return is_coefficient(expr, 0) || is_coefficient(expr, 1);
    case OP_DIV: return is_coefficient(expr, 1);
    case OP_SELECT: return expr->operands[0]->rate < RATE_FRAME;
    default: return false;
    }
}

static Region *resolve(Region *region) {
    while (region && region->merged)
        region = region->merged;
    return region;
}

static Region *region_of(const Growth *growth, const Expr *expr) {
    const Unit *const unit = growth->flow.unit_of[expr->id];
    return unit ? resolve(growth->region_of[unit->index]) : NULL;
}

static Expr *unscaled(const Growth *growth, Expr *expr) {
    while ((expr->op == OP_NEG || expr->op == OP_MUL || expr->op == OP_DIV) && is_linear(expr) &&
           !region_of(growth, expr))
        expr = expr->operands[is_coefficient(expr, 0)];
    return expr;
}

static bool contains(const ExprList *list, const Expr *expr) {
    FOR_EACH (Expr, item, *list)
        if (item == expr)
            return true;
    return false;
}

// One past the limit is enough to show that a region has too many.
static void add_input(Context *context, Region *region, Expr *input) {
    if (region->inputs.count <= MOST_INPUTS && !contains(&region->inputs, input))
        LIST_PUSH(context, region->inputs, input);
}

static ExprList sources_of(Expr *expr) {
    if (expr->op == OP_STATE)
        return (ExprList){&expr->as.state->next, 1, 1};
    return (ExprList){expr->operands, expr->count, expr->count};
}

// The unit as a region of its own, or NULL if it is not linear.
static Region *region_from(const Growth *growth, const Unit *unit) {
    FOR_EACH (Expr, expr, unit->exprs)
        if (!is_linear(expr))
            return NULL;
    if (unit->buffers.count)
        return NULL;
    Region *const region = NEW(growth->context, Region);
    FOR_EACH (Expr, expr, unit->exprs) {
        LIST_PUSH(growth->context, region->exprs, expr);
        region->state_count += expr->op == OP_STATE;
        const ExprList sources = sources_of(expr);
        FOR_EACH (Expr, source, sources)
            if (source->rate == RATE_FRAME && growth->flow.unit_of[source->id] != unit)
                add_input(growth->context, region, unscaled(growth, source));
    }
    region->order = unit->is_recursive ? region->state_count : 0;
    return region->inputs.count <= MOST_INPUTS ? region : NULL;
}

typedef LIST(Region *) RegionList;

// The regions of its own level that feed it.
static RegionList feeders_of(const Growth *growth, const Region *region) {
    RegionList feeders = {0};
    FOR_EACH (Expr, input, region->inputs) {
        Region *const feeder = region_of(growth, input);
        bool is_new = feeder && feeder->level == region->level;
        FOR_EACH (Region, known, feeders)
            is_new &= known != feeder;
        if (is_new)
            LIST_PUSH(growth->context, feeders, feeder);
    }
    return feeders;
}

static bool is_known_to(const Growth *growth, const RegionList *feeders, const Expr *input) {
    FOR_EACH (Region, feeder, *feeders)
        if (region_of(growth, input) == feeder || contains(&feeder->inputs, input))
            return true;
    return false;
}

static bool can_join(const Growth *growth, const Region *region, const RegionList *feeders) {
    size_t states = region->state_count;
    size_t exprs = region->exprs.count;
    size_t inputs = 0;
    FOR_EACH (Region, feeder, *feeders) {
        states += feeder->state_count;
        exprs += feeder->exprs.count;
        inputs += feeder->inputs.count;
    }
    size_t further = 0;
    FOR_EACH (Expr, input, region->inputs)
        further += !is_known_to(growth, feeders, input);
    if (!region->state_count && (further || feeders->count == 1))
        return !further;
    return states <= MOST_JOINED_STATES && exprs <= MOST_JOINED_EXPRS && inputs + further <= MOST_INPUTS;
}

static void absorb(const Growth *growth, Region *whole, Region *part) {
    part->merged = whole;
    whole->state_count += part->state_count;
    whole->order = part->order > whole->order ? part->order : whole->order;
    FOR_EACH (Expr, expr, part->exprs)
        LIST_PUSH(growth->context, whole->exprs, expr);
    FOR_EACH (Expr, input, part->inputs)
        if (region_of(growth, input) != whole)
            add_input(growth->context, whole, input);
}

static void place_unit(Growth *growth, const Unit *unit) {
    size_t level = 0;
    size_t level_apart = 0; // if it joins no region
    FOR_EACH (Unit, source, unit->sources) {
        const size_t own = growth->levels[source->index];
        const size_t after = own + (growth->region_of[source->index] != NULL);
        level = own > level ? own : level;
        level_apart = after > level_apart ? after : level_apart;
    }
    growth->levels[unit->index] = level_apart;
    Region *const region = region_from(growth, unit);
    if (!region) {
        growth->regions.has_serial_rest |= unit->is_recursive;
        return;
    }
    region->level = level;
    const RegionList feeders = feeders_of(growth, region);
    if (feeders.count && can_join(growth, region, &feeders)) {
        for (size_t k = 1; k < feeders.count; k++)
            absorb(growth, feeders.items[0], feeders.items[k]);
        absorb(growth, feeders.items[0], region);
        growth->levels[unit->index] = level;
        growth->region_of[unit->index] = region;
    } else if (region->state_count) {
        region->level = level_apart;
        growth->region_of[unit->index] = region;
    }
}

static void note_reader(const Growth *growth, bool *is_output, const Region *reader, Expr *expr) {
    Region *const region = region_of(growth, expr);
    if (!region || region == reader || is_output[expr->id])
        return;
    is_output[expr->id] = true;
    LIST_PUSH(growth->context, region->outputs, expr);
}

static void find_outputs(const Growth *growth, const Live *live) {
    bool *const is_output = NEW_ARRAY(growth->context, bool, live->ir->exprs.count);
    const ExprList roots = live_outputs(live->ir);
    FOR_EACH (Expr, root, roots)
        note_reader(growth, is_output, NULL, root);
    FOR_EACH (Buffer, buffer, live->buffers)
        note_reader(growth, is_output, NULL, buffer->input);
    FOR_EACH (Expr, expr, live->exprs) {
        const ExprList sources = sources_of(expr);
        FOR_EACH (Expr, source, sources)
            note_reader(growth, is_output, region_of(growth, expr), source);
    }
}

static int compare_regions(const void *left, const void *right) {
    const Region *const a = *(Region *const *)left;
    const Region *const b = *(Region *const *)right;
    if (a->level != b->level)
        return a->level < b->level ? -1 : 1;
    return a->exprs.items[0]->id < b->exprs.items[0]->id ? -1 : a != b;
}

Regions find_linear_regions(const Live *live) {
    Growth growth = {.context = live->ir->context, .flow = flow_find(live, true)};
    growth.region_of = NEW_ARRAY(growth.context, Region *, growth.flow.units.count);
    growth.levels = NEW_ARRAY(growth.context, size_t, growth.flow.units.count);
    FOR_EACH (Unit, unit, growth.flow.units)
        place_unit(&growth, unit);
    find_outputs(&growth, live);
    FOR_EACH (Unit, unit, growth.flow.units) {
        Region *const region = growth.region_of[unit->index];
        if (region && !region->merged)
            LIST_PUSH(growth.context, growth.regions.list, region);
    }
    if (growth.regions.list.count)
        qsort(growth.regions.list.items, growth.regions.list.count, sizeof(Region *), compare_regions);
    return growth.regions;
}
