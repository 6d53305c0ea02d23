// .grid: a rectangular or hexagonal lattice. Its masks are computed from the lane's number, so the generated
// code is as long for any size.
#include "blocks/families.h"
#include "blocks/scheme.h"

#include <math.h>

enum {
    MOST_POINTS = 1 << 22, // lane numbers and their quotients stay exact in single precision
    WIDE_HONEYCOMB = 72,   // from this size on, the eigenvalue is within 0.06 % of an endless one's
    STEPS_PER_POINT = 40,
};

// Masks over the lanes, which are 1 or 0.
typedef struct Masks {
    Expr *is_inside;
    Expr *is_odd; // x + y
} Masks;

static Expr *quotient(Ir *ir, Expr *whole, size_t divisor) {
    return ir_unary(ir, OP_FLOOR, ir_scale(ir, 1 / (double)divisor, ir_offset(ir, whole, 0.5)));
}

static Masks grid_masks(Ir *ir, const Grid *grid) {
    const size_t stride = grid_stride(grid);
    Expr *const lane = ir_index(ir, stride * grid->ny);
    Expr *const y = quotient(ir, lane, stride);
    Expr *const x = ir_sub(ir, lane, ir_scale(ir, (double)stride, y));
    Expr *const sum = ir_add(ir, x, y);
    Masks masks;
    masks.is_inside = ir_less(ir, x, ir_constant(ir, (double)grid->nx));
    masks.is_odd = ir_sub(ir, sum, ir_scale(ir, 2, quotient(ir, sum, 2)));
    return masks;
}

static Expr *neighbour_sum(Ir *ir, const Grid *grid, const Masks *masks, Expr *x) {
    const ptrdiff_t stride = (ptrdiff_t)grid_stride(grid);
    Expr *const left = ir_shift(ir, x, -1);
    Expr *const beside = ir_add(ir, left, ir_shift(ir, x, 1));
    Expr *const below = ir_shift(ir, x, -stride);
    Expr *const above = ir_shift(ir, x, stride);
    if (!grid->is_hexagonal)
        return ir_add(ir, beside, ir_add(ir, below, above));
    Expr *const downwards = ir_mul(ir, masks->is_odd, below);
    Expr *const upwards = ir_mul(ir, ir_sub(ir, ir_constant(ir, 1), masks->is_odd), above);
    return ir_add(ir, beside, ir_add(ir, downwards, upwards));
}

static double full_degree(const Grid *grid) {
    return grid->is_hexagonal ? 3 : 4;
}

static Laplacian grid_laplacian(Ir *ir, const Lattice *lattice, Expr *x) {
    const Grid *const grid = lattice->grid;
    const Masks masks = grid_masks(ir, grid);
    Expr *const degree =
        grid->is_free ? neighbour_sum(ir, grid, &masks, masks.is_inside) : ir_constant(ir, full_degree(grid));
    Expr *const sum = neighbour_sum(ir, grid, &masks, x);
    return (Laplacian){.weight = masks.is_inside, .bulk = ir_sub(ir, sum, ir_mul(ir, degree, x))};
}

// The largest eigenvalue of one row of points.
static double row_eigenvalue(size_t points, bool is_free) {
    return 2 + 2 * cos(M_PI / (double)(is_free ? points : points + 1));
}

static Topology honeycomb(Context *context, const Grid *grid) {
    LinkList links = {0};
    for (uint32_t point = 0; point < grid->nx * grid->ny; point++) {
        const size_t x = point % grid->nx;
        const size_t y = point / grid->nx;
        if (x + 1 < grid->nx)
            LIST_PUSH(context, links, ((Link){point, point + 1}));
        if (y + 1 < grid->ny && (x + y) % 2 == 0)
            LIST_PUSH(context, links, ((Link){point, point + (uint32_t)grid->nx}));
    }
    const Topology topology = topology_new(context, grid->nx * grid->ny, links);
    for (size_t point = 0; !grid->is_free && point < grid->nx * grid->ny; point++)
        topology.degrees[point] = full_degree(grid);
    return topology;
}

static double grid_eigenvalue(Call *call, const Grid *grid) {
    if (!grid->is_hexagonal)
        return ROUNDING_MARGIN *
               (row_eigenvalue(grid->nx, grid->is_free) + row_eigenvalue(grid->ny, grid->is_free));
    if (grid->nx >= WIDE_HONEYCOMB && grid->ny >= WIDE_HONEYCOMB)
        return 2 * full_degree(grid) / ROUNDING_MARGIN; // a finite one stays below that by far more
    spend(call->interpreter, STEPS_PER_POINT * grid->nx * grid->ny);
    const Topology topology = honeycomb(call->context, grid);
    return largest_eigenvalue_bound(call->context, &topology);
}

static size_t as_coordinate(Call *call, const Grid *grid, const char *name, size_t size) {
    const Argument given = argument(call, name);
    const double coordinate = as_number(call, given);
    if (coordinate < 0 || coordinate > (double)size - 1)
        fail(call->context, argument_span(call, given),
             "%s = %g is outside the grid\nOn this %zu by %zu grid, %s runs from 0 to %zu.", name, coordinate,
             grid->nx, grid->ny, name, size - 1);
    return as_whole(call, given, 0, size - 1);
}

static Value build_grid_port(Call *call) {
    Lattice *const lattice = lattice_of(call);
    const Grid *const grid = lattice->grid;
    const int coordinates = has_argument(call, "x") + has_argument(call, "y");
    const int fractions = has_argument(call, "across") + has_argument(call, "along");
    if (coordinates + fractions != 2 || coordinates == 1)
        fail(call->context, call->span,
             "`at` needs one place on the grid\n"
             "Write (at grid x y), or (at grid :across fraction :along fraction).");
    const size_t x = fractions ? as_nearest_point(call, argument(call, "across"), grid->nx - 1)
                               : as_coordinate(call, grid, "x", grid->nx);
    const size_t y = fractions ? as_nearest_point(call, argument(call, "along"), grid->ny - 1)
                               : as_coordinate(call, grid, "y", grid->ny);
    return lattice_port(call, lattice, x + y * grid_stride(grid));
}

static const Primitive grid_port = {"at", "body &optional x y &key across along", "",
                                    .build = build_grid_port};

static Value build_grid(Call *call) {
    Grid *const grid = NEW(call->context, Grid);
    grid->nx = as_whole(call, argument(call, "nx"), 1, MOST_POINTS);
    grid->ny = as_whole(call, argument(call, "ny"), 1, MOST_POINTS);
    grid->is_hexagonal = as_choice(call, argument(call, "shape"), CHOICES("rect", "hex")) == 1;
    grid->is_free = as_choice(call, argument(call, "border"), CHOICES("fixed", "free")) == 1;
    if ((double)grid->nx * (double)grid->ny > MOST_POINTS)
        fail(call->context, call->span, "a grid of %zu by %zu is too large: the limit is %d points", grid->nx,
             grid->ny, MOST_POINTS);
    Lattice *const lattice =
        lattice_begin(call, grid_stride(grid) * grid->ny, grid_eigenvalue(call, grid), &grid_port);
    lattice->grid = grid;
    lattice->laplacian = grid_laplacian;
    return block_value(this_block(call));
}

static const Primitive primitives[] = {
    {".grid", "nx ny &key (shape 'rect) (border 'fixed) " LATTICE_PARAMETERS,
     "A membrane or plate of `nx` by `ny` points, by finite differences. "
     "`shape` is `'rect` or `'hex`, `border` `'fixed` or `'free`; the other values are those of `.graph`. "
     "`(at grid x y)` makes a port on a point, and `(at grid :across fx :along fy)` one on the point nearest "
     "to those fractions of the two sides.",
     .build = build_grid},
};

const Family grid_family = {"Finite-difference graphs", primitives, COUNT_OF(primitives)};
