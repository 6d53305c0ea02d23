// Tarjan's strongly connected components, with a stack of its own.
#include "schedule/components.h"

struct Mark {
    size_t order; // from 1; 0 if not yet visited
    bool is_assigned;
};

struct Descent {
    size_t vertex, next_need;
    size_t lowest; // the earliest unassigned vertex that it reaches
    bool needs_itself;
};

static void descend(Components *graph, size_t vertex) {
    graph->marks[vertex].order = ++graph->visited;
    LIST_PUSH(graph->context, graph->unassigned, vertex);
    LIST_PUSH(graph->context, graph->path, ((struct Descent){vertex, 0, graph->visited, false}));
}

static void reach(struct Descent *descent, size_t order) {
    if (order < descent->lowest)
        descent->lowest = order;
}

static void ascend(Components *graph) {
    const struct Descent done = graph->path.items[--graph->path.count];
    if (done.lowest < graph->marks[done.vertex].order) {
        reach(&graph->path.items[graph->path.count - 1], done.lowest);
        return;
    }
    const size_t end = graph->unassigned.count;
    size_t first = end;
    do
        graph->marks[graph->unassigned.items[--first]].is_assigned = true;
    while (graph->unassigned.items[first] != done.vertex);
    graph->found(graph->data, graph->unassigned.items + first, end - first,
                 end - first > 1 || done.needs_itself);
    graph->unassigned.count = first;
}

void components_visit(Components *graph, size_t start) {
    if (!graph->marks)
        graph->marks = NEW_ARRAY(graph->context, struct Mark, graph->vertex_count);
    if (!graph->marks[start].order)
        descend(graph, start);
    while (graph->path.count) {
        struct Descent *const top = &graph->path.items[graph->path.count - 1];
        size_t needed = NO_VERTEX;
        if (!graph->need(graph->data, top->vertex, top->next_need++, &needed)) {
            ascend(graph);
        } else if (needed != NO_VERTEX && !graph->marks[needed].order) {
            descend(graph, needed);
        } else if (needed != NO_VERTEX && !graph->marks[needed].is_assigned) {
            top->needs_itself |= needed == top->vertex;
            reach(top, graph->marks[needed].order);
        }
    }
}
