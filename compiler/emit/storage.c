// Gives values their fields, tables and arrays in the chunk.
#include "emit/storage.h"

// Rings that are a power of two apart would all fall into the same sets of the cache.
enum { RING_SKEW = 8 };

const char *add_field(Writer *writer, Section section, FieldType type, const char *name, size_t count) {
    return layout_add(&writer->layout, (Field){section, type, name, count});
}

static const char *table_home(Writer *writer, const Expr *table, size_t margin) {
    const size_t count = padded(table->width) + 2 * margin;
    const char **const cells = NEW_ARRAY(writer->context, const char *, count);
    for (size_t k = 0; k < count; k++)
        cells[k] =
            k >= margin && k - margin < table->width ? literal(writer, table->as.table[k - margin]) : "0";
    return add_table(writer, "@", cells, count);
}

static const char *field_home(Writer *writer, const Expr *expr, bool is_state, size_t margin) {
    const char *const name = is_state ? fresh_name(writer, expr->as.state->origin, expr->as.state->role)
                                      : fresh_name(writer, expr->origin, NULL);
    const size_t count = expr->op == OP_LOOP ? expr->as.loop->count
                         : expr->width > 1   ? padded(expr->width) + 2 * margin
                                             : 0;
    return add_field(writer, is_state ? SECTION_MEMORY : SECTION_DERIVED, FIELD_REAL, name, count);
}

// Each array lies at its first place plus a shift, so that clearing the memory puts them in order.
const RotationHome *rotation_home(Writer *writer, const Rotation *rotation) {
    Symbol *const symbol = symbol_of(writer, rotation->newer);
    if (symbol->rotation)
        return symbol->rotation;
    const State *const state = rotation->newer->as.state;
    const size_t of_newer = value_of(writer->plan, rotation->newer)->margin;
    const size_t of_older = value_of(writer->plan, rotation->older)->margin;
    const size_t margin = of_newer > of_older ? of_newer : of_older;
    RotationHome *const home = NEW(writer->context, RotationHome);
    home->count = rotation->is_in_place ? ROLE_SPARE : ROLE_COUNT;
    home->stride = padded(rotation->newer->width) + margin;
    home->shifts = add_field(writer, SECTION_MEMORY, FIELD_COUNTER,
                             fresh_name(writer, state->origin, "shifts"), home->count);
    const char *const arrays =
        add_field(writer, SECTION_MEMORY, FIELD_REAL, fresh_name(writer, state->origin, state->role),
                  home->count * home->stride + margin);
    for (size_t role = 0; role < home->count; role++)
        home->arrays[role] = FORMAT(writer, "(%s + (uint32_t)(%zuu + %s[%zu]))", arrays,
                                    margin + role * home->stride, home->shifts, role);
    if (rotation->is_in_place)
        home->arrays[ROLE_SPARE] = home->arrays[ROLE_OLDER];
    return symbol->rotation = home;
}

const char *home_of(Writer *writer, const Expr *expr) {
    const Rotation *const rotation = value_of(writer->plan, expr)->rotation;
    if (rotation)
        return rotation_home(writer, rotation)->arrays[expr == rotation->newer ? ROLE_NEWER : ROLE_OLDER];
    Symbol *const symbol = symbol_of(writer, expr);
    if (symbol->home)
        return symbol->home;
    const size_t margin = value_of(writer->plan, expr)->margin;
    const char *const start = expr->op == OP_TABLE ? table_home(writer, expr, margin)
                                                   : field_home(writer, expr, expr->op == OP_STATE, margin);
    symbol->home = margin ? FORMAT(writer, "(%s + %zu)", start, margin) : start;
    return symbol->home;
}

const char *chunk_array(Writer *writer, const Expr *expr) {
    Symbol *const symbol = symbol_of(writer, expr);
    if (!symbol->in_chunk) {
        const char *const name = expr->op == OP_INPUT ? FORMAT(writer, "input%zu", expr->as.index)
                                                      : fresh_name(writer, expr->origin, NULL);
        text_printf(&writer->chunk, "    @ %s[%zu];\n", name, writer->plan->chunk_frames);
        symbol->in_chunk = FORMAT(writer, "chunk->%s", name);
    }
    return symbol->in_chunk;
}

// The lanes that pad a wide buffer all write the spare frame at its start.
size_t ring_length(const Writer *writer, const Buffer *buffer) {
    const Ring *const ring = &writer->plan->rings[buffer->index];
    if (buffer->width == 1)
        return ring->size + ring->mirror;
    size_t length = 0;
    for (size_t k = 0; k < buffer->width; k++)
        length += RING_SKEW + ring->lane_sizes[k];
    return length;
}

static void add_lane_tables(Writer *writer, const Buffer *buffer, RingHome *home) {
    const size_t *const sizes = writer->plan->rings[buffer->index].lane_sizes;
    double *const starts = NEW_ARRAY(writer->context, double, buffer->width);
    double *const masks = NEW_ARRAY(writer->context, double, buffer->width);
    for (size_t k = 0; k < buffer->width; k++) {
        starts[k] = RING_SKEW + (k ? starts[k - 1] + (double)sizes[k - 1] : 0);
        masks[k] = (double)sizes[k] - 1;
    }
    home->starts = add_int_table(writer, starts, buffer->width);
    home->masks = add_int_table(writer, masks, buffer->width);
}

const RingHome *ring_home(Writer *writer, const Buffer *buffer) {
    RingHome *const home = &writer->rings[buffer->index];
    if (home->frames)
        return home;
    home->frames = add_field(writer, SECTION_MEMORY, FIELD_REAL, fresh_name(writer, buffer->origin, "ring"),
                             ring_length(writer, buffer));
    if (buffer->width > 1)
        add_lane_tables(writer, buffer, home);
    return home;
}

static const char *counter(Writer *writer, const char **home, const char *role, const Clock *clock) {
    if (!*home)
        *home =
            add_field(writer, SECTION_MEMORY, FIELD_COUNTER, FORMAT(writer, "%s%zu", role, clock->index), 0);
    return *home;
}

const char *position_of(Writer *writer, const Clock *clock) {
    if (!clock->parent)
        return "self->memory.position + n";
    return counter(writer, &writer->clocks[clock->index].position, "position", clock);
}

const char *phase_of(Writer *writer, const Clock *clock) {
    return counter(writer, &writer->clocks[clock->index].phase, "phase", clock);
}

size_t slot_of(const Writer *writer, const Param *param) {
    return param->index + (param->kind == PARAM_KNOB ? 0 : writer->ir->params.count);
}
