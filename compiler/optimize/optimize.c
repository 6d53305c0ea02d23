// Runs the optimiser's passes, and describes the plan that they arrive at.
#include "optimize/flow.h"
#include "optimize/passes.h"

static void tune(Plan *plan, Live *live) {
    extract_lanes(live);
    roll_voices(live);
    unroll_short_buffers(live);
    roll_checks(plan->ir, &plan->init_checks);
    roll_checks(plan->ir, &plan->reset_checks);
    if (live->exprs.count > MOST_EXPRS_TO_DIVIDE)
        return;
    merge_states(live);
    fold_linear_regions(live);
}

Plan *optimize(Ir *ir, bool is_tuned) {
    Plan *const plan = NEW(ir->context, Plan);
    *plan = (Plan){.ir = ir, .is_tuned = is_tuned};
    ir->origin = NULL;
    ir->clock = ir->clocks.items[0];
    check_requirements(plan);
    Live live = live_find(ir);
    choose_glide_strides(plan, &live);
    if (is_tuned)
        tune(plan, &live);

    plan->states = live.states;
    plan->buffers = live.buffers;
    FOR_EACH (Expr, output, ir->outputs)
        LIST_PUSH(ir->context, plan->channels, output);
    for (size_t k = 0; k < ir->probes.count; k++)
        LIST_PUSH(ir->context, plan->channels, ir->probes.items[k].value);
    reserve_history(plan, &live);
    divide_into_stages(plan, &live);
    size_rings(plan, &live);
    find_rotations(plan);
    tabulate_roots(plan, &live);
    make_routines(plan);
    place_values(plan);
    return plan;
}

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

const char *stage_describe(const Plan *plan, const Stage *stage) {
    Context *const context = plan->ir->context;
    const size_t operations = stage->exprs.count;
    if (stage->kind == STAGE_FOLD) {
        const Fold *const fold = stage->fold->as.fold;
        return format_string(
            context,
            "a linear region of %zu state%s, %zu input%s and %zu output%s, folded to step %d frames at once",
            fold->states.count, plural(fold->states.count), fold->input_count, plural(fold->input_count),
            fold->output_count, plural(fold->output_count), MAX_LANES);
    }
    const char *const sleep = stage->sleeps ? ", asleep when silent" : "";
    if (is_side_by_side(stage->kind))
        return format_string(context, "%u %s side by side in vector lanes%s", stage->exprs.items[0]->width,
                             stage->kind == STAGE_BANK ? "equal sections" : "voices", sleep);
    return format_string(context, "%zu operation%s, %s%s", operations, plural(operations),
                         stage->kind == STAGE_PARALLEL ? "on vectors of frames" : "frame by frame", sleep);
}

void plan_describe(const Plan *plan, Text *text) {
    FOR_EACH (Stage, stage, plan->stages)
        text_printf(text, "  stage %zu: %s\n", stage->index + 1, stage_describe(plan, stage));
    FOR_EACH (Expr, root, plan->tabled_roots)
        text_printf(text, "  a table stands in for %s\n", root->as.loop->purpose);
}
