// Builds the dependency graph of one frame and finds its strongly connected components (Tarjan, 1972).
#include "optimize/flow.h"

#include "ir/evaluate.h"

// A shorter delay would hold the whole patch to chunks too short to pay.
enum { SHORTEST_CUT = 16 };

typedef struct Vertex {
    Expr *expr;     // or
    Buffer *buffer; // its writing; or neither, for the hub of a clock's region
    LIST(struct Vertex *) sources;
    size_t order, lowest, next_source;
    Unit *unit;
} Vertex;
typedef LIST(Vertex *) VertexList;

typedef struct Graph {
    Ir *ir;
    Vertex **exprs, *buffers, *clocks; // by id and index
    VertexList all;
    VertexList open, path; // Tarjan's stack, and that of the walk
    size_t visited;
    Flow flow;
} Graph;

bool is_staged(const Expr *expr) {
    return expr->rate == RATE_FRAME && !expr->open_loops;
}

static void depend(const Graph *graph, Vertex *user, Vertex *source) {
    if (source)
        LIST_PUSH(graph->ir->context, user->sources, source);
}

static void tie(const Graph *graph, Vertex *one, Vertex *other) {
    depend(graph, one, other);
    depend(graph, other, one);
}

static void tie_to_region(const Graph *graph, Vertex *vertex, const Clock *clock) {
    if (!clock->parent)
        return;
    while (clock->parent->parent)
        clock = clock->parent;
    tie(graph, vertex, &graph->clocks[clock->index]);
}

// Only scalars of the patch's own clock can pass from stage to stage.
static void link_source(const Graph *graph, Vertex *user, const Expr *source) {
    Vertex *const vertex = graph->exprs[source->id];
    if (vertex &&
        (source->width > 1 || source->clock->parent || source->op == OP_LOOP || source->op == OP_FOLD))
        tie(graph, user, vertex);
    else
        depend(graph, user, vertex);
}

static bool is_early(Evaluation *at, const Expr *tap) {
    Expr *const age = tap->operands[0];
    return tap->op == OP_TAP && tap->width == 1 && !tap->clock->parent && !tap->as.buffer->clock->parent &&
           age->rate < RATE_FRAME && evaluate(at, age) >= SHORTEST_CUT;
}

static void link_expr(Graph *graph, Expr *expr, Evaluation *cutting) {
    Vertex *const vertex = graph->exprs[expr->id];
    const ExprList inputs = ir_inputs(graph->ir, expr);
    FOR_EACH (Expr, input, inputs)
        link_source(graph, vertex, input);
    tie_to_region(graph, vertex, expr->clock);
    if (expr->op == OP_STATE)
        link_source(graph, vertex, expr->as.state->next);
    if (expr->op != OP_TAP && expr->op != OP_WINDOW)
        return;
    if (cutting && is_early(cutting, expr))
        LIST_PUSH(graph->ir->context, graph->flow.early_taps, expr);
    else
        tie(graph, vertex, &graph->buffers[expr->as.buffer->index]);
}

static void build_graph(Graph *graph, const Live *live, bool cuts_delays) {
    Context *const context = graph->ir->context;
    Evaluation at = {.ir = graph->ir, .sample_rate = ir_nominal_rate(graph->ir)};
    FOR_EACH (Expr, expr, live->exprs) {
        if (!is_staged(expr))
            continue;
        graph->exprs[expr->id] = NEW(context, Vertex);
        graph->exprs[expr->id]->expr = expr;
        LIST_PUSH(context, graph->all, graph->exprs[expr->id]);
    }
    FOR_EACH (Vertex, vertex, graph->all)
        link_expr(graph, vertex->expr, cuts_delays ? &at : NULL);
    FOR_EACH (Buffer, buffer, live->buffers) {
        Vertex *const vertex = &graph->buffers[buffer->index];
        vertex->buffer = buffer;
        link_source(graph, vertex, buffer->input);
        tie_to_region(graph, vertex, buffer->clock);
        LIST_PUSH(context, graph->all, vertex);
    }
}

static void enter(Graph *graph, Vertex *vertex) {
    vertex->order = vertex->lowest = ++graph->visited;
    LIST_PUSH(graph->ir->context, graph->open, vertex);
    LIST_PUSH(graph->ir->context, graph->path, vertex);
}

static void close_unit(Graph *graph, const Vertex *root) {
    Unit *const unit = NEW(graph->ir->context, Unit);
    unit->index = graph->flow.units.count;
    LIST_PUSH(graph->ir->context, graph->flow.units, unit);
    while (!root->unit)
        graph->open.items[--graph->open.count]->unit = unit;
}

static void find_units_from(Graph *graph, Vertex *start) {
    enter(graph, start);
    while (graph->path.count) {
        Vertex *const vertex = graph->path.items[graph->path.count - 1];
        if (vertex->next_source == vertex->sources.count) {
            graph->path.count--;
            if (vertex->lowest == vertex->order)
                close_unit(graph, vertex);
            continue;
        }
        Vertex *const source = vertex->sources.items[vertex->next_source];
        if (!source->order) {
            enter(graph, source); // and look at it again when it is finished
            continue;
        }
        if (!source->unit && source->lowest < vertex->lowest)
            vertex->lowest = source->lowest;
        vertex->next_source++;
    }
}

static void join_unit(Graph *graph, const Vertex *vertex) {
    Context *const context = graph->ir->context;
    Unit *const unit = vertex->unit;
    if (vertex->expr) {
        LIST_PUSH(context, unit->exprs, vertex->expr);
        graph->flow.unit_of[vertex->expr->id] = unit;
    } else {
        LIST_PUSH(context, unit->buffers, vertex->buffer);
    }
    FOR_EACH (Vertex, source, vertex->sources) {
        if (source->unit == unit)
            unit->is_recursive = true;
        else
            LIST_PUSH(context, unit->sources, source->unit);
    }
}

Flow flow_find(const Live *live, bool cuts_delays) {
    Ir *const ir = live->ir;
    Graph graph = {.ir = ir,
                   .exprs = NEW_ARRAY(ir->context, Vertex *, ir->exprs.count),
                   .buffers = NEW_ARRAY(ir->context, Vertex, ir->buffers.count),
                   .clocks = NEW_ARRAY(ir->context, Vertex, ir->clocks.count),
                   .flow.unit_of = NEW_ARRAY(ir->context, Unit *, ir->exprs.count)};
    build_graph(&graph, live, cuts_delays);
    FOR_EACH (Vertex, vertex, graph.all)
        if (!vertex->order)
            find_units_from(&graph, vertex);
    FOR_EACH (Vertex, vertex, graph.all)
        join_unit(&graph, vertex);
    return graph.flow;
}
