// Where names get their meaning: nested scopes, then the user's globals, then the library's.
#ifndef BLOCKC_EVAL_SCOPE_H
#define BLOCKC_EVAL_SCOPE_H

#include "eval/interpreter.h"

typedef struct Binding {
    Symbol *symbol;
    Value value;
    size_t signal_branch; // where it was made
    struct Binding *next;
} Binding;

// NULL is the global scope.
struct Scope {
    Scope *parent;
    Binding *bindings; // newest first
    size_t count;
    Map index;        // of a large scope
    bool is_captured; // by a function, so it is never reused
};

Scope *scope_open(Interpreter *interpreter, Scope *parent);
void scope_close(Interpreter *interpreter, Scope *scope);
void scope_capture(Scope *scope);
// The scope to go on binding in: functions made so far must not see what is bound later.
Scope *scope_continue(Interpreter *interpreter, Scope *scope);

Binding *scope_bind(Interpreter *interpreter, Scope *scope, Symbol *symbol, Value value);
// Binds a name, or a list of patterns to the items of a list. A name that `scope` holds already is set.
void scope_bind_pattern(Interpreter *interpreter, Scope *scope, const Form *pattern, Value value);
// Fails unless `form` can name a variable or a function.
Symbol *expect_name(Interpreter *interpreter, const Form *form);

// These give NULL for an unknown name.
Binding *scope_find(Interpreter *interpreter, Scope *scope, const Symbol *symbol);
Value *find_variable(Interpreter *interpreter, const Form *name, Scope *scope);
Function *find_function(Interpreter *interpreter, const Symbol *symbol, Space space, Scope *scope);

// The function that `#'name` stands for. Fails if there is none.
Function *named_function(Interpreter *interpreter, const Symbol *symbol, Space space, Span span,
                         Scope *scope);

// In variables.c. As scope_bind_pattern, but a dynamic variable is rebound until run_and_unbind.
void bind_variable(Interpreter *interpreter, Scope *scope, const Form *pattern, Value value);
// Runs the body, closes its scope, and undoes all but the first `rebound_before` dynamic bindings.
Value run_and_unbind(Interpreter *interpreter, Forms body, Scope *scope, size_t rebound_before);
// `let*` over `bindings`, a part of `form`.
Value execute_with_bindings(Interpreter *interpreter, const Form *form, const Form *bindings, Forms body,
                            Scope *scope);

// In unknown.c. A further line for fail() that lists the entries of the help which mention `name`, or "".
const char *mention_advice(Interpreter *interpreter, const char *name);
// Both suggest what may have been meant.
_Noreturn void fail_unknown_variable(Interpreter *interpreter, const Form *name, Scope *scope);
_Noreturn void fail_unknown_function(Interpreter *interpreter, const Symbol *symbol, Span span, Scope *scope);

#endif
