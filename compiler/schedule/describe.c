// Prints each part of the network as trees below its root or its rigid core.
#include "schedule/lowering.h"

#include <string.h>

enum { MOST_LINES = 300, MOST_LINES_OF_PART = 100, DEEPEST_INDENT = 24 };

typedef struct Listing {
    Text *text;
    size_t lines_left;
    size_t omitted;
} Listing;

typedef struct Item {
    const Vertex *vertex;
    size_t depth;
} Item;

static void print_name(Text *text, const Vertex *vertex) {
    const Element *const element = vertex->element;
    if (!element) {
        const bool is_node = vertex->node && vertex->kind == VERTEX_PARALLEL;
        if (!is_node)
            text_add(text, vertex->kind == VERTEX_SERIES ? "series" : "parallel");
        if (vertex->node)
            text_printf(text, "%s%s", is_node ? "" : " through ", node_describe(text->context, vertex->node));
        return;
    }
    const bool is_one_of_many = vertex->arms.count == 1 && element->port_count > 1;
    const char *const name = is_one_of_many ? port_describe(text->context, vertex->arms.items[0]->port)
                                            : origin_describe(text->context, element->origin);
    text_add(text, name + (strncmp(name, "the ", 4) == 0 ? 4 : 0));
    if (vertex->kind == VERTEX_NONLINEAR)
        text_add(text, " (nonlinear)");
    if (element->note)
        text_printf(text, " (%s)", element->note);
}

static void print_line(Listing *listing, Item item) {
    if (!listing->lines_left) {
        listing->omitted++;
        return;
    }
    listing->lines_left--;
    text_printf(listing->text, "%*s", (int)(2 * (item.depth < DEEPEST_INDENT ? item.depth : DEEPEST_INDENT)),
                "");
    print_name(listing->text, item.vertex);
    text_add(listing->text, "\n");
}

static void print_tree(Listing *listing, const Vertex *top) {
    LIST(Item) stack = {0};
    LIST_PUSH(listing->text->context, stack, ((Item){top, 1}));
    while (stack.count) {
        const Item item = stack.items[--stack.count];
        if (vertex_is_shown(item.vertex))
            print_line(listing, item);
        for (size_t k = item.vertex->arms.count; k-- > 0;) {
            const Arm *const arm = item.vertex->arms.items[k];
            if (arm->is_child)
                LIST_PUSH(listing->text->context, stack,
                          ((Item){arm->mate->vertex, item.depth + vertex_is_shown(item.vertex)}));
        }
    }
}

static void print_heading(Text *text, const Part *part) {
    size_t nonlinear_ports = 0;
    FOR_EACH (Vertex, vertex, part->core)
        if (vertex->kind == VERTEX_NONLINEAR)
            nonlinear_ports += vertex->arms.count;
    text_printf(text, "network %zu: ", part->index + 1);
    if (part->core.count > 1)
        text_printf(text, "a rigid core of %zu members, solved as a matrix, with trees below",
                    part->core.count);
    else
        text_add(text, "a tree");
    if (nonlinear_ports)
        text_printf(text, "; Newton's method for %zu nonlinear port%s", nonlinear_ports,
                    nonlinear_ports == 1 ? "" : "s");
    text_add(text, "\n");
}

// Returns the number of lines used.
static size_t print_part(Text *text, const Part *part) {
    Listing listing = {text, MOST_LINES_OF_PART, 0};
    print_heading(text, part);
    if (!part->core.count)
        print_tree(&listing, part->peeled.items[part->peeled.count - 1]);
    FOR_EACH (Vertex, vertex, part->core)
        print_tree(&listing, vertex);
    if (listing.omitted)
        text_printf(text, "  ... and %zu more\n", listing.omitted);
    return 1 + MOST_LINES_OF_PART - listing.lines_left;
}

void schedule_describe(const Schedule *schedule, Text *text) {
    const size_t count = schedule->network->parts.count;
    size_t shown = 0;
    for (size_t lines = 0; shown < count && lines < MOST_LINES; shown++)
        lines += print_part(text, schedule->network->parts.items[shown]);
    if (shown < count)
        text_printf(text, "... and %zu more networks\n", count - shown);
}
