// Picks the displacements of a lattice out of a mode's amplitudes.
#include "analyze/shapes.h"

#include "analyze/embedding.h"

#include <math.h>

static bool is_lane_of(const Linearized *patch, const Lattice *lattice, const Variable *variable,
                       size_t *lane) {
    *lane = variable->identity - patch->state_firsts[lattice->displacement->index];
    return *lane < lattice->displacement->value->width;
}

typedef enum Whereabouts { ELSEWHERE, ON_A_LATTICE, BETWEEN_ROWS } Whereabouts;

// The lanes that keep a grid's rows apart read no other, so each is a loop of its own.
static Whereabouts whereabouts_of(const Model *model, const Linearized *patch, const Flow *loop) {
    FOR_EACH (Lattice, lattice, model->lattices)
        for (size_t k = 0, lane = 0; k < loop->variables.count; k++) {
            const Grid *const grid = lattice->grid;
            if (is_lane_of(patch, lattice, &loop->variables.items[k], &lane))
                return grid && lane % grid_stride(grid) == grid->nx ? BETWEEN_ROWS : ON_A_LATTICE;
        }
    return ELSEWHERE;
}

FlowList moving_loops(const Model *model, const Linearized *patch, bool only_lattices) {
    const FlowList loops = flow_loops(&patch->flow);
    FlowList kept = {0};
    for (size_t k = 0; k < loops.count; k++) {
        const Whereabouts whereabouts = whereabouts_of(model, patch, &loops.items[k]);
        if (whereabouts == ON_A_LATTICE || (whereabouts == ELSEWHERE && !only_lattices))
            LIST_PUSH(patch->flow.context, kept, loops.items[k]);
    }
    return kept;
}

// The lattice's largest amplitude, or 0 if the mode leaves it alone.
static double complex peak_of(const Linearized *patch, const Lattice *lattice, const Flow *flow,
                              const double complex *amplitudes) {
    double complex peak = 0;
    for (size_t k = 0, lane = 0; k < flow->variables.count; k++)
        if (is_lane_of(patch, lattice, &flow->variables.items[k], &lane) && cabs(amplitudes[k]) > cabs(peak))
            peak = amplitudes[k];
    return peak;
}

static Shape shape_of(const Model *model, const Linearized *patch, const Mode *mode, uint64_t seed) {
    const Flow *const flow = &mode->resonator->space.flow;
    const double complex *const amplitudes = mode_shape(mode, seed);
    Shape shape = {.mode = mode};
    double complex peak = 0;
    FOR_EACH (Lattice, lattice, model->lattices) {
        const double complex own = peak_of(patch, lattice, flow, amplitudes);
        if (cabs(own) > cabs(peak)) {
            peak = own;
            shape.lattice = lattice;
        }
    }
    if (!shape.lattice)
        return shape;
    shape.displacements = NEW_ARRAY(flow->context, double, shape.lattice->displacement->value->width);
    for (size_t k = 0, lane = 0; k < flow->variables.count; k++)
        if (is_lane_of(patch, shape.lattice, &flow->variables.items[k], &lane))
            shape.displacements[lane] = creal(amplitudes[k] / peak);
    return shape;
}

static const double complex *places_of(Context *context, const Lattice *lattice, ShapeList earlier) {
    for (size_t k = 0; k < earlier.count; k++)
        if (earlier.items[k].lattice == lattice)
            return earlier.items[k].places;
    const double complex *const places = embed_graph(context, lattice->graph);
    if (!places)
        fail(context, lattice->displacement->origin->span,
             "this graph has too many vertices to draw\nLeave -o out to get the table of its modes.");
    return places;
}

ShapeList find_mode_shapes(const Model *model, const Linearized *patch, const Modes *modes) {
    Context *const context = patch->flow.context;
    ShapeList shapes = {0};
    for (size_t k = 0; model->lattices.count && k < modes->list.count && shapes.count < MOST_SHAPES; k++) {
        if (modes->list.items[k].frequency == 0)
            continue;
        Shape shape = shape_of(model, patch, &modes->list.items[k], k);
        if (!shape.lattice)
            continue;
        shape.places = shape.lattice->graph ? places_of(context, shape.lattice, shapes) : NULL;
        LIST_PUSH(context, shapes, shape);
    }
    return shapes;
}
