// Stress layout: distances in the plane are brought close to those along the graph, one pair at a time, with
// steps that shrink. Only the vertices and a few knots on each edge take part.
#include "analyze/embedding.h"

#include "support/random.h"

#include <math.h>

#define STRAIGHT 0.06 // a layout this thin is a line

enum { MOST_KNOTS = 700, WANTED_KNOTS = 160, LEAST_MOVES = 300000, MOVES_PER_PAIR = 30, VIEWS = 360 };

typedef struct Layout {
    const Graph *graph;
    size_t pieces; // of a long edge
    size_t count;  // of knots
    size_t *knots; // by lane: 1 + its knot, or 0
    double *distances;
    double complex *places;
} Layout;

static size_t pieces_of(const Layout *layout, const GraphEdge *edge) {
    return edge->segments < layout->pieces ? edge->segments : layout->pieces;
}

// The point of the edge at which a piece starts.
static size_t point_of(const Layout *layout, const GraphEdge *edge, size_t piece) {
    return piece * edge->segments / pieces_of(layout, edge);
}

static size_t knot_of(Layout *layout, const GraphEdge *edge, size_t piece) {
    size_t *const knot = &layout->knots[edge->lanes[point_of(layout, edge, piece)]];
    if (!*knot)
        *knot = ++layout->count;
    return *knot - 1;
}

typedef void Visit(Layout *layout, const GraphEdge *edge, size_t piece, void *data);

static void for_each_piece(Layout *layout, Visit *visit, void *data) {
    for (size_t k = 0; k < layout->graph->edges.count; k++)
        for (size_t piece = 0; piece < pieces_of(layout, &layout->graph->edges.items[k]); piece++)
            visit(layout, &layout->graph->edges.items[k], piece, data);
}

static void note_length(Layout *layout, const GraphEdge *edge, size_t piece, void *data) {
    (void)data;
    const size_t from = knot_of(layout, edge, piece);
    const size_t to = knot_of(layout, edge, piece + 1);
    if (layout->distances && from != to)
        layout->distances[from * layout->count + to] = layout->distances[to * layout->count + from] =
            (double)(point_of(layout, edge, piece + 1) - point_of(layout, edge, piece));
}

// Floyd and Warshall's method. Separate parts are put half the longest distance apart, which is returned.
static double find_distances(Context *context, Layout *layout) {
    const size_t count = layout->count;
    double *const distances = layout->distances = NEW_ARRAY(context, double, count *count);
    for (size_t k = 0; k < count * count; k++)
        distances[k] = k % (count + 1) ? INFINITY : 0;
    for_each_piece(layout, note_length, NULL);
    for (size_t via = 0; via < count; via++)
        for (double *row = distances; row < distances + count * count; row += count)
            for (size_t to = 0; isfinite(row[via]) && to < count; to++)
                if (row[via] + distances[via * count + to] < row[to])
                    row[to] = row[via] + distances[via * count + to];
    double longest = 1;
    for (size_t k = 0; k < count * count; k++)
        longest = isfinite(distances[k]) ? fmax(longest, distances[k]) : longest;
    for (size_t k = 0; k < count * count; k++)
        distances[k] = isfinite(distances[k]) ? distances[k] : longest / 2;
    return longest;
}

static size_t random_knot(const Layout *layout, uint64_t *seed) {
    return (size_t)((next_random(seed) + 1) / 2 * (double)layout->count);
}

static void relax(Layout *layout, double longest) {
    const size_t moves = LEAST_MOVES + MOVES_PER_PAIR * layout->count * layout->count / 2;
    const double shrinking = pow(1e-3 / (double)(layout->count * layout->count), 1 / (double)moves);
    double complex *const places = layout->places;
    double step = longest * longest;
    uint64_t seed = 1;
    for (size_t k = 0; k < layout->count; k++) {
        places[k] = longest * next_random(&seed);
        places[k] += longest * next_random(&seed) * I;
    }
    for (size_t move = 0; move < moves; move++) {
        const size_t a = random_knot(layout, &seed);
        const size_t b = random_knot(layout, &seed);
        const double wanted = layout->distances[a * layout->count + b];
        const double complex apart = places[a] - places[b];
        step *= shrinking;
        if (apart == 0)
            continue;
        const double complex shift =
            fmin(step / (wanted * wanted), 1) / 2 * (1 - wanted / cabs(apart)) * apart;
        places[a] -= shift;
        places[b] += shift;
    }
}

typedef struct View {
    double complex turn;
    double merit;
} View;

static void judge_piece(Layout *layout, const GraphEdge *edge, size_t piece, void *data) {
    View *const view = data;
    const double complex run =
        layout->places[knot_of(layout, edge, piece + 1)] - layout->places[knot_of(layout, edge, piece)];
    view->merit += sqrt(cabs(run) * fabs(creal(run * view->turn)));
}

// A string that points at the viewer hides its own displacement, so the edges should run along x.
static double complex best_turn(Layout *layout) {
    View best = {1, 0};
    for (int k = 0; k < VIEWS; k++) {
        View view = {cexp(M_PI * k / VIEWS * I), 0};
        for_each_piece(layout, judge_piece, &view);
        best = view.merit > best.merit ? view : best;
    }
    return best.turn;
}

// Turns the whole, with the first knot on the left, and centres and scales it.
static void normalise(Layout *layout) {
    double complex *const places = layout->places;
    double complex mean = 0;
    for (size_t k = 0; k < layout->count; k++)
        mean += places[k] / (double)layout->count;
    double complex turn = best_turn(layout);
    turn = creal((places[0] - mean) * turn) > 0 ? -turn : turn;
    double complex low = 0;
    double complex high = 0;
    for (size_t k = 0; k < layout->count; k++) {
        places[k] = (places[k] - mean) * turn;
        low = fmin(creal(low), creal(places[k])) + fmin(cimag(low), cimag(places[k])) * I;
        high = fmax(creal(high), creal(places[k])) + fmax(cimag(high), cimag(places[k])) * I;
    }
    const double complex half = (high - low) / 2;
    for (size_t k = 0; k < layout->count; k++) {
        places[k] = (places[k] - low - half) / fmax(fmax(creal(half), cimag(half)), 1e-9);
        places[k] = cimag(half) < STRAIGHT * creal(half) ? creal(places[k]) : places[k];
    }
}

static void place_points(Layout *layout, const GraphEdge *edge, size_t piece, void *data) {
    double complex *const by_lane = data;
    const double complex from = layout->places[knot_of(layout, edge, piece)];
    const double complex to = layout->places[knot_of(layout, edge, piece + 1)];
    const size_t first = point_of(layout, edge, piece);
    const size_t length = point_of(layout, edge, piece + 1) - first;
    for (size_t k = 0; k <= length; k++)
        by_lane[edge->lanes[first + k]] = from + (to - from) * ((double)k / (double)length);
}

double complex *embed_graph(Context *context, const Graph *graph) {
    const size_t lanes = graph->topology.neighbours.size;
    Layout layout = {graph, 1 + WANTED_KNOTS / graph->edges.count,
                     .knots = NEW_ARRAY(context, size_t, lanes)};
    for_each_piece(&layout, note_length, NULL);
    if (layout.count > MOST_KNOTS)
        return NULL;
    layout.places = NEW_ARRAY(context, double complex, layout.count);
    relax(&layout, find_distances(context, &layout));
    normalise(&layout);
    double complex *const by_lane = NEW_ARRAY(context, double complex, lanes);
    for_each_piece(&layout, place_points, by_lane);
    return by_lane;
}
