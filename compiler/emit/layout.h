// The fields of the instance's struct.
#ifndef BLOCKC_EMIT_LAYOUT_H
#define BLOCKC_EMIT_LAYOUT_H

#include "support/list.h"
#include "support/text.h"

// Sections, and arrays of whole vectors, start at multiples of this many bytes.
enum { CACHE_LINE = 64 };

typedef enum Section {
    SECTION_CONTROL, // the rate and the parameters
    SECTION_DERIVED, // what follows from them, and scratch space
    SECTION_MEMORY,  // cleared by `reset`
    SECTION_COUNT
} Section;

// In order of falling size, which is how fields are laid out, so that no compiler needs to pad between them.
typedef enum FieldType { FIELD_DOUBLE, FIELD_REAL, FIELD_COUNTER, FIELD_TYPE_COUNT } FieldType;

typedef struct Field {
    Section section;
    FieldType type;
    const char *name;
    size_t count; // 0 for a scalar
} Field;

// Start one with its first two members.
typedef struct Layout {
    Context *context;
    size_t real_bytes;
    LIST(Field *) fields[SECTION_COUNT];
    size_t pooled[SECTION_COUNT];
} Layout;

// Returns the C for the field: an lvalue, or the address of an array.
const char *layout_add(Layout *layout, Field field);
// Appends the members of the struct, and returns its size.
size_t layout_write(const Layout *layout, Text *text);

#endif
