// What the reader makes of text: forms, each with its span.
#ifndef BLOCKC_READER_FORM_H
#define BLOCKC_READER_FORM_H

#include "support/diagnostic.h"
#include "support/list.h"
#include "support/map.h"

// There is one for each name, so symbols are compared as pointers.
typedef struct Symbol {
    const char *name;        // in lower case; a keyword's starts with its colon
    struct Meaning *meaning; // the evaluator's
} Symbol;

typedef struct SymbolTable {
    Context *context;
    Map by_name;
    LIST(Symbol *) all;
} SymbolTable;

typedef enum FormKind { FORM_NUMBER, FORM_STRING, FORM_SYMBOL, FORM_LIST } FormKind;

typedef struct Form Form;

typedef struct Forms {
    Form **items;
    size_t count;
} Forms;

struct Form {
    FormKind kind;
    Span span;
    union {
        double number;
        const char *string;
        Symbol *symbol;
        Forms list;
    };
    void *cache; // the evaluator's: a quoted value, a signature, a loop's plan
};

// `name` may be in any letter case, and is copied.
Symbol *intern(SymbolTable *symbols, const char *name);
bool is_keyword(const Symbol *symbol);

bool form_is(const Form *form, const char *symbol_name);
// Whether it is a list that starts with that symbol.
bool form_starts_with(const Form *form, const char *symbol_name);
// As it was written, cut short if it is long.
const char *form_spelling(Context *context, const Form *form);
// All but the first `count`.
Forms forms_after(Forms forms, size_t count);

#endif
