// A patch as its author sees it: blocks, the signals between them, and the ports that join them.
#ifndef BLOCKC_ANALYZE_SKETCH_H
#define BLOCKC_ANALYZE_SKETCH_H

#include "analyze/dot.h"
#include "model/model.h"

// Where a block has parts of several kinds, the last kind counts.
typedef enum FigureKind {
    FIGURE_SIGNAL,
    FIGURE_PARAMETER,
    FIGURE_CHANNEL,
    FIGURE_NODE,
    FIGURE_GROUND,
    FIGURE_PARALLEL,
    FIGURE_SERIES,
    FIGURE_ELEMENT,
    FIGURE_NONLINEAR,
} FigureKind;

typedef struct Figure {
    size_t index;
    FigureKind kind;
    const Origin *origin; // or NULL
    const char *label;    // in place of the origin's; or NULL
    const Clock *clock;   // or NULL
    size_t copies;        // how many blocks it stands for
    bool is_shown;
} Figure;

typedef struct Stroke {
    const Figure *from, *to;
    bool is_port;
    const char *label; // or NULL
} Stroke;

typedef struct SketchOptions {
    bool opens_library;
    bool joins_copies; // the blocks that one piece of text makes become one figure
} SketchOptions;

typedef struct Sketch {
    Context *context;
    SketchOptions options;
    LIST(Figure *) figures;
    LIST(Stroke) strokes;
    size_t shown_count;
} Sketch;

// Of a model that is not yet scheduled.
Sketch sketch_model(const Model *model, SketchOptions options);
// The same for blocks that are drawn as one.
const char *origin_key(const Sketch *sketch, const Origin *origin);

// sketch_dot.c
Dot draw_sketch(const Sketch *sketch, const char *title);

#endif
