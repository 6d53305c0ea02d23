// Writes Graphviz's DOT language.
#ifndef BLOCKC_ANALYZE_DOT_H
#define BLOCKC_ANALYZE_DOT_H

#include "ir/ir.h"
#include "support/text.h"

// The styles that both drawings use.
#define DOT_ELEMENT "shape=box, style=\"filled,rounded\", fillcolor=\"#fdf1dc\""
#define DOT_NONLINEAR "shape=box, style=\"filled,rounded\", fillcolor=\"#f8d3c4\""
#define DOT_NODE                                                                                             \
    "shape=ellipse, style=filled, fillcolor=\"#e8e8e8\", fontsize=10, width=0.3, height=0.25, margin=0.03"
#define DOT_PORT "dir=none, penwidth=1.8, color=\"#333333\""

// A finished drawing.
typedef struct Dot {
    Text text;
    size_t node_count, edge_count;
} Dot;

Dot dot_begin(Context *context, const char *title, const char *direction);
void dot_end(Dot *dot);
// `text` in quotation marks, so that Graphviz shows it as it is.
const char *dot_string(Context *context, const char *text);
// Opens a frame, which `}` closes. A frame may be opened again to add to it.
void dot_open_frame(Dot *dot, const char *id, const char *label, bool is_dashed);

// The block's kind, and as much of its arguments as is short.
const char *call_label(Context *context, const Origin *origin);
// The same, below the block's name if it has one.
const char *block_label(Context *context, const Origin *origin);
// `name` may be NULL.
const char *junction_attributes(Context *context, const char *name, bool is_series, size_t copies);
// "with-rate 4", or "with-rate 1/64".
const char *clock_label(Context *context, const Clock *clock);

#endif
