// Collects fields by section and writes them as a struct.
#include "emit/layout.h"

#include "optimize/plan.h"

// tcc looks members up one by one, so further ones share an array.
enum { MOST_NAMED = 400 };

static const struct {
    const char *name, *comment;
} sections[SECTION_COUNT] = {
    [SECTION_CONTROL] = {"control", "the sample rate and the parameters"},
    [SECTION_DERIVED] = {"derived", "what follows from them, and scratch space"},
    [SECTION_MEMORY] = {"memory", "the sound so far"},
};

static bool is_of_vectors(const Field *field) {
    return field->type == FIELD_REAL && field->count && field->count == padded(field->count);
}

const char *layout_add(Layout *layout, Field field) {
    const char *const section = sections[field.section].name;
    if (field.type == FIELD_REAL && layout->fields[field.section].count >= MOST_NAMED) {
        const size_t start =
            is_of_vectors(&field) ? padded(layout->pooled[field.section]) : layout->pooled[field.section];
        layout->pooled[field.section] = start + (field.count ? field.count : 1);
        return format_string(layout->context, field.count ? "(self->%s.more + %zu)" : "self->%s.more[%zu]",
                             section, start);
    }
    Field *const copy = NEW(layout->context, Field);
    *copy = field;
    LIST_PUSH(layout->context, layout->fields[field.section], copy);
    return format_string(layout->context, "self->%s.%s", section, field.name);
}

static size_t write_field(const Layout *layout, const Field *field, Text *text) {
    static const char *const types[FIELD_TYPE_COUNT] = {"double", "@", "uint32_t"};
    const size_t sizes[FIELD_TYPE_COUNT] = {sizeof(double), layout->real_bytes, 4};
    text_printf(text, "        %s %s", types[field->type], field->name);
    if (field->count)
        text_printf(text, "[%zu]", field->count);
    text_add(text, ";\n");
    return sizes[field->type] * (field->count ? field->count : 1);
}

static size_t write_section(const Layout *layout, Section section, Text *text) {
    size_t bytes = 0;
    text_printf(text, "    struct { /* %s */\n", sections[section].comment);
    if (layout->pooled[section])
        bytes +=
            write_field(layout, &(Field){section, FIELD_REAL, "more", padded(layout->pooled[section])}, text);
    FOR_EACH (Field, field, layout->fields[section])
        if (is_of_vectors(field))
            bytes += write_field(layout, field, text);
    for (FieldType type = 0; type < FIELD_TYPE_COUNT; type++)
        FOR_EACH (Field, field, layout->fields[section])
            if (field->type == type && !is_of_vectors(field))
                bytes += write_field(layout, field, text);
    if (bytes % CACHE_LINE)
        bytes += write_field(
            layout, &(Field){section, FIELD_COUNTER, "padding", (CACHE_LINE - bytes % CACHE_LINE) / 4}, text);
    text_printf(text, "    } %s;\n", sections[section].name);
    return bytes;
}

size_t layout_write(const Layout *layout, Text *text) {
    size_t bytes = 0;
    for (Section section = 0; section < SECTION_COUNT; section++)
        if (layout->fields[section].count)
            bytes += write_section(layout, section, text);
    return bytes;
}
