// The values of the language.
#ifndef BLOCKC_EVAL_VALUE_H
#define BLOCKC_EVAL_VALUE_H

#include "model/model.h"
#include "reader/form.h"
#include "support/text.h"

typedef struct Block Block;
typedef struct Cons Cons;
typedef struct Function Function;
typedef struct Interpreter Interpreter;
typedef struct Primitive Primitive;

typedef enum ValueKind {
    VALUE_NIL,
    VALUE_NUMBER,
    VALUE_STRING,
    VALUE_SYMBOL,
    VALUE_CONS,
    VALUE_FUNCTION,
    VALUE_SIGNAL,
    VALUE_BLOCK,
    VALUE_NODE,
    VALUE_EXIT, // a `return` on its way out; no program ever holds one
} ValueKind;

typedef struct Value {
    ValueKind kind;
    bool is_from_library; // of a symbol: whose function it names, when it is called
    union {
        double number;
        const char *string;
        Symbol *symbol;
        Cons *cons;
        Function *function;
        Expr *signal;
        Block *block;
        Node *node;
    };
} Value;

// `rest` never changes, so a list knows its length, and `jump` finds any item in logarithmic time.
struct Cons {
    Value first, rest;
    Cons *jump;
    size_t length;
};

// Terminals. `(in b k)`, `(port b k)` and a chain are blocks too, which share those of others.
struct Block {
    Origin *origin;
    ExprList inputs; // wires
    ExprList outputs;
    LIST(Port *) ports;
    LIST(Node *) pins;   // what `wire` attaches, if not the ports
    Span wired_at;       // where it did so
    const Primitive *at; // what `(at block ...)` calls, with the same arguments; or NULL
    void *data;          // its maker's, for `at`
};

#define NIL ((Value){.kind = VALUE_NIL})

static inline Value number_value(double number) {
    return (Value){.kind = VALUE_NUMBER, .number = number};
}

static inline Value string_value(const char *string) {
    return (Value){.kind = VALUE_STRING, .string = string};
}

static inline Value block_value(Block *block) {
    return (Value){.kind = VALUE_BLOCK, .block = block};
}

static inline Value node_value(Node *node) {
    return (Value){.kind = VALUE_NODE, .node = node};
}

static inline bool is_nil(Value value) {
    return value.kind == VALUE_NIL;
}

static inline bool is_list(Value value) {
    return value.kind == VALUE_NIL || value.kind == VALUE_CONS;
}

// A constant comes out as a number.
Value signal_value(Expr *signal);
// The signal that a signal or a block with an output stands for, else NULL.
Expr *signal_of(Value value);
// nil and 0.
bool is_false(Value value);
// The same number, text or object.
bool is_same(Value a, Value b);

Value cons(Interpreter *interpreter, Value first, Value rest);
size_t list_length(Value list);
// The list without its first `count` items.
Value list_tail(Value list, size_t count);

// As `format` prints it. Strings get quotation marks if `is_quoted`. Stops once `text` is `limit` long.
void print_value(Text *text, Value value, bool is_quoted, size_t limit);
// For messages: `the string "x"`, "the .C `load`".
const char *describe_value(Context *context, Value value);

#endif
