// Builds nets, and steps them by the letter of the equations.
#include "graphs/net.h"

#include "analyze/eigen.h"

#include <math.h>

static size_t add_point(Net *net, const char *place) {
    LIST_PUSH(test_context(), net->points, ((Point){.place = place, .weight = 1}));
    return net->points.count - 1;
}

static void join(Net *net, size_t a, size_t b) {
    LIST_PUSH(test_context(), net->points.items[a].neighbours, b);
    LIST_PUSH(test_context(), net->points.items[b].neighbours, a);
    net->points.items[a].degree++;
    net->points.items[b].degree++;
}

static const char *add_edge(Net *net, size_t number, size_t from, size_t to, size_t segments) {
    size_t last = from;
    for (size_t k = 1; k < segments; k++) {
        const size_t point = add_point(net, FORMAT(":edge %zu :point %zu", number, k));
        join(net, last, point);
        last = point;
    }
    join(net, last, to);
    return FORMAT("(%zu %zu %zu)", from, to, segments);
}

static const char *add_boundaries(Net *net, Random *random, size_t vertices) {
    Text held = {.context = test_context()};
    Text mirrored = {.context = test_context()};
    for (size_t vertex = 0; vertex < vertices; vertex++) {
        const size_t kind = random_below(random, 4);
        if (kind < 2)
            text_printf(kind ? &mirrored : &held, " %zu", vertex);
        net->points.items[vertex].degree *= kind == 0 ? 2 : 1;
        net->points.items[vertex].weight = kind == 1 ? 2 : 1;
    }
    return FORMAT(":dirichlet '(%s) :neumann '(%s)", text_string(&held), text_string(&mirrored));
}

Net random_graph(Random *random, size_t vertices, size_t extra_edges, size_t most_segments) {
    Net net = {0};
    Text edges = {.context = test_context()};
    for (size_t vertex = 0; vertex < vertices; vertex++)
        add_point(&net, FORMAT("%zu", vertex));
    for (size_t k = 0; k + 1 < vertices + extra_edges; k++) {
        const size_t to = k + 1 < vertices ? k + 1 : random_below(random, vertices);
        const size_t from = random_below(random, k + 1 < vertices ? to : vertices);
        text_add(&edges, add_edge(&net, k, from, to, 1 + random_below(random, most_segments)));
    }
    net.form = FORMAT(".graph :edges '(%s) %s", text_string(&edges), add_boundaries(&net, random, vertices));
    return net;
}

Net grid_net(size_t nx, size_t ny, bool is_hexagonal, bool is_free) {
    Net net = {.form = FORMAT(".grid %zu %zu :shape '%s :border '%s", nx, ny, is_hexagonal ? "hex" : "rect",
                              is_free ? "free" : "fixed")};
    for (size_t y = 0; y < ny; y++)
        for (size_t x = 0; x < nx; x++) {
            const size_t point = add_point(&net, FORMAT("%zu %zu", x, y));
            if (x > 0)
                join(&net, point - 1, point);
            if (y > 0 && (!is_hexagonal || (x + y - 1) % 2 == 0))
                join(&net, point - nx, point);
        }
    for (size_t point = 0; !is_free && point < nx * ny; point++)
        net.points.items[point].degree = is_hexagonal ? 3 : 4;
    return net;
}

Net as_graph(Net net) {
    Net graph = {0};
    Text edges = {.context = test_context()};
    for (size_t k = 0; k < net.points.count; k++) {
        Point point = net.points.items[k];
        point.place = FORMAT("%zu", k);
        LIST_PUSH(test_context(), graph.points, point);
        for (size_t j = 0; j < point.neighbours.count; j++)
            if (point.neighbours.items[j] > k)
                text_printf(&edges, "(%zu %zu 1)", k, point.neighbours.items[j]);
    }
    graph.form = FORMAT(".graph :edges '(%s)", text_string(&edges));
    return graph;
}

const char *net_block(Net net, Medium medium) {
    return FORMAT("(%s :speed %.17g :stiffness %.17g :loss %.17g :hf-loss %.17g :mass %.17g :spacing %.17g)",
                  net.form, medium.speed, medium.stiffness, medium.loss, medium.hf_loss, medium.mass,
                  medium.spacing);
}

const char *port_on(Net net, size_t point) {
    return FORMAT("(at g %s)", net.points.items[point].place);
}

void apply_laplacian(Net net, const double *u, double *result) {
    for (size_t k = 0; k < net.points.count; k++) {
        const Point *const point = &net.points.items[k];
        double sum = -point->degree * u[k];
        for (size_t j = 0; j < point->neighbours.count; j++)
            sum += u[point->neighbours.items[j]];
        result[k] = point->weight * sum;
    }
}

double largest_eigenvalue(Net net) {
    const size_t count = net.points.count;
    double *const matrix = new_zeros(count * count);
    double *const unit = new_zeros(count);
    for (size_t k = 0; k < count; k++) {
        unit[k] = -1;
        apply_laplacian(net, unit, matrix + k * count);
        unit[k] = 0;
    }
    const Eigensystem system = eigen_solve(test_context(), matrix, count, false);
    double largest = 0;
    for (size_t k = 0; k < count; k++)
        largest = fmax(largest, creal(system.values[k]));
    return largest;
}

double load_of(Medium medium, double eigenvalue) {
    const double k = 1 / RATE;
    const double curvature = eigenvalue / (medium.spacing * medium.spacing);
    return (pow(k * medium.speed, 2) * curvature + pow(k * medium.stiffness * curvature, 2) +
            4 * k * medium.hf_loss * curvature) /
           4;
}

Motion motion_at_rest(Net net) {
    const size_t count = net.points.count;
    return (Motion){net,
                    new_zeros(count),
                    new_zeros(count),
                    new_zeros(count),
                    new_zeros(count),
                    new_zeros(count),
                    new_zeros(count)};
}

void motion_coast(Motion *motion, Medium medium) {
    const double k = 1 / RATE;
    const double area = medium.spacing * medium.spacing;
    apply_laplacian(motion->net, motion->now, motion->curvature);
    apply_laplacian(motion->net, motion->curvature, motion->bending);
    apply_laplacian(motion->net, motion->before, motion->old_curvature);
    for (size_t p = 0; p < motion->net.points.count; p++) {
        const double acceleration =
            medium.speed * medium.speed * motion->curvature[p] / area -
            medium.stiffness * medium.stiffness * motion->bending[p] / (area * area) +
            2 * medium.hf_loss * (motion->curvature[p] - motion->old_curvature[p]) / (area * k);
        motion->next[p] =
            (2 * motion->now[p] - (1 - medium.loss * k) * motion->before[p] + k * k * acceleration) /
            (1 + medium.loss * k);
    }
}

void motion_push(Motion *motion, Medium medium, size_t point, double force) {
    const double mass = medium.mass / motion->net.points.items[point].weight;
    motion->next[point] += force / (mass * RATE * RATE * (1 + medium.loss / RATE));
}

double motion_velocity(const Motion *motion, size_t point) {
    return (motion->next[point] - motion->before[point]) * RATE / 2;
}

void motion_advance(Motion *motion) {
    double *const spare = motion->before;
    motion->before = motion->now;
    motion->now = motion->next;
    motion->next = spare;
}
