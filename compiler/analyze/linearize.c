// Gives every lane of every expression a form: its change, as a sum of changes of the drive and the memories.
// Forms are written into their readers while they are short, so that few variables are left.
#include "analyze/linearize.h"

#include "analyze/start.h"
#include "analyze/sum.h"
#include "ir/build.h"
#include "ir/derivative.h"

#include <math.h>

enum {
    LONGEST_INLINE = 12,  // terms
    MOST_LANES = 8000000, // in all the expressions that change
};

// A channel or a memory: variables, and the expression that defines them.
typedef struct Root {
    Expr *expr;
    size_t first, width;
} Root;

typedef struct Linearizer {
    Ir *ir;
    const Expr *drive;
    Linearized result;
    Evaluation start;
    size_t *buffer_firsts;
    LIST(Root) roots;
    ExprMap visited;
    ExprMap forms; // of each expression that changes, a Form for each lane
    Sum sum;
    size_t lanes;
    bool is_nonlinear;
} Linearizer;

static Span span_of(const Expr *expr) {
    return expr->origin ? expr->origin->span : (Span){0};
}

static void count_lanes(Linearizer *self, const Expr *expr) {
    self->lanes += expr->width;
    if (self->lanes > MOST_LANES)
        fail(self->ir->context, span_of(expr),
             "the patch is too large to analyse\nTry fewer points or modes.");
}

// Returns the first.
static size_t add_variables(Linearizer *self, size_t count, const Clock *clock) {
    Flow *const flow = &self->result.flow;
    for (size_t k = 0; k < count; k++) {
        const Variable variable = {.clock = clock ? clock : self->ir->clocks.items[0],
                                   .identity = (uint32_t)flow->variables.count};
        LIST_PUSH(flow->context, flow->variables, variable);
    }
    return flow->variables.count - count;
}

static Form delayed(Linearizer *self, size_t variable, size_t delay) {
    Term *const term = NEW(self->ir->context, Term);
    *term = (Term){(uint32_t)variable, (uint32_t)delay, EVERY_PHASE, 1};
    return (Form){term, 1};
}

static Form as_variable(Linearizer *self, Form form, const Clock *clock) {
    if (!form.count)
        return form;
    const size_t variable = add_variables(self, 1, clock);
    self->result.flow.variables.items[variable].form = form;
    return delayed(self, variable, 0);
}

static Form form_of(const Linearizer *self, const Expr *expr, size_t lane) {
    const Form *const forms = expr_map_get(&self->forms, expr);
    return forms ? forms[expr->width > 1 ? lane : 0] : (Form){0};
}

static Expr *slope_by_operand(Linearizer *self, Expr *expr, size_t operand) {
    Ir *const ir = self->ir;
    Expr *units[MAX_LANEWISE_OPERANDS];
    for (size_t k = 0; k < MAX_LANEWISE_OPERANDS; k++)
        units[k] = ir_constant(ir, k == operand);
    ir->clock = expr->clock ? expr->clock : ir->clocks.items[0];
    Expr *const slope = ir_chain_rule(ir, expr, units);
    self->is_nonlinear |= slope->rate == RATE_FRAME;
    return slope;
}

static void fill_lanewise(Linearizer *self, Expr *expr, Form *forms) {
    const double *slopes[MAX_LANEWISE_OPERANDS] = {0};
    bool is_array[MAX_LANEWISE_OPERANDS] = {0};
    for (size_t k = 0; k < expr->count; k++) {
        if (!expr_map_get(&self->forms, expr->operands[k]))
            continue;
        Expr *const slope = slope_by_operand(self, expr, k);
        slopes[k] = evaluate_lanes(&self->start, slope);
        is_array[k] = slope->width > 1;
    }
    for (size_t lane = 0; lane < expr->width; lane++) {
        for (size_t k = 0; k < expr->count; k++)
            if (slopes[k])
                sum_add(&self->sum, slopes[k][is_array[k] ? lane : 0],
                        form_of(self, expr->operands[k], lane));
        forms[lane] = sum_finish(&self->sum);
    }
}

static void fill_history(Linearizer *self, const Expr *expr, Form *forms) {
    const size_t first = self->buffer_firsts[expr->as.buffer->index];
    const double *const ages = evaluate_lanes(&self->start, expr->operands[0]);
    for (size_t lane = 0; lane < expr->width; lane++) {
        const size_t age = (size_t)fmax(ages[expr->operands[0]->width > 1 ? lane : 0], 1);
        forms[lane] = expr->op == OP_WINDOW ? delayed(self, first, age + expr->width - 1 - lane)
                                            : delayed(self, first + lane % expr->as.buffer->width, age);
    }
}

static Form sum_of_lanes(Linearizer *self, const Expr *array, bool is_one_per_phase) {
    for (size_t lane = 0; lane < array->width; lane++) {
        const size_t first = self->sum.terms.count;
        sum_add(&self->sum, 1, form_of(self, array, lane));
        for (size_t k = first; is_one_per_phase && k < self->sum.terms.count; k++)
            self->sum.terms.items[k].phase = (int32_t)lane;
    }
    return sum_finish(&self->sum);
}

static Form chosen_lane(Linearizer *self, const Expr *expr) {
    const Expr *const array = expr->operands[0];
    if (expr->operands[1]->op == OP_PHASE)
        return as_variable(self, sum_of_lanes(self, array, true), expr->clock);
    const double index = evaluate(&self->start, expr->operands[1]);
    return form_of(self, array, (size_t)fmin(fmax(index, 0), array->width - 1));
}

// For the operations that only move lanes about.
static Form moved_lane(Linearizer *self, const Expr *expr, size_t lane) {
    const Expr *const first = expr->operands[0];
    const size_t shifted = lane + (size_t)expr->as.shift;
    switch (expr->op) {
    case OP_SPREAD:
    case OP_SCATTER: return form_of(self, first, lane);
    case OP_PACK: return form_of(self, expr->operands[lane], 0);
    case OP_SUM: return sum_of_lanes(self, first, false);
    case OP_LANE: return chosen_lane(self, expr);
    case OP_SHIFT: return shifted < first->width ? form_of(self, first, shifted) : (Form){0};
    case OP_GATHER: return form_of(self, first, (size_t)expr->as.table[lane]);
    case OP_HOLD:
        return as_variable(self, as_variable(self, form_of(self, first, lane), first->clock), expr->clock);
    default:
        fail(self->ir->context, span_of(expr), "this block cannot be analysed: it uses the operation `%s`",
             op_info(expr->op)->name);
    }
}

static void fill_moved(Linearizer *self, const Expr *expr, Form *forms) {
    for (size_t lane = 0; lane < expr->width; lane++)
        forms[lane] = moved_lane(self, expr, lane);
    for (size_t k = 1; expr->op == OP_SCATTER && k < expr->count; k++) {
        Form *const target = &forms[(size_t)expr->as.table[k - 1]];
        sum_add(&self->sum, 1, *target);
        sum_add(&self->sum, 1, form_of(self, expr->operands[k], 0));
        *target = sum_finish(&self->sum);
    }
}

// A loop counts as constant: the step that follows it carries its slopes.
static bool changes(const Linearizer *self, const Expr *expr) {
    if (expr == self->drive || expr->op == OP_STATE || expr->op == OP_TAP || expr->op == OP_WINDOW)
        return true;
    for (size_t k = 0; expr->op != OP_LOOP && !expr->open_loops && k < expr->count; k++)
        if (expr_map_get(&self->forms, expr->operands[k]))
            return true;
    return false;
}

static void give_forms(Linearizer *self, Expr *expr) {
    count_lanes(self, expr);
    Form *const forms = NEW_ARRAY(self->ir->context, Form, expr->width);
    if (expr == self->drive)
        forms[0] = delayed(self, DRIVE_VARIABLE, 0);
    else if (expr->op == OP_STATE)
        for (size_t lane = 0; lane < expr->width; lane++)
            forms[lane] = delayed(self, self->result.state_firsts[expr->as.state->index] + lane, 1);
    else if (expr->op == OP_TAP || expr->op == OP_WINDOW)
        fill_history(self, expr, forms);
    else if (op_info(expr->op)->is_lanewise)
        fill_lanewise(self, expr, forms);
    else
        fill_moved(self, expr, forms);
    for (size_t lane = 0; lane < expr->width; lane++)
        if (forms[lane].count > LONGEST_INLINE)
            forms[lane] = as_variable(self, forms[lane], expr->clock);
    expr_map_put(self->ir->context, &self->forms, expr, forms);
}

// Returns the first variable.
static size_t add_root(Linearizer *self, Expr *expr, size_t width, const Clock *clock) {
    count_lanes(self, expr);
    const Root root = {expr, add_variables(self, width, clock), width};
    LIST_PUSH(self->ir->context, self->roots, root);
    return root.first;
}

static void add_roots(Linearizer *self) {
    const Ir *const ir = self->ir;
    self->result.first_channel = add_variables(self, 1, NULL) + 1;
    FOR_EACH (Expr, output, ir->outputs)
        add_root(self, output, 1, NULL);
    for (size_t k = 0; k < ir->probes.count; k++)
        add_root(self, ir->probes.items[k].value, 1, NULL);
    FOR_EACH (State, state, ir->states)
        self->result.state_firsts[state->index] =
            add_root(self, state->next, state->value->width, state->clock);
    FOR_EACH (Buffer, buffer, ir->buffers)
        self->buffer_firsts[buffer->index] = add_root(self, buffer->input, buffer->width, buffer->clock);
}

static void define_root(Linearizer *self, Root root) {
    const ExprList cone = ir_cone(self->ir, &root.expr, 1, &self->visited);
    FOR_EACH (Expr, expr, cone) {
        expr_map_put(self->ir->context, &self->visited, expr, expr);
        if (changes(self, expr))
            give_forms(self, expr);
    }
    for (size_t lane = 0; lane < root.width; lane++)
        self->result.flow.variables.items[root.first + lane].form = form_of(self, root.expr, lane);
}

static void check_finite(const Flow *flow) {
    for (size_t k = 0; k < flow->variables.count; k++) {
        const Form form = flow->variables.items[k].form;
        for (const Term *term = form.terms; term < form.terms + form.count; term++)
            if (!isfinite(term->gain))
                fail(flow->context, (Span){0},
                     "the patch has no finite slope at its start, so it cannot be analysed\n"
                     "Look for a division by a signal that starts at 0, or a logarithm of one.");
    }
}

Linearized linearize(Ir *ir, const Expr *drive) {
    Context *const context = ir->context;
    Linearizer self = {.ir = ir,
                       .drive = drive,
                       .result = {.flow = {.context = context},
                                  .sample_rate = ir_nominal_rate(ir),
                                  .state_firsts = NEW_ARRAY(context, size_t, ir->states.count)},
                       .start = evaluation_at_start(ir),
                       .buffer_firsts = NEW_ARRAY(context, size_t, ir->buffers.count),
                       .sum = {.context = context}};
    add_roots(&self);
    for (size_t k = 0; k < self.roots.count; k++)
        define_root(&self, self.roots.items[k]);
    check_finite(&self.result.flow);
    self.result.is_adrift = self.is_nonlinear && !start_is_steady(&self.start);
    return self.result;
}
