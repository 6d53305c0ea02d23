// Writes states and buffers at the end of a frame, and fills them at reset.
#include "emit/expression.h"
#include "emit/helpers.h"
#include "emit/statement.h"
#include "emit/storage.h"
#include "ir/build.h"
#include "optimize/order.h"

static void store_in_ring(Writer *writer, const Buffer *buffer, const char *value) {
    const RingHome *const home = ring_home(writer, buffer);
    const Ring *const ring = &writer->plan->rings[buffer->index];
    const char *const position = position_of(writer, buffer->clock);
    const size_t mask = ring->size - 1;
    if (buffer->width > 1) {
        line(writer, "%s(%s, %s + k, %s + k, %s, %s);", helper(writer, HELPER_WRITE_RINGS), home->frames,
             home->starts, home->masks, position, value);
    } else if (writer->mode == MODE_FRAMES) { // the stage mends the mirror afterwards
        line(writer, "AT(%s + (self->memory.position & %zu) + n) = %s;", home->frames, mask, value);
    } else {
        const char *const index = FORMAT(writer, "((%s) & %zu)", position, mask);
        line(writer, "%s[%s] = %s;", home->frames, index, value);
        if (ring->mirror)
            line(writer, "if (%s < %zu) %s[%s + %zu] = %s;", index, ring->mirror, home->frames, index,
                 ring->size, value);
    }
}

static void fill_ring(Writer *writer, const Buffer *buffer, const char *value) {
    const RingHome *const home = ring_home(writer, buffer);
    if (buffer->width > 1)
        line(writer, "for (int j = 0; j <= %s[k]; j++) %s[%s[k] + j] = %s;", home->masks, home->frames,
             home->starts, value);
    else
        line(writer, "for (int j = 0; j < %zu; j++) %s[j] = %s;", ring_length(writer, buffer), home->frames,
             value);
}

static const RotationHome *rotation_of(Writer *writer, const Store *store) {
    return rotation_home(writer, value_of(writer->plan, store->state->value)->rotation);
}

static void rotate(Writer *writer, const RotationHome *home) {
    const char *const oldest =
        declare(writer, "uint32_t", NULL, FORMAT(writer, "%s[%d]", home->shifts, ROLE_OLDER));
    const size_t last = home->count - 1;
    for (size_t role = ROLE_OLDER; role < last; role++)
        line(writer, "%s[%zu] = %s[%zu] + %zuu;", home->shifts, role, home->shifts, role + 1, home->stride);
    line(writer, "%s[%zu] = %s - %zuu;", home->shifts, last, oldest, last * home->stride);
}

const char *stored_array(Writer *writer, const Store *store) {
    return store->kind == STORE_SPARE ? rotation_of(writer, store)->arrays[ROLE_SPARE]
                                      : home_of(writer, store->state->value);
}

static void write_store(Writer *writer, const Store *store, const char *value) {
    switch (store->kind) {
    case STORE_STATE: line(writer, "%s = %s;", state_place(writer, store->state), value); break;
    case STORE_SPARE: line(writer, "%s = %s;", element_at(writer, stored_array(writer, store)), value); break;
    case STORE_ROTATION: rotate(writer, rotation_of(writer, store)); break;
    case STORE_BUFFER: store_in_ring(writer, store->buffer, value); break;
    case STORE_HISTORY: fill_ring(writer, store->buffer, value); break;
    case STORE_UNCONVERGED:
        line(writer, "if (%s != 0) %s(self, n);", value, helper(writer, HELPER_GAVE_UP));
        break;
    case STORE_RESULT: line(writer, "results[%zu] = %s;", store->index, value); break;
    }
}

// An array of state is read where it lies, so it is fetched before any is overwritten.
static const char *stored_value(Writer *writer, const Store *store) {
    if (store->kind == STORE_ROTATION)
        return NULL;
    const char *const value = read_within(writer, store->value, store_width(store));
    if (store->value->width == 1 || store->value->op != OP_STATE)
        return value;
    return declare(writer, type_of(writer, store->value), store->value->origin, value);
}

void write_stores(Writer *writer, const StoreList *stores) {
    const char **const values = NEW_ARRAY(writer->context, const char *, stores->count);
    FOR_EACH (Store, store, *stores)
        values[store_index] = stored_value(writer, store);
    FOR_EACH (Store, store, *stores)
        write_store(writer, store, values[store_index]);
}

void write_pokes(Writer *writer, const Expr *scatter, const char *address) {
    for (size_t k = 1; k < scatter->count; k++)
        if (!ir_is(scatter->operands[k], 0))
            line(writer, "%s[%.0f] += %s;", address, scatter->as.table[k - 1],
                 read_value(writer, scatter->operands[k]).text);
}

void hold_in_locals(Writer *writer, const StateList *states) {
    FOR_EACH (State, state, *states) {
        const char *const name = fresh_name(writer, state->origin, state->role);
        line(writer, "%s %s = %s;", type_of(writer, state->value), name, state_place(writer, state));
        writer->state_locals[state->index] = name;
    }
}

void release_locals(Writer *writer, const StateList *states) {
    FOR_EACH (State, state, *states) {
        const char *const name = writer->state_locals[state->index];
        writer->state_locals[state->index] = NULL;
        line(writer, "%s = %s;", state_place(writer, state), name);
    }
}
