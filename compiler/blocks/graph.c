// .graph: strings and bars that meet at vertices, by finite differences.
#include "blocks/families.h"
#include "blocks/graph_layout.h"
#include "blocks/scheme.h"

enum { MOST_POINTS = 1000000, STEPS_PER_POINT = 40 };

static GraphEdge read_edge(Call *call, Argument row) {
    const Arguments fields = is_list(row.value) ? as_list(call, row) : (Arguments){0};
    if (fields.count != 3)
        fail_argument(call, row, "must be (from to segments), as in '((0 1 20)), not %s",
                      describe_value(call->context, row.value));
    GraphEdge edge = {0};
    edge.from = as_whole(call, fields.items[0], 0, MOST_POINTS);
    edge.to = as_whole(call, fields.items[1], 0, MOST_POINTS);
    if (as_number(call, fields.items[2]) < 1)
        fail(call->context, argument_span(call, fields.items[2]),
             "the edge from vertex %zu to %zu has no segments\n"
             "An edge needs at least 1. To make two vertices one, give them the same number.",
             edge.from, edge.to);
    edge.segments = as_whole(call, fields.items[2], 1, MOST_POINTS);
    return edge;
}

static void read_edges(Call *call, Graph *graph) {
    if (!has_argument(call, "edges"))
        fail(call->context, call->span, "%s needs :edges, a list of (from to segments) such as '((0 1 20))",
             call_name(call));
    const Arguments rows = as_list(call, argument(call, "edges"));
    size_t segments = 0;
    for (size_t k = 0; k < rows.count; k++) {
        const GraphEdge edge = read_edge(call, rows.items[k]);
        const size_t highest = edge.from > edge.to ? edge.from : edge.to;
        if (highest >= graph->vertex_count)
            graph->vertex_count = highest + 1;
        segments += edge.segments;
        LIST_PUSH(call->context, graph->edges, edge);
    }
    if (segments > MOST_POINTS)
        fail_argument(call, argument(call, "edges"), "has %zu segments in all, and the limit is %d", segments,
                      MOST_POINTS);
    spend(call->interpreter, STEPS_PER_POINT * segments + graph->vertex_count);
}

static size_t as_vertex_lane(Call *call, const Graph *graph, Argument number) {
    const double vertex = as_number(call, number);
    if (vertex < 0 || vertex >= (double)graph->vertex_count)
        fail(call->context, argument_span(call, number),
             "the graph has no vertex %g\nIts edges name the vertices 0 to %zu.", vertex,
             graph->vertex_count - 1);
    const size_t lane = graph->vertex_lanes[as_whole(call, number, 0, graph->vertex_count - 1)];
    if (lane == SIZE_MAX)
        fail(call->context, argument_span(call, number),
             "the graph has no vertex %g\nNo edge starts or ends there.", vertex);
    return lane;
}

static Arguments listed_vertices(Call *call, const char *name) {
    return has_argument(call, name) ? as_one_or_more(call, argument(call, name)) : (Arguments){0};
}

static void read_boundaries(Call *call, Graph *graph) {
    Topology *const topology = &graph->topology;
    const Arguments neumann = listed_vertices(call, "neumann");
    for (size_t k = 0; k < neumann.count; k++)
        topology->weights[as_vertex_lane(call, graph, neumann.items[k])] = 2;
    const Arguments dirichlet = listed_vertices(call, "dirichlet");
    for (size_t k = 0; k < dirichlet.count; k++) {
        const size_t lane = as_vertex_lane(call, graph, dirichlet.items[k]);
        if (topology->weights[lane] != 1)
            fail(call->context, argument_span(call, dirichlet.items[k]),
                 "vertex %g is in both :dirichlet and :neumann\nIt can be held or mirrored, but not both.",
                 as_number(call, dirichlet.items[k]));
        topology->degrees[lane] = 2 * (double)neighbour_count(topology, lane);
    }
}

static size_t lane_on_edge(Call *call, const Graph *graph) {
    const size_t last_edge = graph->edges.count - 1;
    const size_t number =
        has_argument(call, "edge") ? as_whole(call, argument(call, "edge"), 0, last_edge) : 0;
    const GraphEdge *const edge = &graph->edges.items[number];
    if (has_argument(call, "along"))
        return edge->lanes[as_nearest_point(call, argument(call, "along"), edge->segments)];
    return edge->lanes[as_whole(call, argument(call, "point"), 0, edge->segments)];
}

static Value build_graph_port(Call *call) {
    Lattice *const lattice = lattice_of(call);
    const Graph *const graph = lattice->graph;
    const bool is_vertex = has_argument(call, "vertex");
    const int places = is_vertex + has_argument(call, "point") + has_argument(call, "along");
    if (places != 1 || (has_argument(call, "edge") ? is_vertex : !is_vertex && graph->edges.count > 1))
        fail(call->context, call->span,
             "`at` needs one place on the graph\n"
             "Write (at g vertex), (at g :edge e :point j) or (at g :edge e :along fraction).");
    const size_t lane =
        is_vertex ? as_vertex_lane(call, graph, argument(call, "vertex")) : lane_on_edge(call, graph);
    return lattice_port(call, lattice, lane);
}

static const Primitive graph_port = {"at", "body &optional vertex &key edge point along", "",
                                     .build = build_graph_port};

static Value build_graph(Call *call) {
    Graph *const graph = NEW(call->context, Graph);
    read_edges(call, graph);
    graph_place_points(call->context, graph);
    read_boundaries(call, graph);
    graph_choose_stencil(call->context, graph);
    const double eigenvalue = largest_eigenvalue_bound(call->context, &graph->topology);
    Lattice *const lattice = lattice_begin(call, graph->topology.neighbours.size, eigenvalue, &graph_port);
    lattice->graph = graph;
    lattice->laplacian = graph_laplacian;
    return block_value(this_block(call));
}

static const Primitive primitives[] = {
    {".graph", "&key edges dirichlet neumann " LATTICE_PARAMETERS,
     "Strings or bars that meet at vertices, by finite differences. `edges` lists `(from to segments)`. "
     "A vertex in `dirichlet` is held by a fixed point beyond each neighbour, one in `neumann` is a mirrored "
     "end. `spacing` is in m, `speed` in m/s, `stiffness` and `hf-loss` in m²/s, `loss` in 1/s, and `mass` "
     "in kg for each point. `(at g vertex)`, `(at g :edge e :point j)` and `(at g :edge e :along fraction)` "
     "make ports. Unstable values are an error, or are scaled down if they are live.",
     .build = build_graph},
    {".displacement", "port",
     "The displacement in m of a port on a `.graph` or `.grid`. Of any other port, the sum of its past flow "
     "over the sample rate. A feedback loop may pass through it.",
     .build = build_displacement},
};

const Family graph_family = {"Finite-difference graphs", primitives, COUNT_OF(primitives)};
