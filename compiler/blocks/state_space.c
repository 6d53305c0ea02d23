// A linear multiport given by its matrices: x⁺ = A x + B u, y = C x + D u.
#include "blocks/families.h"

enum { MOST_PORTS = 256, MOST_SCALAR_TERMS = 256, SPARSE_TERMS_PER_ROW = 4 };

typedef struct Matrices {
    SignalMatrix a, b, c, d;
} Matrices;

static SignalMatrix read_fitting(Call *call, const char *name, size_t rows, size_t columns, const char *why) {
    const SignalMatrix matrix = as_matrix(call, argument(call, name), 0);
    if (matrix.rows != rows || matrix.columns != columns)
        fail_argument(call, argument(call, name), "is %zu by %zu, but must be %zu by %zu\nIt has %s.",
                      matrix.rows, matrix.columns, rows, columns, why);
    return matrix;
}

static Matrices read_matrices(Call *call) {
    Matrices matrices = {0};
    const size_t order = as_list(call, argument(call, "a")).count;
    matrices.a = read_fitting(call, "a", order, order, "a row and a column for each state");
    const size_t ports = as_matrix(call, argument(call, "b"), 0).columns;
    if (ports > MOST_PORTS)
        fail_argument(call, argument(call, "b"), "makes %zu ports, but the limit is %d", ports, MOST_PORTS);
    matrices.b = read_fitting(call, "b", order, ports, "a row for each state and a column for each port");
    matrices.c = read_fitting(call, "c", ports, order, "a row for each port and a column for each state");
    if (has_argument(call, "d") &&
        !(argument(call, "d").value.kind == VALUE_NUMBER && is_false(argument(call, "d").value)))
        matrices.d = read_fitting(call, "d", ports, ports, "a row and a column for each port");
    return matrices;
}

// A large, full matrix is worth a loop. A small or sparse one is faster written out.
static bool is_dense(SignalMatrix matrix) {
    size_t terms = 0;
    for (size_t k = 0; k < matrix.rows * matrix.columns; k++)
        terms += !ir_is(matrix.cells[k], 0);
    return terms > MOST_SCALAR_TERMS && terms > SPARSE_TERMS_PER_ROW * matrix.rows;
}

// Rows `first` to `first + width - 1` of the matrix times the vector, one in each lane.
static Expr *product(Ir *ir, SignalMatrix matrix, size_t first, size_t width, Expr *const *vector) {
    Expr **const lanes = NEW_ARRAY(ir->context, Expr *, width);
    ExprList terms = {0};
    for (size_t column = 0; column < matrix.columns; column++) {
        for (size_t k = 0; k < width; k++)
            lanes[k] = matrix.cells[(first + k) * matrix.columns + column];
        Expr *const factor = ir_pack(ir, lanes, width);
        if (!ir_is(factor, 0))
            LIST_PUSH(ir->context, terms, ir_mul(ir, factor, vector[column]));
    }
    return ir_total(ir, terms.items, terms.count);
}

// Returns each state variable.
static Expr **add_states(Ir *ir, Matrices matrices, Expr *const *inputs) {
    const size_t order = matrices.a.rows;
    const size_t width = is_dense(matrices.a) ? order : 1;
    State **const states = NEW_ARRAY(ir->context, State *, order / width);
    Expr **const variables = NEW_ARRAY(ir->context, Expr *, order);
    for (size_t k = 0; k < order; k++) {
        if (k % width == 0)
            states[k / width] = ir_state(ir, "x", width);
        variables[k] = ir_lane_at(ir, states[k / width]->value, k % width);
    }
    for (size_t first = 0; first < order; first += width) {
        Expr *const from_memory = product(ir, matrices.a, first, width, variables);
        states[first / width]->next = ir_add(ir, from_memory, product(ir, matrices.b, first, width, inputs));
    }
    return variables;
}

static Value build_state_space(Call *call) {
    Ir *const ir = call->ir;
    const Matrices matrices = read_matrices(call);
    const bool is_admittance = as_choice(call, argument(call, "kind"), CHOICES("impedance", "admittance"));
    const size_t count = matrices.b.columns;
    Element *const element = model_linear(call->model, DOMAIN_ANY, count);
    Expr **const inputs = NEW_ARRAY(call->context, Expr *, count);
    for (size_t k = 0; k < count; k++)
        inputs[k] = is_admittance ? element->ports[k]->fed_back.v : element->ports[k]->fed_back.i;
    Expr **const variables = add_states(ir, matrices, inputs);
    for (size_t k = 0; k < count; k++) {
        Equation *const equation = &element->equations[k];
        Expr **const of_inputs = is_admittance ? equation->a : equation->b;
        for (size_t other = 0; matrices.d.cells && other < count; other++)
            of_inputs[other] = ir_neg(ir, matrices.d.cells[k * count + other]);
        (is_admittance ? equation->b : equation->a)[k] = ir_constant(ir, 1);
        equation->c = product(ir, matrices.c, k, 1, variables);
    }
    return add_ports(call, element);
}

static const Primitive primitives[] = {
    {".state-space", "&key a b c d (kind 'impedance)",
     "The multiport `x⁺ = A x + B u`, `y = C x + D u`, with one port for each input. Matrices are lists of "
     "rows, and `d` may be left out. Of an `'impedance`, `u` is the flows and `y` the potentials; of an "
     "`'admittance`, the other way round.",
     .build = build_state_space},
};

const Family state_space_family = {"Immittances", primitives, COUNT_OF(primitives)};
