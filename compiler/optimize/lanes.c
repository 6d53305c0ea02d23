// Computes a single lane of an array expression from single lanes of its operands. A port on a lattice then
// costs a few scalar operations, and the lattice needs only one loop per frame and no scratch array.
#include "ir/build.h"
#include "optimize/passes.h"

// Beyond this many operations for one lane, reading the finished array is cheaper.
enum { BUDGET = 400 };

typedef struct Extraction {
    Ir *ir;
    size_t spent;
} Extraction;

static Expr *lane_of(Extraction *extraction, Expr *array, size_t lane);

static Expr *scattered_lane(Extraction *extraction, const Expr *scatter, size_t lane) {
    Expr *sum = lane_of(extraction, scatter->operands[0], lane);
    for (size_t k = 1; k < scatter->count; k++)
        if ((size_t)scatter->as.table[k - 1] == lane)
            sum = ir_add(extraction->ir, sum, scatter->operands[k]);
    return sum;
}

static Expr *lane_of(Extraction *extraction, Expr *array, size_t lane) {
    Ir *const ir = extraction->ir;
    if (array->width == 1 || array->rate < RATE_FRAME || ++extraction->spent > BUDGET)
        return ir_lane_at(ir, array, lane);
    if (array->op == OP_SHIFT) {
        const size_t source = lane + (size_t)array->as.shift; // wraps round to a huge one below 0
        return source < array->width ? lane_of(extraction, array->operands[0], source) : ir_constant(ir, 0);
    }
    if (array->op == OP_GATHER)
        return lane_of(extraction, array->operands[0], (size_t)array->as.table[lane]);
    if (array->op == OP_SCATTER)
        return scattered_lane(extraction, array, lane);
    if (!op_info(array->op)->is_lanewise)
        return ir_lane_at(ir, array, lane);
    Expr *operands[3] = {0};
    for (size_t k = 0; k < array->count; k++)
        operands[k] = lane_of(extraction, array->operands[k], lane);
    return array->op == OP_SPREAD ? operands[0] : ir_remake(ir, array, operands);
}

static bool is_fixed_lane(const Expr *expr) {
    return expr->op == OP_LANE && expr->rate == RATE_FRAME && ir_is_constant(expr->operands[1]) &&
           expr->operands[1]->as.number >= 0 && expr->operands[1]->as.number < expr->operands[0]->width;
}

static Expr *extract(void *data, Expr *expr, Expr *const *operands) {
    if (!is_fixed_lane(expr))
        return NULL;
    Extraction extraction = {data, 0};
    Expr *const lane = lane_of(&extraction, operands[0], (size_t)operands[1]->as.number);
    return extraction.spent > BUDGET ? NULL : lane;
}

void extract_lanes(Live *live) {
    FOR_EACH (Expr, expr, live->exprs) {
        if (is_fixed_lane(expr)) {
            live_rewrite(live, extract, live->ir);
            return;
        }
    }
}
