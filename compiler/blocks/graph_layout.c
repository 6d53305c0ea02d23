// The strings of a graph lie end to end, so that most points have their neighbours beside them and one
// vector loop serves them all. The others get a statement each. A graph that has too many of those, such as a
// net, looks its neighbours up in tables.
#include "blocks/graph_layout.h"

#include "ir/build.h"

enum { MOST_IRREGULAR = 160 };

// Vertices keep their numbers, and the inner points of the edges follow.
static size_t number_points(Context *context, Graph *graph) {
    size_t count = graph->vertex_count;
    for (GraphEdge *edge = graph->edges.items; edge < graph->edges.items + graph->edges.count; edge++) {
        edge->lanes = NEW_ARRAY(context, size_t, edge->segments + 1);
        edge->lanes[0] = edge->from;
        edge->lanes[edge->segments] = edge->to;
        for (size_t k = 1; k < edge->segments; k++)
            edge->lanes[k] = count++;
    }
    return count;
}

static Topology link_points(Context *context, const Graph *graph, size_t count) {
    LinkList links = {0};
    for (const GraphEdge *edge = graph->edges.items; edge < graph->edges.items + graph->edges.count; edge++)
        for (size_t k = 0; k < edge->segments; k++)
            LIST_PUSH(context, links, ((Link){(uint32_t)edge->lanes[k], (uint32_t)edge->lanes[k + 1]}));
    return topology_new(context, count, links);
}

typedef struct Walk {
    const Topology *topology;
    size_t *lanes; // by point
    size_t placed;
    LIST(size_t) stack;
} Walk;

// Depth first, which follows each string to its end.
static void walk_from(Context *context, Walk *walk, size_t start) {
    LIST_PUSH(context, walk->stack, start);
    while (walk->stack.count) {
        const size_t point = walk->stack.items[--walk->stack.count];
        if (walk->lanes[point] != SIZE_MAX)
            continue;
        walk->lanes[point] = walk->placed++;
        for (size_t k = neighbour_count(walk->topology, point); k-- > 0;)
            LIST_PUSH(context, walk->stack, neighbour_of(walk->topology, point, k));
    }
}

void graph_place_points(Context *context, Graph *graph) {
    const size_t count = number_points(context, graph);
    const Topology numbered = link_points(context, graph, count);
    Walk walk = {.topology = &numbered, .lanes = NEW_ARRAY(context, size_t, count)};
    for (size_t point = 0; point < count; point++)
        walk.lanes[point] = SIZE_MAX;
    for (size_t vertex = 0; vertex < graph->vertex_count; vertex++)
        if (neighbour_count(&numbered, vertex) == 1)
            walk_from(context, &walk, vertex);
    for (size_t k = 0; k < graph->edges.count; k++)
        walk_from(context, &walk, graph->edges.items[k].from);

    for (GraphEdge *edge = graph->edges.items; edge < graph->edges.items + graph->edges.count; edge++)
        for (size_t k = 0; k <= edge->segments; k++)
            edge->lanes[k] = walk.lanes[edge->lanes[k]];
    graph->vertex_lanes = walk.lanes;
    graph->topology = link_points(context, graph, walk.placed);
}

// Whether its row of L is 1, -2, 1, cut off at the ends of the array.
static bool is_in_line(const Topology *topology, size_t lane) {
    size_t before = 0;
    size_t after = 0;
    for (size_t k = 0; k < neighbour_count(topology, lane); k++) {
        before += neighbour_of(topology, lane, k) + 1 == lane;
        after += neighbour_of(topology, lane, k) == lane + 1;
    }
    return before == (lane > 0) && after == (lane + 1 < topology->neighbours.size) &&
           before + after == neighbour_count(topology, lane) && topology->degrees[lane] == 2 &&
           topology->weights[lane] == 1;
}

static void list_irregular(Context *context, Graph *graph) {
    const Topology *const topology = &graph->topology;
    graph->irregular.count = 0;
    for (size_t lane = 0; lane < topology->neighbours.size; lane++)
        if (graph->gathers ? neighbour_count(topology, lane) > graph->gathers : !is_in_line(topology, lane))
            LIST_PUSH(context, graph->irregular, lane);
}

void graph_choose_stencil(Context *context, Graph *graph) {
    list_irregular(context, graph);
    while (graph->irregular.count > (graph->gathers ? MOST_IRREGULAR / 8 : MOST_IRREGULAR)) {
        graph->gathers++;
        list_irregular(context, graph);
    }
}

static Expr *in_line_bulk(Ir *ir, Expr *x) {
    Expr *const before = ir_shift(ir, x, -1);
    Expr *const sum = ir_add(ir, before, ir_shift(ir, x, 1));
    return ir_sub(ir, sum, ir_scale(ir, 2, x));
}

// A point that has run out of neighbours looks up itself, and takes that off again.
static Expr *gathered_bulk(Ir *ir, const Graph *graph, Expr *x) {
    const Topology *const topology = &graph->topology;
    const size_t width = topology->neighbours.size;
    size_t *const sources = NEW_ARRAY(ir->context, size_t, width);
    double *const own_share = NEW_ARRAY(ir->context, double, width);
    Expr **const rounds = NEW_ARRAY(ir->context, Expr *, graph->gathers);
    for (size_t round = 0; round < graph->gathers; round++) {
        for (size_t lane = 0; lane < width; lane++)
            sources[lane] =
                round < neighbour_count(topology, lane) ? neighbour_of(topology, lane, round) : lane;
        rounds[round] = ir_gather(ir, x, sources, width);
    }
    for (size_t lane = 0; lane < width; lane++)
        own_share[lane] =
            topology->degrees[lane] + (double)graph->gathers - (double)neighbour_count(topology, lane);
    Expr *const sum = ir_total(ir, rounds, graph->gathers);
    return ir_sub(ir, sum, ir_mul(ir, ir_table(ir, own_share, width), x));
}

static Expr *row_of(Ir *ir, const Topology *topology, Expr *x, size_t lane) {
    const size_t count = neighbour_count(topology, lane);
    Expr **const around = NEW_ARRAY(ir->context, Expr *, count);
    for (size_t k = 0; k < count; k++)
        around[k] = ir_lane_at(ir, x, neighbour_of(topology, lane, k));
    Expr *const own = ir_scale(ir, topology->degrees[lane], ir_lane_at(ir, x, lane));
    return ir_scale(ir, topology->weights[lane], ir_sub(ir, ir_total(ir, around, count), own));
}

// The points' weights with 0 at the irregular ones, made without a table where that can be done.
static Expr *bulk_weight(Ir *ir, const Graph *graph) {
    const size_t width = graph->topology.neighbours.size;
    Expr *const weights = graph->gathers ? ir_table(ir, graph->topology.weights, width) : ir_constant(ir, 1);
    if (graph->irregular.count == 0 || graph->irregular.count == width)
        return graph->irregular.count ? ir_constant(ir, 0) : weights;
    Expr **const cuts = NEW_ARRAY(ir->context, Expr *, graph->irregular.count);
    for (size_t k = 0; k < graph->irregular.count; k++)
        cuts[k] = ir_constant(ir, graph->gathers ? -graph->topology.weights[graph->irregular.items[k]] : -1);
    return ir_scatter(ir, ir_spread(ir, weights, width), graph->irregular.items, cuts,
                      graph->irregular.count);
}

Laplacian graph_laplacian(Ir *ir, const Lattice *lattice, Expr *x) {
    const Graph *const graph = lattice->graph;
    Laplacian laplacian = {.weight = bulk_weight(ir, graph)};
    laplacian.bulk = graph->gathers ? gathered_bulk(ir, graph, x) : in_line_bulk(ir, x);
    for (size_t k = 0; k < graph->irregular.count; k++) {
        LIST_PUSH(ir->context, laplacian.lanes, graph->irregular.items[k]);
        LIST_PUSH(ir->context, laplacian.terms, row_of(ir, &graph->topology, x, graph->irregular.items[k]));
    }
    return laplacian;
}
