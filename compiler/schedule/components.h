// Finds the cycles of a directed graph and orders what is left (Tarjan's algorithm, without recursion).
#ifndef BLOCKC_SCHEDULE_COMPONENTS_H
#define BLOCKC_SCHEDULE_COMPONENTS_H

#include "support/list.h"

#include <stdint.h>

#define NO_VERTEX SIZE_MAX

// Fill in the first five members. Vertices are numbered from 0.
typedef struct Components {
    Context *context;
    size_t vertex_count;
    void *data;
    // Stores what `vertex` needs in its `k`th place, which may be NO_VERTEX. False once `k` is past the last.
    bool (*need)(void *data, size_t vertex, size_t k, size_t *needed);
    // Gets each set of vertices that all need each other, after whatever else they need.
    void (*found)(void *data, const size_t *members, size_t count, bool is_cycle);

    struct Mark *marks;
    size_t visited;
    LIST(size_t) unassigned;
    LIST(struct Descent) path;
} Components;

// Reports the components that `start` leads to, except those reported before.
void components_visit(Components *graph, size_t start);

#endif
