// Pictures of modes.
#ifndef BLOCKC_ANALYZE_SHAPES_H
#define BLOCKC_ANALYZE_SHAPES_H

#include "analyze/modes.h"
#include "blocks/lattice.h"

enum { MOST_SHAPES = 48 };

// How a mode moves the graph or grid that it moves most.
typedef struct Shape {
    const Mode *mode;
    const Lattice *lattice;
    double *displacements;        // by lane, with a peak of 1
    const double complex *places; // of a graph's lanes
} Shape;
typedef LIST(Shape) ShapeList;

// The patch's feedback loops, without those of a grid's padding; or only those through a graph or grid.
FlowList moving_loops(const Model *model, const Linearized *patch, bool only_lattices);
// For those of the modes that oscillate and move a graph or grid.
ShapeList find_mode_shapes(const Model *model, const Linearized *patch, const Modes *modes);

// shape_picture.c and mode_chart.c. These report a failure and return false.
bool save_shapes(const char *path, const char *title, ShapeList shapes);
// Decay time against frequency. One of the modes must oscillate.
bool save_mode_chart(const char *path, const char *title, const Modes *modes);

#endif
