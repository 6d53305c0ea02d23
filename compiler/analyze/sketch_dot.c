// Writes a sketch as DOT. Frames hold the regions of with-rate and the blocks that are made of others.
#include "analyze/sketch.h"

#include "support/map.h"

#define SIGNAL "color=\"#0072b2\", fontcolor=\"#0072b2\""

enum { DEEPEST_FRAME = 6 };

static const char *const styles[] = {
    [FIGURE_SIGNAL] = "shape=box, style=filled, fillcolor=\"#deecf7\"",
    [FIGURE_PARAMETER] = "shape=box, style=\"filled,rounded\", fillcolor=\"#dcf0e4\"",
    [FIGURE_CHANNEL] =
        "shape=cds, style=filled, fillcolor=\"#0072b2\", fontcolor=white, color=\"#0072b2\", height=0.45",
    [FIGURE_NODE] = DOT_NODE,
    [FIGURE_GROUND] = "shape=plain, fontsize=10",
    [FIGURE_ELEMENT] = DOT_ELEMENT,
    [FIGURE_NONLINEAR] = DOT_NONLINEAR,
};

typedef struct Writer {
    const Sketch *sketch;
    Dot dot;
    Map frame_ids;
    Map makers; // by origin_key, the blocks whose parts are drawn
} Writer;

// Returns how many frames it opened.
static size_t open_regions(Writer *self, const Clock *clock) {
    Context *const context = self->sketch->context;
    if (!clock || !clock->parent)
        return 0;
    const size_t outer = open_regions(self, clock->parent);
    dot_open_frame(&self->dot, format_string(context, "r%zu", clock->index), clock_label(context, clock),
                   true);
    return outer + 1;
}

static size_t open_makers(Writer *self, const Origin *maker, const Clock *clock, size_t depth) {
    Context *const context = self->sketch->context;
    if (!maker || !depth)
        return 0;
    const size_t outer = open_makers(self, maker->parent, clock, depth - 1);
    const char *const key = format_string(context, "%zu %zu %s", clock ? clock->index : 0, outer,
                                          origin_key(self->sketch, maker));
    if (!map_get(&self->frame_ids, key))
        map_put(context, &self->frame_ids, key,
                (void *)format_string(context, "b%zu", self->frame_ids.count));
    dot_open_frame(&self->dot, map_get(&self->frame_ids, key), block_label(context, maker), false);
    return outer + 1;
}

static const char *attributes_of(Context *context, const Figure *figure, bool is_maker) {
    if (figure->kind == FIGURE_PARALLEL || figure->kind == FIGURE_SERIES)
        return junction_attributes(context, figure->origin->name, figure->kind == FIGURE_SERIES,
                                   figure->copies);
    const char *text = figure->label ? figure->label
                       : is_maker    ? "maths"
                                     : block_label(context, figure->origin);
    if (figure->copies > 1 && figure->kind != FIGURE_PARAMETER)
        text = format_string(context, "%s\n× %zu", text, figure->copies);
    return format_string(context, "label=%s, %s", dot_string(context, text), styles[figure->kind]);
}

// An opened block keeps a figure for the maths between its parts, inside its own frame.
static void write_figure(Writer *self, const Figure *figure) {
    const Origin *const origin = figure->origin;
    const bool is_maker = origin && map_get(&self->makers, origin_key(self->sketch, origin));
    text_add(&self->dot.text, "  ");
    size_t frames = open_regions(self, figure->kind == FIGURE_CHANNEL ? NULL : figure->clock);
    frames += open_makers(self, origin && !is_maker ? origin->parent : origin, figure->clock, DEEPEST_FRAME);
    text_printf(&self->dot.text, "n%zu [%s]", figure->index,
                attributes_of(self->sketch->context, figure, is_maker));
    while (frames--)
        text_add(&self->dot.text, " }");
    text_add(&self->dot.text, "\n");
    self->dot.node_count++;
}

static void write_stroke(Writer *self, const Stroke *stroke) {
    text_printf(&self->dot.text, "  n%zu -> n%zu [%s", stroke->from->index, stroke->to->index,
                stroke->is_port ? DOT_PORT : SIGNAL);
    if (stroke->label)
        text_printf(&self->dot.text, ", label=%s", dot_string(self->sketch->context, stroke->label));
    text_add(&self->dot.text, "]\n");
    self->dot.edge_count++;
}

Dot draw_sketch(const Sketch *sketch, const char *title) {
    Writer self = {sketch, .dot = dot_begin(sketch->context, title, "LR")};
    FOR_EACH (Figure, figure, sketch->figures)
        if (figure->is_shown && figure->origin && figure->origin->parent)
            map_put(sketch->context, &self.makers, origin_key(sketch, figure->origin->parent), figure);
    FOR_EACH (Figure, figure, sketch->figures)
        if (figure->is_shown)
            write_figure(&self, figure);
    for (size_t k = 0; k < sketch->strokes.count; k++)
        write_stroke(&self, &sketch->strokes.items[k]);
    dot_end(&self.dot);
    return self.dot;
}
