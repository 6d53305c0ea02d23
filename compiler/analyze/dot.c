// The frame of a DOT file, and labels.
#include "analyze/dot.h"

#include "runtime/svg.h"

#include <ctype.h>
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
    text_add(&dot.text, "digraph patch {\n");
    text_printf(&dot.text,
                "  graph [label=%s, labelloc=t, rankdir=%s, %s, "
                "fontsize=14, nodesep=0.22, ranksep=0.3, pad=0.1]\n"
                "  node [%s, fontsize=11, height=0.32, width=0.4, margin=\"0.1,0.05\", color=\"#555555\"]\n"
                "  edge [%s, fontsize=9, arrowsize=0.7]\n",
                dot_string(context, title), direction, FONT, FONT, FONT);
    return dot;
}

void dot_end(Dot *dot) {
    text_add(&dot->text, "}\n");
}

void dot_open_frame(Dot *dot, const char *id, const char *label, bool is_dashed) {
    text_printf(&dot->text,
                "subgraph cluster_%s { graph [label=%s, fontsize=11, color=\"#888888\", style=%s] ", id,
                dot_string(dot->text.context, label), is_dashed ? "dashed" : "rounded");
}

// Past the word, string or list that starts at `text`.
static const char *skip_form(const char *text, const char *end) {
    bool is_in_string = false;
    for (int depth = 0; text < end && (depth || is_in_string || !isspace((unsigned char)*text)); text++) {
        if (is_in_string && *text == '\\' && text + 1 < end)
            text++;
        else if (*text == '"')
            is_in_string = !is_in_string;
        else if (!is_in_string)
            depth += (*text == '(') - (*text == ')');
    }
    return text;
}

// The arguments as the user wrote them, each after a space, with … for a list. NULL if none is a plain word.
static const char *written_arguments(Context *context, const char *text, const char *end, bool has_keys) {
    Text words = {.context = context};
    bool says_something = false;
    while ((text += strspn(text, " \t\n")) < end && (has_keys || *text != ':') &&
           words.length <= LONGEST_CALL) {
        const char *const next = skip_form(text + (*text != '"' && *text != '('), end);
        const bool is_list = next[-1] == ')';
        text_printf(&words, " %s", is_list ? "…" : format_string(context, "%.*s", (int)(next - text), text));
        says_something |= !is_list && *text != ':';
        text = next;
    }
    return says_something && words.length <= LONGEST_CALL && !strpbrk(text_string(&words), ";|")
               ? text_string(&words)
               : NULL;
}

const char *call_label(Context *context, const Origin *origin) {
    const Span span = origin->span;
    const size_t kind_length = strlen(origin->kind);
    if (!span.source || span.length < kind_length + 2)
        return origin->kind;
    const char *const call = span.source->text + span.offset + 1;
    const char *const end = call + span.length - 2;
    if (strncasecmp(call, origin->kind, kind_length) != 0 || !isspace((unsigned char)call[kind_length]))
        return origin->kind;
    const char *words = written_arguments(context, call + kind_length, end, true);
    words = words ? words : written_arguments(context, call + kind_length, end, false);
    return format_string(context, "%s%s", origin->kind, words ? words : "");
}

const char *block_label(Context *context, const Origin *origin) {
    const char *const call = call_label(context, origin);
    return origin->name ? format_string(context, "%s\n%s", origin->name, call) : call;
}

const char *junction_attributes(Context *context, const char *name, bool is_series, size_t copies) {
    const char *label = is_series ? "ser" : "par";
    label = name ? format_string(context, "%s\n%s", name, label) : label;
    label = copies > 1 ? format_string(context, "%s\n× %zu", label, copies) : label;
    return format_string(context,
                         "label=%s, style=filled, fillcolor=\"#e8e8e8\", fontsize=10, width=0.36, %s",
                         dot_string(context, label),
                         name || copies > 1 ? "shape=ellipse, margin=0" : "shape=circle, fixedsize=true");
}

const char *clock_label(Context *context, const Clock *clock) {
    return format_string(context, "with-rate %s%zu", clock->divisor > 1 ? "1/" : "",
                         clock->factor * clock->divisor);
}
