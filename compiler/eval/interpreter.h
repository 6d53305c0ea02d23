// The state of one evaluation, and what special forms are written with.
#ifndef BLOCKC_EVAL_INTERPRETER_H
#define BLOCKC_EVAL_INTERPRETER_H

#include "eval/primitive.h"
#include "support/source.h"

enum { STEP_LIMIT = 200 * 1000 * 1000, STEPS_PER_ALLOCATION = 4, STEPS_PER_TABLE_BYTE = 4 };

// Library code sees only the library's globals. The user's code sees its own first.
typedef enum Space { SPACE_LIBRARY, SPACE_USER, SPACE_COUNT } Space;

typedef struct Meaning {
    Function *functions[SPACE_COUNT];
    Value *variables[SPACE_COUNT];
    Symbol *local_function; // what `flet` binds in place of this symbol, or NULL if none ever has
    bool has_been_local;    // as a variable; if not, no scope needs searching
    bool is_dynamic;        // a `*name*` of the user's, which `let` rebinds for the functions it calls too
    bool is_constant;
} Meaning;

typedef struct Parameter {
    Form *pattern; // its name as written
    const char *name;
    Form *fallback, *given_flag; // or NULL
} Parameter;

typedef struct Signature {
    LIST(Parameter) parameters; // the required ones, the optional ones, the keys
    size_t required, positional;
    Form *rest; // or NULL
    bool has_keys;
    size_t active_calls;
} Signature;

struct Function {
    const char *name;
    const char *help, *family;  // or NULL
    const Primitive *primitive; // NULL if it is written in the language
    Form *parameters;           // a primitive's are read at its first call
    const Symbol *symbol;       // what `return-from` calls it
    Forms body;
    Scope *scope;
};

// The user's call of the library function that is running.
typedef struct LibraryCall {
    const char *name;
    Span span;
    Arguments arguments;
} LibraryCall;

typedef struct Deferred {
    void (*finish)(Model *model, void *data);
    void *data;
    const Origin *origin;
    const Clock *clock;
} Deferred;

typedef struct Rebound {
    Value *variable;
    Value outer;
} Rebound;

struct Interpreter {
    Context *context;
    Model *model;
    SymbolTable symbols;
    const Source *(*library_source)(size_t index); // NULL past the last
    LIST(Function *) documented;                   // built in or in the library
    LIST(Function *) unlisted;                     // see call_instead

    PathList *files; // those read so far
    Map noted_files, included;
    Span patch; // the `patch` form, once there is one
    LIST(Deferred) deferred;
    Map shared_states;

    // What is running.
    Span place;
    const LibraryCall *library_call;
    Origin *maker;        // the block written in the language that is being built, or NULL
    size_t signal_branch; // tells the branches of conditions on signals apart; 0 outside them
    size_t branch_count;
    LIST(Argument) stack; // growing leaves the old copy intact, so arguments never move under a call
    LIST(Rebound) rebound;
    struct {
        const Symbol *from; // NULL for the nearest loop
        Value value;
        Span span;
    } exit;
    struct {
        Origin *origin;
        Value result;
    } last_made; // so that a binding can name the maker of its value too

    size_t steps, block_count;
    uintptr_t stack_limit;
    Scope *spare_scopes;
    struct Binding *spare_bindings;
};

// ---- interpreter.c

// Defines the functions of the language itself. The model has yet to be filled.
Interpreter *interpreter_new(Context *context, uintptr_t stack_limit);
void define_family(Interpreter *interpreter, const Family *family);
Meaning *meaning_of(Interpreter *interpreter, Symbol *symbol);
Space space_of(const Form *form);

// A span in the library gives way to that of the user's call.
Span locate(const Interpreter *interpreter, Span span);
_Noreturn void fail_at(const Interpreter *interpreter, Span span, const char *format, ...) PRINTF_LIKE(3);
void check_stack(const Interpreter *interpreter);

void push_argument(Interpreter *interpreter, Argument argument);
// Those pushed since the stack was `base` high.
Arguments arguments_since(const Interpreter *interpreter, size_t base);
void push_items(Interpreter *interpreter, Value list, Span span);
// Takes those pushed since `base` off the stack, and puts them in front of `tail`.
Value pop_list(Interpreter *interpreter, size_t base, Value tail);

// ---- files.c

void load_library(Interpreter *interpreter, const Source *(*library_source)(size_t index));
// Evaluates the user's file, which must make one patch.
void run_patch_file(Interpreter *interpreter, const Source *source);

// ---- evaluate.c

Value evaluate_form(Interpreter *interpreter, const Form *form, Scope *scope);
// These two may give VALUE_EXIT, which the caller must hand on at once.
Value execute_form(Interpreter *interpreter, const Form *form, Scope *scope);
Value execute_body(Interpreter *interpreter, Forms body, Scope *scope);
// Fails if `value` is a `return` that nothing has caught.
Value refuse_exit(const Interpreter *interpreter, Value value);
double evaluate_number(Interpreter *interpreter, const Form *form, Scope *scope);
Value evaluate_list(Interpreter *interpreter, const Form *form, Scope *scope);
// The forms after the head, of which there must be from `least` to `most`.
Forms special_arguments(Interpreter *interpreter, const Form *form, size_t least, size_t most);
_Noreturn void fail_syntax(Interpreter *interpreter, const Form *form, const Form *part, const char *what);

// In control.c: whether `test` holds. The form called `asker` cannot take a signal.
bool evaluate_test(Interpreter *interpreter, const Form *test, const char *asker, Scope *scope);
// In quotation.c.
Value quoted_value(Interpreter *interpreter, Form *form);

// ---- call.c

Value apply_function(Interpreter *interpreter, Function *function, Arguments arguments, Span span);
// Calls a built-in function, whatever the user has defined.
Value apply_builtin(Interpreter *interpreter, const char *name, Value a, Value b, Span span);
Origin *new_origin(Interpreter *interpreter, const char *kind, Span span);
// Gives a block that has no name yet that of the variable `name`.
void name_value(Interpreter *interpreter, Value value, const Form *name);

// ---- signature.c

Signature *signature_of(Interpreter *interpreter, Function *function);
// Fills call->named and call->rest. An argument that is left out is nil.
void match_arguments(Call *call, const Signature *signature, Arguments given);
// "(.sin-osc [:freq 440Hz] [:ampl 1])"
const char *function_usage(Interpreter *interpreter, Function *function);

// ---- The families of the language itself

extern const Family control_family, variable_family, function_family, quotation_family, loop_family,
    list_family, maths_family, text_family, file_family;

#endif
