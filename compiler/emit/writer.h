// The state of the emitter, and the means to write lines and functions of C.
//
// Four characters are placeholders, which are filled in last: `$` is the patch's name, `^` the same in
// capitals, `@` the type of its arithmetic, and a backquote the suffix of that type's literals and functions.
// Users' text therefore enters only through c_word, c_comment and c_string.
#ifndef BLOCKC_EMIT_WRITER_H
#define BLOCKC_EMIT_WRITER_H

#include "emit/emit.h"
#include "emit/layout.h"
#include "ir/walk.h"
#include "optimize/plan.h"

typedef enum Precedence { PRECEDENCE_SUM, PRECEDENCE_PRODUCT, PRECEDENCE_UNARY, PRECEDENCE_ATOM } Precedence;

// A C expression.
typedef struct Term {
    const char *text;
    const char *test; // of a comparison: the bare condition
    Precedence precedence;
    unsigned operations;
} Term;

// What the lanes beyond an array's width may hold. In memory they are always 0.
typedef enum Padding { PADDING_ZERO, PADDING_FINITE, PADDING_WILD } Padding;

typedef enum Role { ROLE_OLDER, ROLE_NEWER, ROLE_SPARE, ROLE_COUNT } Role;

typedef struct RotationHome {
    const char *arrays[ROLE_COUNT], *shifts;
    size_t count; // of distinct arrays
    size_t stride;
} RotationHome;

// How the C refers to one expression.
typedef struct Symbol {
    Term local;       // where it is computed
    const char *home; // in the instance; of an array, its address
    const char *in_chunk;
    const char *argument;         // while a function or loop is written that has it in a variable
    const char *copy;             // a field for a state's old value, a sum's terms or a root's table
    const char *const *variables; // of a closed loop
    const RotationHome *rotation; // of the newer state of one
    Padding padding;
} Symbol;

typedef enum Mode {
    MODE_SCALAR,
    MODE_ELEMENTS, // lane `k` of arrays
    MODE_LANES,    // a vector of lanes from `k` on
    MODE_FRAMES,   // a vector of frames from `n` on
} Mode;

typedef struct Body {
    Text text;
    int depth;
} Body;

typedef struct RingHome {
    const char *frames;
    const char *starts, *masks; // of a wide buffer: tables by lane
} RingHome;

typedef struct ClockHome {
    const char *position, *phase;
} ClockHome;

typedef struct Writer {
    Context *context;
    const Plan *plan;
    Ir *ir;
    const EmitOptions *options;

    Layout layout;
    Text tables, chunk, functions;
    Body body;        // of the function that is being written
    uint64_t helpers; // a bit for each one in use
    size_t names, table_count;

    Symbol *symbols;           // by Expr.id
    const char **state_locals; // by State.index; NULL while it lies in the instance
    RingHome *rings;           // by Buffer.index
    struct Sleeper **sleepers; // by Stage.index
    ClockHome *clocks;         // by Clock.index

    Mode mode;
    const Stage *stage;
    const Run *run;
} Writer;

// Indents by the braces at the start and end of lines.
void line(Writer *writer, const char *format, ...) PRINTF_LIKE(2);
// Functions nest: an inner one is finished first, and so comes first in the file.
Body begin_function(Writer *writer);
// Parameters that the body does not mention are cast to void.
void end_function(Writer *writer, Body outer, const char *comment, const char *signature);

// A new identifier, after the block that `origin` lies in. It ends in `_` and digits, as no other name does.
const char *fresh_name(Writer *writer, const Origin *origin, const char *role);
const char *literal(const Writer *writer, double number);
// The name of a constant array of `count` initializers.
const char *add_table(Writer *writer, const char *type, const char *const *cells, size_t count);
const char *add_int_table(Writer *writer, const double *values, size_t count);

static inline Symbol *symbol_of(const Writer *writer, const Expr *expr) {
    return &writer->symbols[expr->id];
}

#define FORMAT(writer, ...) format_string((writer)->context, __VA_ARGS__)

#endif
