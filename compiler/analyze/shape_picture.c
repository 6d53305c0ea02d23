// Draws mode shapes, a panel for each: a grid from above in colour, a graph obliquely with its points raised.
#include "analyze/shapes.h"

#include "runtime/chart.h"
#include "support/text.h"

#include <math.h>

#define DEPTH 0.42 // a graph's plane is seen from this far above: the share of y that is left

enum {
    TOP = 44,
    PANEL_WIDTH = 220,
    PANEL_LEFT = 62,
    CAPTION = 26,
    AXIS_ROOM = 50,
    BAR_ROOM = 92,
    SWING = 30
};
enum { FINEST_IMAGE = 110, COARSEST_IMAGE = 60 };

static Context *context_of(const Shape *shape) {
    return shape->mode->resonator->space.flow.context;
}

// Depth over width. A honeycomb's rows lie √3 times as far apart as its points.
static double aspect_of(const Grid *grid) {
    return fmin(fmax((double)grid->ny / (double)grid->nx * (grid->is_hexagonal ? sqrt(3) : 1), 0.3), 1.3);
}

static double drawing_height(const Shape *shape) {
    if (shape->lattice->grid)
        return PANEL_WIDTH * aspect_of(shape->lattice->grid);
    double depth = 0;
    for (size_t lane = 0; lane < shape->lattice->displacement->value->width; lane++)
        depth = fmax(depth, fabs(cimag(shape->places[lane])));
    return (PANEL_WIDTH + PANEL_LEFT / 2.0) * DEPTH * depth + 2 * SWING + 10;
}

// Linear between the four points around.
static double displacement_at(const Shape *shape, double x, double y) {
    const Grid *const grid = shape->lattice->grid;
    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        const double column = floor(x) + (corner & 1);
        const double row = floor(y) + (corner >> 1);
        const double held_column = fmin(fmax(column, 0), (double)grid->nx - 1);
        const double held_row = fmin(fmax(row, 0), (double)grid->ny - 1);
        if (grid->is_free || (column == held_column && row == held_row))
            sum += (1 - fabs(x - column)) * (1 - fabs(y - row)) *
                   shape->displacements[(size_t)held_column + (size_t)held_row * grid_stride(grid)];
    }
    return sum;
}

static Axis point_axis(size_t points, bool is_free, const char *label) {
    const double border = is_free ? 0.5 : 1;
    const double step = fmax(axis_around(0, (double)points, NULL).step, 1);
    return (Axis){-border, (double)points - 1 + border, label, false, step};
}

static double along(const Axis *axis, size_t pixel, size_t pixels) {
    return axis->low + (axis->high - axis->low) * ((double)pixel + 0.5) / (double)pixels;
}

static void draw_grid(const Svg *svg, Box box, const Shape *shape) {
    const Grid *const grid = shape->lattice->grid;
    const Chart chart = {svg, box, point_axis(grid->nx, grid->is_free, "x (points)"),
                         point_axis(grid->ny, grid->is_free, "y (points)"), 38};
    const size_t columns = grid->nx > COARSEST_IMAGE ? FINEST_IMAGE : COARSEST_IMAGE;
    const size_t rows = (size_t)((double)columns * aspect_of(grid));
    uint8_t *const shades = NEW_ARRAY(context_of(shape), uint8_t, columns * rows);
    for (size_t k = 0; k < columns * rows; k++) {
        const double y = along(&chart.y, rows - 1 - k / columns, rows);
        shades[k] = shade_of((1 + displacement_at(shape, along(&chart.x, k % columns, columns), y)) / 2);
    }
    svg_image(svg, box, shades, columns, rows, PALETTE_SIGNED);
    chart_frame(&chart);
}

// Where a lane is drawn, with that share of its displacement.
static double complex project(Box box, const Shape *shape, size_t lane, double share) {
    const double complex place = shape->places[lane] * box.width / 2;
    return box.x + box.width / 2 + creal(place) +
           (box.y + box.height / 2 - DEPTH * cimag(place) - share * SWING * shape->displacements[lane]) * I;
}

// Of a long edge, only every so many points are drawn.
static size_t stride_of(const GraphEdge *edge) {
    return 1 + edge->segments / 120;
}

static void draw_edge(const Svg *svg, Box box, const Shape *shape, const GraphEdge *edge, bool is_displaced) {
    fprintf(svg->stream, "<path fill=\"none\" stroke-linejoin=\"round\" stroke=\"%s\" d=\"",
            is_displaced ? "#222\" stroke-width=\"1.4" : "#999");
    for (size_t point = 0; point < edge->segments + stride_of(edge); point += stride_of(edge)) {
        const size_t lane = edge->lanes[point < edge->segments ? point : edge->segments];
        const double complex at = project(box, shape, lane, is_displaced);
        fprintf(svg->stream, "%c%.1f %.1f", point ? 'L' : 'M', creal(at), cimag(at));
    }
    fputs("\"/>\n", svg->stream);
}

static void draw_stems(const Svg *svg, Box box, const Shape *shape, const GraphEdge *edge) {
    for (size_t point = 0; point <= edge->segments; point += stride_of(edge)) {
        const size_t lane = edge->lanes[point];
        const double complex rest = project(box, shape, lane, 0);
        const Colour colour = palette_colour(PALETTE_SIGNED, shade_of((1 + shape->displacements[lane]) / 2));
        svg_line(svg, creal(rest), cimag(rest), creal(rest), cimag(project(box, shape, lane, 1)),
                 format_string(context_of(shape), "#%02x%02x%02x", colour.red, colour.green, colour.blue));
    }
}

static void draw_graph(const Svg *svg, Box box, const Shape *shape) {
    const Graph *const graph = shape->lattice->graph;
    box.x -= PANEL_LEFT / 2.0;
    box.width += PANEL_LEFT / 2.0;
    for (size_t k = 0; k < graph->edges.count; k++) {
        draw_stems(svg, box, shape, &graph->edges.items[k]);
        draw_edge(svg, box, shape, &graph->edges.items[k], false);
    }
    for (size_t k = 0; k < graph->edges.count; k++)
        draw_edge(svg, box, shape, &graph->edges.items[k], true);
}

static const char *caption_of(const Shape *shape, bool names_lattice) {
    const Origin *origin = shape->lattice->displacement->origin;
    const double decay = mode_decay_time(shape->mode);
    Text text = {.context = context_of(shape)};
    if (names_lattice)
        text_printf(&text, "%s: ", origin->name ? origin->name : origin->kind);
    text_printf(&text, "%.5g Hz, ", shape->mode->frequency);
    if (isinf(decay) || decay < 0)
        text_add(&text, decay < 0 ? "growing" : "lossless");
    else
        text_printf(&text, "T60 %.3g s", decay);
    return text_string(&text);
}

bool save_shapes(const char *path, const char *title, ShapeList shapes) {
    const size_t columns = shapes.count == 4   ? 2
                           : shapes.count < 3  ? shapes.count
                           : shapes.count > 12 ? 4
                                               : 3;
    const size_t rows = (shapes.count + columns - 1) / columns;
    double pitch = 0;
    bool has_many_lattices = false;
    for (const Shape *shape = shapes.items; shape < shapes.items + shapes.count; shape++) {
        pitch = fmax(pitch, CAPTION + drawing_height(shape) + (shape->lattice->grid ? AXIS_ROOM : 10));
        has_many_lattices |= shape->lattice != shapes.items->lattice;
    }
    const Box all = {0, TOP + CAPTION, (double)columns * (PANEL_LEFT + PANEL_WIDTH) + 10,
                     fmin(fmax(pitch * (double)rows - CAPTION - AXIS_ROOM, 160), 300)};
    Svg svg;
    if (!svg_open(&svg, all.width + BAR_ROOM, fmax(TOP + pitch * (double)rows, all.y + all.height + 14),
                  title))
        return false;
    for (size_t k = 0; k < shapes.count; k++) {
        const Shape *const shape = &shapes.items[k];
        const size_t row = k / columns;
        const Box box = {PANEL_LEFT + (double)(k % columns) * (PANEL_LEFT + PANEL_WIDTH),
                         all.y + pitch * (double)row, PANEL_WIDTH, drawing_height(shape)};
        svg_text(&svg, box.x + box.width / 2 - (shape->lattice->grid ? 0 : PANEL_LEFT / 4.0), box.y - 8,
                 TEXT_CENTRED, caption_of(shape, has_many_lattices));
        (shape->lattice->grid ? draw_grid : draw_graph)(&svg, box, shape);
    }
    colour_bar(&svg, all, (Axis){-1, 1, "Displacement (peak 1)", false, 0.5}, PALETTE_SIGNED);
    return svg_save(&svg, path);
}
