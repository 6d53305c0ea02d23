// A body given by a table of its modes.
#include "blocks/column.h"
#include "blocks/families.h"
#include "blocks/mode_bank.h"

#include <math.h>

enum { COLUMN_HZ, COLUMN_Q, COLUMN_ADMITTANCE, COLUMN_COUNT };

static Expr *column_of(Call *call, SignalMatrix table, size_t column) {
    Expr **const lanes = NEW_ARRAY(call->context, Expr *, table.rows);
    for (size_t row = 0; row < table.rows; row++)
        lanes[row] = table.cells[row * table.columns + column];
    return pack_column(call->ir, lanes, table.rows);
}

static void check_mode(Call *call, Expr *const *cells, size_t row) {
    static const char *const names[] = {"frequency", "Q"};
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        if (!ir_is_constant(cells[column]))
            continue;
        const double value = cells[column]->as.number;
        if (column != COLUMN_ADMITTANCE && !(value >= 0))
            fail_argument(
                call, argument(call, "modes"),
                "has a %s of %g in row %zu\nA row is (hz q y), and neither hz nor q can be negative.",
                names[column], value, row + 1);
    }
}

static Modes read_modes(Call *call) {
    Ir *const ir = call->ir;
    const SignalMatrix table = as_matrix(call, argument(call, "modes"), COLUMN_COUNT);
    if (table.rows > MOST_MODES)
        fail_argument(call, argument(call, "modes"), "has %zu rows, but the limit is %d", table.rows,
                      MOST_MODES);
    for (size_t row = 0; row < table.rows; row++)
        check_mode(call, table.cells + row * COLUMN_COUNT, row);
    Expr *const scale = signal_argument(call, "scale");
    require_argument(call, argument(call, "scale"), ir_less(ir, ir_constant(ir, 0), scale), "above 0");

    Modes modes = {.count = table.rows};
    Expr *const radians_per_hz = ir_div(ir, ir_scale(ir, 2 * M_PI, scale), ir_srate(ir));
    modes.angle = ir_mul(ir, radians_per_hz, column_of(call, table, COLUMN_HZ));
    modes.loss = ir_div(ir, modes.angle, ir_scale(ir, 2, column_of(call, table, COLUMN_Q)));
    modes.gain = ir_mul(ir, modes.loss, column_of(call, table, COLUMN_ADMITTANCE));
    return modes;
}

static ExprList read_shapes(Call *call, size_t mode_count) {
    ExprList weights = {0};
    if (!has_argument(call, "shapes")) {
        LIST_PUSH(call->context, weights, ir_constant(call->ir, 1));
        return weights;
    }
    const Argument given = argument(call, "shapes");
    const SignalMatrix shapes = as_matrix(call, given, 0);
    if (shapes.columns != mode_count)
        fail_argument(call, given,
                      "has %zu weights in a row, but there are %zu modes\n"
                      "Give one row for each port, with one weight for each mode.",
                      shapes.columns, mode_count);
    if (shapes.rows > MOST_MODAL_PORTS)
        fail_argument(call, given, "makes %zu ports, but the limit is %d", shapes.rows, MOST_MODAL_PORTS);
    spend(call->interpreter, shapes.rows * shapes.rows * 8);
    for (size_t row = 0; row < shapes.rows; row++)
        LIST_PUSH(call->context, weights, pack_column(call->ir, shapes.cells + row * mode_count, mode_count));
    return weights;
}

static Value build_modal(Call *call) {
    const Modes modes = read_modes(call);
    const ExprList weights = read_shapes(call, modes.count);
    Element *const element = model_linear(call->model, DOMAIN_ANY, weights.count);
    mode_bank_build(call->ir, modes, element, weights.items);
    return add_ports(call, element);
}

static const Primitive primitives[] = {
    {".modal", "&key modes (scale 1) shapes",
     "A body as the sum of its modes. `modes` has a row `(hz q y)` for each: its frequency, "
     "its Q, and its admittance at that frequency. `scale` multiplies every frequency. `shapes`, "
     "a row of weights for each port, makes a multiport. Modes at or above half the sample rate are silent, "
     "and a ringing mode keeps its level when its values change.",
     .build = build_modal},
};

const Family modal_family = {"Modal bodies", primitives, COUNT_OF(primitives)};
