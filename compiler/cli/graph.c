// `blockc graph`: the patch or its schedule, as DOT or, through Graphviz, as SVG.
#include "analyze/sketch.h"
#include "analyze/trees.h"
#include "cli/study.h"
#include "cli/workspace.h"

#include <stdio.h>
#include <string.h>

enum {
    CROWDED = 100,       // figures, from which on copies are drawn once
    MOST_LAID_OUT = 2500 // nodes and edges; Graphviz takes minutes over more
};

static bool lay_out(Workspace *workspace, const Text *dot, OutputFile *file) {
    if (!workspace_open(workspace))
        return report_error("%s", workspace->failure);
    const char *const source = workspace_path(workspace, "patch.dot");
    const char *const picture = workspace_path(workspace, "patch.svg");
    if (!workspace_write(workspace, source, dot->bytes, dot->length))
        return report_error("%s", workspace->failure);
    if (!workspace_start(workspace, (const char *const[]){"dot", "-Tsvg", "-o", picture, source, NULL}))
        return report_error("%s\ninstall Graphviz for pictures, or leave -o out to get DOT",
                            workspace->failure);
    if (workspace_poll(workspace, true) != CHILD_SUCCEEDED)
        return report_error("Graphviz could not draw the patch: %s", workspace->failure);
    return output_copy(file, picture);
}

static bool save(const Call *call, const Dot *dot) {
    if (wants_picture(call) && dot->node_count + dot->edge_count > MOST_LAID_OUT)
        return report_error("the drawing is too large to lay out: it has %zu blocks and %zu connections\n"
                            "leave -o out to get DOT, which Graphviz's `sfdp` can draw",
                            dot->node_count, dot->edge_count);
    Workspace workspace = {0};
    OutputFile *const file = open_study_output(call);
    const bool is_saved = file &&
                          (wants_picture(call) ? lay_out(&workspace, &dot->text, file)
                                               : output_write(file, dot->text.bytes, dot->text.length)) &&
                          output_commit(&file, 1);
    workspace_close(&workspace);
    output_close(file);
    return is_saved;
}

static Dot draw_patch(Study *study) {
    const StudyOptions *const options = &study->call->study;
    Sketch sketch = sketch_model(study->compilation.model, (SketchOptions){options->opens_library, false});
    if (sketch.shown_count > CROWDED && !options->shows_all)
        sketch = sketch_model(study->compilation.model, (SketchOptions){options->opens_library, true});
    study_schedule(study);
    return draw_sketch(&sketch, study->compilation.title);
}

static Dot draw_trees(Study *study) {
    study_schedule(study);
    return draw_schedule(study->compilation.schedule, study->compilation.title,
                         !study->call->study.shows_all);
}

static void draw_and_save(Study *study) {
    const Dot dot = study->call->study.shows_schedule ? draw_trees(study) : draw_patch(study);
    study->is_done = save(study->call, &dot);
}

static Status show_graph(const Call *call) {
    if (!check_study_output(call, "dot"))
        return STATUS_USAGE;
    return run_study(call, draw_and_save, NULL, NULL) ? STATUS_OK : STATUS_FAULT;
}

static const char *take_schedule(void *target, const char *text) {
    (void)text;
    ((Call *)target)->study.shows_schedule = true;
    return NULL;
}

static const char *take_open(void *target, const char *text) {
    (void)text;
    ((Call *)target)->study.opens_library = true;
    return NULL;
}

static const char *take_all(void *target, const char *text) {
    (void)text;
    ((Call *)target)->study.shows_all = true;
    return NULL;
}

static const Option *const graph_options[] = {
    &(const Option){NULL, "--schedule", NULL, "draw the trees and roots that solve it", take_schedule},
    &(const Option){NULL, "--open", NULL, "draw the insides of library blocks", take_open},
    &(const Option){NULL, "--all", NULL, "draw every copy of what is made many times", take_all},
    &rate_option,
    &study_output_option,
    NULL,
};

const Command graph_command = {
    .name = "graph",
    .operands = "FILE",
    .summary = "Draw the patch or its schedule, as DOT or SVG.",
    .least_operands = 1,
    .most_operands = 1,
    .options = graph_options,
    .run = show_graph,
};
