// Simplification and differentiation of random formulas, against plain arithmetic and finite differences.
#include "harness/harness.h"
#include "ir/build.h"
#include "ir/derivative.h"
#include "ir/evaluate.h"

#include <math.h>

enum { STEPS = 12, FORMULAS = 100, POINTS = 5 };
#define NUDGE 1e-4

// An expression, and its values at x and at one and two nudges to either side, worked out without the IR.
typedef struct Formula {
    Expr *expr;
    double values[POINTS];
} Formula;

static const struct {
    Op op;
    double (*function)(double);
} unaries[] = {{OP_SIN, sin}, {OP_COS, cos}, {OP_TANH, tanh}, {OP_ATAN, atan}};

static Formula number(Expr *expr, double value, double nudge) {
    Formula formula = {expr, {0}};
    for (int k = 0; k < POINTS; k++)
        formula.values[k] = value + nudge * (k - 2);
    return formula;
}

// Every step is smooth and keeps values moderate.
static Formula combine(Ir *ir, Random *random, Formula a, Formula b) {
    const size_t kind = random_below(random, 8);
    const size_t unary = random_below(random, COUNT_OF(unaries));
    const double power = 0.5 * (double)random_below(random, 7) - 1;
    Expr *const positive = ir_offset(ir, ir_unary(ir, OP_SIN, b.expr), 2);
    Expr *const exprs[] = {
        ir_add(ir, a.expr, b.expr),
        ir_sub(ir, a.expr, b.expr),
        ir_mul(ir, a.expr, b.expr),
        ir_neg(ir, a.expr),
        ir_div(ir, a.expr, positive),
        ir_binary(ir, OP_POW, positive, ir_constant(ir, power)),
        ir_mul(ir, ir_unary(ir, OP_LOG, positive), ir_unary(ir, OP_EXP, ir_neg(ir, positive))),
        ir_unary(ir, unaries[unary].op, a.expr)};
    Formula result = {exprs[kind], {0}};
    for (size_t k = 0; k < POINTS; k++) {
        const double x = a.values[k];
        const double y = b.values[k];
        const double p = sin(y) + 2;
        const double values[] = {
            x + y, x - y, x * y, -x, x / p, pow(p, power), log(p) * exp(-p), unaries[unary].function(x)};
        result.values[k] = values[kind];
    }
    return result;
}

static void check_formula(Random *random) {
    Ir *const ir = ir_new(test_context());
    ir->is_drafting = false;
    const double x = random_between(random, -1, 1);
    Expr *const variable = ir_symbol(ir);
    Evaluation at = {.ir = ir, .sample_rate = 0.75};
    evaluation_bind(&at, variable, x);
    Formula formulas[STEPS + 6] = {number(variable, x, NUDGE),         number(ir_srate(ir), 0.75, 0),
                                   number(ir_constant(ir, 0), 0, 0),   number(ir_constant(ir, 1), 1, 0),
                                   number(ir_constant(ir, -1), -1, 0), number(variable, x, NUDGE)};
    for (size_t count = 6; count < COUNT_OF(formulas); count++) {
        const Formula recent = formulas[count - 1 - random_below(random, 2)];
        const Formula formula = formulas[count] =
            combine(ir, random, recent, formulas[random_below(random, count)]);
        const double *const y = formula.values;
        const double slope = (8 * (y[3] - y[1]) - (y[4] - y[0])) / (12 * NUDGE);
        Expr *derivative = NULL;
        ir_differentiate(ir, &formula.expr, 1, variable, &derivative);
        ck_assert_double_eq_tol(evaluate(&at, formula.expr), y[2], 1e-12 * (1 + fabs(y[2])));
        ck_assert_double_eq_tol(evaluate(&at, derivative), slope, 1e-7 * (1 + fabs(slope)));
    }
}

START_TEST(formulas_keep_their_values_and_have_the_right_slopes) {
    Random random = {.state = 11};
    for (size_t k = 0; k < FORMULAS; k++)
        check_formula(&random);
}
END_TEST

START_TEST(equal_expressions_are_one_and_have_their_slowest_rate) {
    Ir *const ir = ir_new(test_context());
    ir->is_drafting = false;
    Expr *const knob = ir_param(ir, &(Param){.name = "knob", .max = 1});
    Expr *const signal = ir_input(ir, 0);
    ck_assert_ptr_eq(ir_add(ir, knob, signal), ir_add(ir, signal, knob));
    const Expr *const product = ir_mul(ir, ir_mul(ir, signal, ir_srate(ir)), knob);
    ck_assert_int_eq(product->operands[0]->rate, RATE_CHANGE);
    ck_assert_ptr_eq(product->operands[1], signal);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, formulas_keep_their_values_and_have_the_right_slopes);
    tcase_add_test(tests, equal_expressions_are_one_and_have_their_slowest_rate);
}
