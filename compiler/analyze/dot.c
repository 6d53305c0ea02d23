// The frame of a DOT file, and labels.
#include "analyze/dot.h"

#include "runtime/svg.h"

#include <string.h>
#include <strings.h>

#define FONT "fontname=\"Helvetica,Arial,sans-serif\""

enum { LONGEST_CALL = 26, LONGEST_STRING = 400 };

// Graphviz reads `&...;` as an entity and gives `\` meanings of its own.
const char *dot_string(Context *context, const char *text) {
    Text quoted = {.context = context};
    text_add(&quoted, "\"");
    while (*text && quoted.length < LONGEST_STRING) {
        const size_t length = xml_character_length(text);
        const char *const escaped = *text == '"'    ? "\\\""
                                    : *text == '\\' ? "\\\\"
                                    : *text == '&'  ? "&amp;"
                                    : *text == '\n' ? "\\n"
                                    : length        ? NULL
                                                    : "\ufffd";
        text_append(&quoted, escaped ? escaped : text, escaped ? strlen(escaped) : length);
        text += length ? length : 1;
    }
    text_add(&quoted, *text ? "…\"" : "\"");
    return text_string(&quoted);
}

Dot dot_begin(Context *context, const char *title, const char *direction) {
    Dot dot = {.text = {.context = context}};
    text_printf(&dot.text,
                "digraph patch {\n"
                "  graph [label=%s, labelloc=t, rankdir=%s, " FONT ", fontsize=14, nodesep=0.22, ranksep=0.3, pad=0.1]\n"
                "  node [" FONT ", fontsize=11, height=0.32, width=0.4, margin=\"0.1,0.05\", color=\"#555555\"]\n"
                "  edge [" FONT ", fontsize=9, arrowsize=0.7]\n",
                dot_string(context, title), direction);
    return dot;
}

void dot_end(Dot *dot) {
    text_add(&dot->text, "}\n");
}

void dot_open_frame(Dot *dot, const char *id, const char *label, bool is_dashed) {
    text_printf(&dot->text, "subgraph cluster_%s { graph [label=%s, fontsize=11, color=\"#888888\", style=%s] ", id,
                dot_string(dot->text.context, label), is_dashed ? "dashed" : "rounded");
}

bool is_in_library_block(const Origin *origin) {
    const Origin *const parent = origin->parent;
    return parent && parent->span.source == origin->span.source && parent->span.offset == origin->span.offset;
}

// The user's own words without their parentheses, if they are this block's and hold no other call.
static const char *short_call(Context *context, const Origin *origin) {
    const Span span = origin->span;
    const size_t kind_length = strlen(origin->kind);
    if (!span.source || span.length < kind_length + 2 || span.length > LONGEST_CALL + 2)
        return NULL;
    const char *const call = format_string(context, "%.*s", (int)span.length - 2, span.source->text + span.offset + 1);
    const bool is_own = strncasecmp(call, origin->kind, kind_length) == 0 && strchr(" ", call[kind_length]);
    return is_own && !strpbrk(call, "(;\n") ? call : NULL;
}

const char *block_label(Context *context, const Origin *origin) {
    const char *const call = short_call(context, origin);
    return format_string(context, "%s%s%s", origin->name ? origin->name : "", origin->name ? "\n" : "",
                         call ? call : origin->kind);
}

const char *clock_label(Context *context, const Clock *clock) {
    return format_string(context, "with-rate %s%zu", clock->divisor > 1 ? "1/" : "", clock->factor * clock->divisor);
}
