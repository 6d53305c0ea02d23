// Groups the units of the flow into as few stages as their kinds allow.
//
// Stages come in rounds: a parallel one, then folds, banks and what may sleep, then a serial one. Serial
// units share their loop wherever they can, because the processor overlaps their recursions.
#include "ir/build.h"
#include "optimize/kinds.h"
#include "optimize/order.h"
#include "optimize/passes.h"

enum {
    LONGEST_CHUNK = 256,
    CHUNK_VALUES = 2048, // 16 kB of stack, which stays in the fastest cache
    MOST_CROSSINGS = 512,
    MOST_BANKS = 64,
};

typedef enum Turn { TURN_PARALLEL, TURN_ALONE, TURN_SERIAL, TURNS } Turn;

typedef struct Placing {
    StageKind kind;
    size_t level; // TURNS * round + turn
    bool leads_to_serial, sleeps;
    Stage *stage;
} Placing;

typedef struct Division {
    Plan *plan;
    Flow flow;
    Placing *placings; // by Unit.index
    size_t levels;
} Division;

static bool stands_alone(const Placing *placing) {
    return placing->kind == STAGE_FOLD || is_side_by_side(placing->kind) || placing->sleeps;
}

static void classify(Division *division, bool allows_parallel) {
    const Ir *const ir = division->plan->ir;
    size_t banks = 0;
    FOR_EACH (Unit, unit, division->flow.units) {
        Placing *const placing = &division->placings[unit->index];
        placing->kind = kind_of(division->plan, &division->flow, unit);
        placing->sleeps = may_sleep(division->plan, unit);
        const bool is_one_too_many =
            (is_side_by_side(placing->kind) || placing->sleeps) && ++banks > MOST_BANKS;
        if (is_one_too_many || (placing->kind == STAGE_PARALLEL && !allows_parallel))
            *placing = (Placing){.kind = STAGE_SERIAL};
    }
    FOR_EACH (Expr, flag, ir->unconverged) // counted one frame at a time
        if (is_staged(flag))
            division->placings[division->flow.unit_of[flag->id]->index].kind = STAGE_SERIAL;
    for (size_t k = division->flow.units.count; k-- > 0;) {
        const Placing *const placing = &division->placings[k];
        FOR_EACH (Unit, source, division->flow.units.items[k]->sources)
            division->placings[source->index].leads_to_serial |=
                placing->kind == STAGE_SERIAL ||
                (placing->kind == STAGE_PARALLEL && placing->leads_to_serial);
    }
}

static void assign_level(Division *division, const Unit *unit) {
    Placing *const placing = &division->placings[unit->index];
    size_t level = 0;
    FOR_EACH (Unit, source, unit->sources) {
        const size_t after = division->placings[source->index].level;
        const size_t earliest = after + (after % TURNS == TURN_ALONE);
        level = earliest > level ? earliest : level;
    }
    if (placing->kind == STAGE_PARALLEL && placing->leads_to_serial && level % TURNS == TURN_SERIAL)
        placing->kind = STAGE_SERIAL;
    const Turn turn = stands_alone(placing)           ? TURN_ALONE
                      : placing->kind == STAGE_SERIAL ? TURN_SERIAL
                                                      : TURN_PARALLEL;
    placing->level = level + (turn + TURNS - level % TURNS) % TURNS;
    if (placing->level >= division->levels)
        division->levels = placing->level + 1;
}

static size_t count_crossings(const Division *division) {
    size_t crossings = division->plan->channels.count + division->plan->ir->input_count;
    bool *const crosses = NEW_ARRAY(division->plan->ir->context, bool, division->flow.units.count);
    FOR_EACH (Unit, unit, division->flow.units) {
        FOR_EACH (Unit, source, unit->sources) {
            if (division->placings[source->index].level == division->placings[unit->index].level)
                continue;
            crossings += !crosses[source->index] || source->exprs.count > 1;
            crosses[source->index] = true;
        }
    }
    return crossings;
}

// A fold may lie in a loop that only a cut delay opens.
static bool has_fold(const Live *live) {
    FOR_EACH (Expr, expr, live->exprs)
        if (expr->op == OP_FOLD)
            return true;
    return false;
}

static Division divide(Plan *plan, const Live *live, bool allows_parallel) {
    Division division = {.plan = plan, .flow = flow_find(live, allows_parallel || has_fold(live))};
    division.placings = NEW_ARRAY(plan->ir->context, Placing, division.flow.units.count);
    classify(&division, allows_parallel);
    FOR_EACH (Unit, unit, division.flow.units)
        assign_level(&division, unit);
    return division;
}

static Stage *add_stage(Plan *plan, StageKind kind) {
    Stage *const stage = NEW(plan->ir->context, Stage);
    *stage = (Stage){.index = plan->stages.count, .kind = kind};
    LIST_PUSH(plan->ir->context, plan->stages, stage);
    return stage;
}

static bool is_input(const Unit *unit) {
    return unit->exprs.count == 1 && unit->exprs.items[0]->op == OP_INPUT;
}

static void create_stages(const Division *division) {
    Context *const context = division->plan->ir->context;
    typedef LIST(Placing *) Placings;
    Placings *const by_level = NEW_ARRAY(context, Placings, division->levels);
    FOR_EACH (Unit, unit, division->flow.units) {
        Placing *const placing = &division->placings[unit->index];
        if (!is_input(unit))
            LIST_PUSH(context, by_level[placing->level], placing);
    }
    for (size_t level = 0; level < division->levels; level++) {
        Stage *stage = NULL;
        FOR_EACH (Placing, placing, by_level[level]) {
            if (!stage || level % TURNS == TURN_ALONE)
                stage = add_stage(division->plan, placing->kind);
            stage->sleeps = placing->sleeps;
            placing->stage = stage;
        }
    }
}

static void add_store(const Plan *plan, Stage *stage, Store store) {
    LIST_PUSH(plan->ir->context, stage->stores, store_new(plan, store));
}

static void add_expr(const Plan *plan, Stage *stage, Expr *expr) {
    value_of(plan, expr)->stage = stage;
    LIST_PUSH(plan->ir->context, stage->exprs, expr);
    if (expr->op == OP_FOLD)
        stage->fold = expr;
    if (expr->op == OP_STATE)
        add_store(plan, stage,
                  (Store){.kind = STORE_STATE, .value = expr->as.state->next, .state = expr->as.state});
}

static void add_buffers(const Plan *plan, Stage *stage, const BufferList *buffers) {
    FOR_EACH (Buffer, buffer, *buffers)
        add_store(plan, stage, (Store){.kind = STORE_BUFFER, .value = buffer->input, .buffer = buffer});
}

static void count_unconverged(const Plan *plan) {
    FOR_EACH (Expr, flag, plan->ir->unconverged) {
        const Stage *const stage = value_of(plan, flag)->stage;
        if (stage)
            add_store(plan, plan->stages.items[stage->index],
                      (Store){.kind = STORE_UNCONVERGED, .value = flag});
    }
}

static void set_chunk_frames(Plan *plan, size_t crossings) {
    plan->chunk_frames = LONGEST_CHUNK;
    while (plan->chunk_frames > MAX_LANES && plan->chunk_frames * crossings > CHUNK_VALUES)
        plan->chunk_frames /= 2;
}

// No chunk may be longer than the shortest delay that was cut.
static void limit_chunk(Plan *plan, const ExprList *early_taps) {
    Ir *const ir = plan->ir;
    Expr *limit = NULL;
    FOR_EACH (Expr, tap, *early_taps) {
        Expr *const age = tap->operands[0];
        if (!ir_is_constant(age))
            limit = limit ? ir_binary(ir, OP_MIN, limit, age) : age;
        else if (age->as.number < (double)plan->chunk_frames)
            plan->chunk_frames = (size_t)age->as.number / MAX_LANES * MAX_LANES;
    }
    plan->chunk_limit = limit;
}

static void make_one_stage(Plan *plan, const Live *live) {
    set_chunk_frames(plan, plan->channels.count + plan->ir->input_count);
    plan->values = NEW_ARRAY(plan->ir->context, Value, plan->ir->exprs.count);
    Stage *const stage = add_stage(plan, STAGE_SERIAL);
    FOR_EACH (Expr, expr, live->exprs)
        if (is_staged(expr) && expr->op != OP_INPUT)
            add_expr(plan, stage, expr);
    add_buffers(plan, stage, &live->buffers);
}

static void make_tuned_stages(Plan *plan, const Live *live) {
    Division division = divide(plan, live, true);
    if (count_crossings(&division) > MOST_CROSSINGS)
        division = divide(plan, live, false);
    set_chunk_frames(plan, count_crossings(&division));
    limit_chunk(plan, &division.flow.early_taps);
    plan->values = NEW_ARRAY(plan->ir->context, Value, plan->ir->exprs.count);
    create_stages(&division);
    FOR_EACH (Expr, tap, division.flow.early_taps)
        value_of(plan, tap)->is_early_tap = true;
    FOR_EACH (Expr, expr, live->exprs)
        if (is_staged(expr) && expr->op != OP_INPUT)
            add_expr(plan, division.placings[division.flow.unit_of[expr->id]->index].stage, expr);
    FOR_EACH (Unit, unit, division.flow.units)
        add_buffers(plan, division.placings[unit->index].stage, &unit->buffers);
}

void divide_into_stages(Plan *plan, const Live *live) {
    if (plan->is_tuned && live->exprs.count <= MOST_EXPRS_TO_DIVIDE)
        make_tuned_stages(plan, live);
    else
        make_one_stage(plan, live);
    count_unconverged(plan);
}
