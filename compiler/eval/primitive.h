// All that it takes to write a block or a function in C. For example:
//
//     static Value build_coeff(Call *call) {
//         return add_output(call, ir_mul(call->ir, signal_argument(call, "k"), add_input(call)));
//     }
//     static const Primitive primitives[] = {
//         {".coeff", "k", "Multiplies its input by `k`.", .build = build_coeff},
//     };
//     const Family gain_family = {"Gains", primitives, COUNT_OF(primitives)};
//
// A new family is listed in blocks/families.c. Argument checks, `blockc help` and docs/blocks.md follow.
#ifndef BLOCKC_EVAL_PRIMITIVE_H
#define BLOCKC_EVAL_PRIMITIVE_H

#include "eval/value.h"
#include "ir/build.h"

typedef struct Call Call;
typedef struct Scope Scope;

// One whose name starts with a dot is a block: while it builds, the IR's origin is a fresh one for this call.
struct Primitive {
    const char *name;
    // As for `defun`: "r &optional (n 1) &key (freq 440Hz) name". Passing nil is like leaving an argument
    // out. Of a special form, only what the help shows.
    const char *parameters;
    const char *help; // Markdown: what it does, and each argument's unit
    Value (*build)(Call *call);
    Value (*special)(Interpreter *interpreter, const Form *form, Scope *scope); // see interpreter.h
    int variant; // for entries that share a function
};

// Families with the same title, in C or in the library, share a section of the reference.
typedef struct Family {
    const char *title;
    const Primitive *primitives;
    size_t count;
} Family;

// A value, and what a message needs to point at it.
typedef struct Argument {
    Value value;
    Span span;
    const char *name; // of its parameter, or NULL
    bool is_given;    // by the caller, and not by a default
    bool is_item;     // of the list that the caller gave
} Argument;

// These last until the primitive returns.
typedef struct Arguments {
    Argument *items;
    size_t count;
} Arguments;

struct Call {
    Interpreter *interpreter;
    Context *context;
    Model *model;
    Ir *ir;
    Function *function;
    int variant;
    Span span;       // in the user's text
    Span written_at; // the same, or in the library
    bool is_from_library;
    Arguments named; // one for each parameter but `&rest`, in order
    Arguments rest;
    Block *block;  // see this_block
    Origin *maths; // see begin_signal
};

// ---- Arguments. Each conversion fails with a message that points at the argument.

Argument argument(const Call *call, const char *name);
// Whether it is anything but nil.
bool has_argument(const Call *call, const char *name);

// A number, a signal, or a block's output 0.
Expr *as_signal(Call *call, Argument argument);
// Known while compiling, and finite.
double as_number(Call *call, Argument argument);
size_t as_whole(Call *call, Argument argument, size_t least, size_t most);
// A string, or a symbol's name.
const char *as_text(Call *call, Argument argument);
// Which of `choices` the symbol is. They end with NULL: `as_choice(call, shape, CHOICES("rect", "hex"))`.
size_t as_choice(Call *call, Argument argument, const char *const *choices);
#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})
Function *as_function(Call *call, Argument argument);
Block *as_block(Call *call, Argument argument);
Node *as_node(Call *call, Argument argument);
// The port that a one-port stands for.
Port *as_port(Call *call, Argument argument);
Arguments as_list(Call *call, Argument argument);
// A list's items, or else the argument alone.
Arguments as_one_or_more(Call *call, Argument argument);
// A list of at least one signal.
ExprList as_signals(Call *call, Argument argument);

typedef struct SignalMatrix {
    size_t rows, columns;
    Expr **cells; // row by row
} SignalMatrix;

// A list of at least one row of signals. With `columns` 0, rows need only be equally long.
SignalMatrix as_matrix(Call *call, Argument argument, size_t columns);

// The path of an existing file, relative to the file that names it. It is noted as read.
const char *as_path(Call *call, Argument argument);

// Short for as_signal(call, argument(call, name)).
Expr *signal_argument(Call *call, const char *name);

// ---- Faults. Inside a library block, they are told in terms of the user's call of that block.

// The block that the user called.
const char *call_name(const Call *call);
// Where the user wrote the argument.
Span argument_span(const Call *call, Argument argument);
// The message goes on from "`freq` of .sin-osc ".
_Noreturn void fail_argument(const Call *call, Argument argument, const char *format, ...) PRINTF_LIKE(3);
// "... must be `wanted`, not the string "x"".
_Noreturn void fail_type(const Call *call, Argument argument, const char *wanted);
// "... must be `wanted`, not -1", unless `holds`. It is checked now if it is constant, once the sample rate
// is known if it depends on that, and never if it varies: hold a varying value in range instead.
void require_argument(Call *call, Argument argument, Expr *holds, const char *wanted);

// ---- The block that the call makes. Those that add to it return it, as a build function does.

Block *this_block(Call *call);
Expr *add_input(Call *call);
// The argument if there is one, else a new input.
Expr *argument_or_input(Call *call, const char *name);
Value add_output(Call *call, Expr *signal);
Value add_port(Call *call, Port *port);
Value add_ports(Call *call, const Element *element);
Value add_pin(Call *call, Node *node);
// For a primitive that is no block, before it builds expressions: gives them an origin.
Ir *begin_signal(Call *call);

// ---- The interpreter

Value call_function(Call *call, Function *function, const Value *values, size_t count);
// Calls a primitive that no family lists, with the arguments and the place of this call.
Value call_instead(Call *call, const Primitive *primitive, Arguments arguments);
Value make_list(Interpreter *interpreter, Arguments items);
// Memory that all calls in one patch share under `key`. It starts out zeroed.
void *shared_state(Call *call, const char *key, size_t size);
// Calls finish(model, data) once the file has been evaluated, in order, with the present origin and clock.
void defer(Call *call, void (*finish)(Model *model, void *data), void *data);
// Counts work against the limit on evaluation. A step is worth some 20 ns.
void spend(Interpreter *interpreter, size_t steps);
// Whether this runs in a branch of an `if` on a signal, which is built whether it is selected or not.
bool is_in_signal_branch(const Call *call);

#endif
