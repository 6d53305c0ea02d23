// Turns nodes and branches into junctions.
//
// Branches in parallel or in series are first merged into one. Then each node becomes a parallel junction,
// and each branch a series junction between its element and its two nodes. The ground is left out, so
// branches to it need no merging: they hang on their node as trees, and parts that share only it fall apart.
#include "ir/build.h"
#include "schedule/network.h"
#include "support/map.h"
#include "support/text.h"

typedef struct Site Site;

typedef struct Edge {
    Arm *arm; // not yet joined; its `v` is that from ends[0] to ends[1]
    Site *ends[2];
    bool is_merged;
} Edge;

// A node, after aliases.
struct Site {
    Node *node;
    LIST(Edge *) edges;
    size_t degree;
    Site *island; // towards the reference of all the nodes that branches join it to
    bool is_wired;

    // Its potential is that of `base` (if any) plus or minus that of `across`.
    Site *base;
    Arm *across;
    bool is_below, is_read;
    Vertex *vertex;
};

typedef struct Netlist {
    Network *network;
    Context *context;
    Site *sites; // by node index
    LIST(Edge *) edges;
    Map between; // from a pair of sites to the latest edge that joins them
    LIST(Site *) pending;
} Netlist;

static Site *site_of(const Netlist *netlist, Node *node) {
    return &netlist->sites[node_resolve(node)->index];
}

static Site *reference_of(Site *site) {
    while (site->island != site)
        site = site->island = site->island->island;
    return site;
}

static bool is_reference(const Site *site) {
    return site->island == site;
}

// An island without the ground floats, and takes its oldest node in its place.
static void find_islands(Netlist *netlist) {
    const Model *const model = netlist->network->model;
    FOR_EACH (Node, node, model->nodes)
        netlist->sites[node->index] = (Site){.node = node, .island = &netlist->sites[node->index]};
    for (size_t k = 0; k < model->branches.count; k++) {
        Site *const plus = site_of(netlist, model->branches.items[k].plus);
        Site *const minus = site_of(netlist, model->branches.items[k].minus);
        plus->is_wired = minus->is_wired = true;
        Site *const one = reference_of(plus);
        Site *const other = reference_of(minus);
        one->island = other->island = one < other ? one : other;
    }
}

static void check_meter(const Netlist *netlist, const Meter *meter) {
    Context *const context = netlist->context;
    Site *const ends[] = {site_of(netlist, meter->plus), site_of(netlist, meter->minus)};
    for (size_t k = 0; k < 2; k++)
        if (!ends[k]->is_wired && ends[k]->node->index)
            fail(context, meter->span, "nothing is wired to %s, so it has no potential",
                 node_describe(context, ends[k]->node));
    if (reference_of(ends[0]) != reference_of(ends[1]))
        warn(context, meter->span,
             "no path leads from %s to %s, so the potential between them is arbitrary\n"
             "The first node of a floating part counts as 0. Read between two of its nodes, or wire one to "
             "gnd.",
             node_describe(context, ends[0]->node), node_describe(context, ends[1]->node));
}

// Makes an edge a member of a junction, pointing away from `from`.
static void absorb(Netlist *netlist, Vertex *junction, Edge *edge, const Site *from) {
    const bool is_reversed = edge->ends[0] != from;
    arms_join(network_arm(netlist->network, junction), edge->arm,
              is_reversed != (junction->kind == VERTEX_SERIES));
    edge->is_merged = true;
    for (size_t k = 0; k < 2; k++) {
        edge->ends[k]->degree--;
        LIST_PUSH(netlist->context, netlist->pending, edge->ends[k]);
    }
}

static Edge *new_edge(Netlist *netlist, Arm *arm, Site *plus, Site *minus) {
    Edge *const edge = NEW(netlist->context, Edge);
    *edge = (Edge){arm, {plus, minus}, false};
    LIST_PUSH(netlist->context, netlist->edges, edge);
    for (size_t k = 0; k < 2; k++) {
        edge->ends[k]->degree++;
        LIST_PUSH(netlist->context, edge->ends[k]->edges, edge);
    }
    return edge;
}

static bool is_mergeable(const Edge *edge) {
    return edge->ends[0] != edge->ends[1] && !is_reference(edge->ends[0]) && !is_reference(edge->ends[1]);
}

static bool is_own_parallel(const Vertex *vertex) {
    return vertex->kind == VERTEX_PARALLEL && !vertex->element;
}

static void add_edge(Netlist *netlist, Arm *arm, Site *plus, Site *minus) {
    Edge *const edge = new_edge(netlist, arm, plus, minus);
    if (!is_mergeable(edge))
        return;
    const char *const key =
        format_string(netlist->context, "%zu %zu", (plus < minus ? plus : minus)->node->index,
                      (plus < minus ? minus : plus)->node->index);
    Edge *twin = map_get(&netlist->between, key);
    if (!twin || twin->is_merged) {
        map_put(netlist->context, &netlist->between, key, edge);
        return;
    }
    if (!is_own_parallel(twin->arm->vertex)) {
        Vertex *const junction = network_vertex(netlist->network, VERTEX_PARALLEL, NULL);
        absorb(netlist, junction, twin, plus);
        twin = new_edge(netlist, network_arm(netlist->network, junction), plus, minus);
        map_put(netlist->context, &netlist->between, key, twin);
    }
    absorb(netlist, twin->arm->vertex, edge, twin->ends[0]);
}

static Site *far_end(const Edge *edge, const Site *site) {
    return edge->ends[edge->ends[0] == site];
}

static void merge_series(Netlist *netlist, Site *middle) {
    size_t kept = 0;
    FOR_EACH (Edge, edge, middle->edges)
        if (!edge->is_merged)
            middle->edges.items[kept++] = edge;
    middle->edges.count = kept;
    Edge *const first = middle->edges.items[0];
    Edge *const second = middle->edges.items[1];
    if (!is_mergeable(first) || !is_mergeable(second))
        return;
    Vertex *const junction = network_vertex(netlist->network, VERTEX_SERIES, NULL);
    junction->node = middle->node;
    absorb(netlist, junction, first, far_end(first, middle));
    absorb(netlist, junction, second, middle);
    middle->base = far_end(first, middle);
    middle->across = first->arm;
    middle->is_below = first->ends[1] == middle;
    add_edge(netlist, network_arm(netlist->network, junction), middle->base, far_end(second, middle));
}

static Arm *arm_at(Netlist *netlist, Site *site) {
    if (!site->vertex) {
        site->vertex = network_vertex(netlist->network, VERTEX_PARALLEL, NULL);
        site->vertex->node = site->node;
    }
    return site->across = network_arm(netlist->network, site->vertex);
}

static void join_edge(Netlist *netlist, const Edge *edge) {
    Site *const *const ends = edge->ends;
    if (is_reference(ends[0]) != is_reference(ends[1])) {
        const bool is_reversed = is_reference(ends[0]);
        arms_join(arm_at(netlist, ends[is_reversed]), edge->arm, is_reversed);
        return;
    }
    Vertex *const junction = network_vertex(netlist->network, VERTEX_SERIES, NULL);
    arms_join(network_arm(netlist->network, junction), edge->arm, true);
    for (size_t k = 0; k < 2 && ends[0] != ends[1]; k++)
        arms_join(network_arm(netlist->network, junction), arm_at(netlist, ends[k]), k == 1);
}

static void connect_potential(Netlist *netlist, Node *node) {
    Ir *const ir = netlist->network->ir;
    Site *site = site_of(netlist, node);
    ir->clock = node->potential->clock;
    if (site->node != node)
        ir_connect(ir, node_potential(ir, site->node), node->potential);
    for (; site && site->across && !site->is_read; site = site->base) {
        site->is_read = true;
        Expr *const wire = node_potential(ir, site->node);
        Expr *const step = network_potential(netlist->network, site->across);
        ir_connect(ir, site->is_below ? ir_neg(ir, step) : step, wire);
        if (site->base)
            ir_connect(ir, node_potential(ir, site->base->node), wire);
    }
}

static void add_branch(Netlist *netlist, const Branch *branch) {
    Arm *arm = netlist->network->arms[branch->port->index];
    if (branch->port->owner->kind == ELEMENT_PINS)
        arm = network_arm(netlist->network, arm->vertex);
    add_edge(netlist, arm, site_of(netlist, branch->plus), site_of(netlist, branch->minus));
}

void network_add_netlist(Network *network) {
    const Model *const model = network->model;
    Context *const context = network->ir->context;
    Netlist netlist = {network, context, .sites = NEW_ARRAY(context, Site, model->nodes.count)};
    find_islands(&netlist);
    for (size_t k = 0; k < model->meters.count; k++)
        check_meter(&netlist, &model->meters.items[k]);
    for (size_t k = 0; k < model->branches.count; k++)
        add_branch(&netlist, &model->branches.items[k]);
    FOR_EACH (Node, node, model->nodes)
        LIST_PUSH(context, netlist.pending, &netlist.sites[node->index]);
    FOR_EACH (Site, site, netlist.pending)
        if (site->degree == 2 && !is_reference(site) && site->edges.count >= 2)
            merge_series(&netlist, site);
    FOR_EACH (Edge, edge, netlist.edges)
        if (!edge->is_merged)
            join_edge(&netlist, edge);
    for (size_t k = 0; k < model->meters.count; k++) {
        Node *const ends[] = {model->meters.items[k].plus, model->meters.items[k].minus};
        for (size_t end = 0; end < 2; end++)
            if (ends[end]->potential && !ends[end]->potential->count)
                connect_potential(&netlist, ends[end]);
    }
}
