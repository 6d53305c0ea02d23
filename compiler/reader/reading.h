// What the scanner and the grammar share, and the actions of their rules.
#ifndef BLOCKC_READER_READING_H
#define BLOCKC_READER_READING_H

#include "reader/balance.h"
#include "reader/reader.h"

typedef struct Reading {
    Context *context;
    SymbolTable *symbols;
    Token token; // the text that the scanner matched last
    size_t next_column;
    bool line_has_token;
    Balance balance;
    Span comment; // where the outermost #| opened
    size_t comment_depth;
    LIST(Form *) pending; // the items of all unfinished lists
} Reading;

// Defined in scanner.l. Leaves the file's forms in `pending`.
void scan_and_parse(Reading *reading, const Source *source);

// For the scanner. Each match is passed to reading_advance; the others then act on that match.
void reading_advance(Reading *reading, size_t length);
Token reading_token(Reading *reading);
Form *reading_atom(Reading *reading);
Form *reading_string(Reading *reading);
Form *reading_mark(Reading *reading, const char *name);
_Noreturn void reading_stray_character(const Reading *reading);

// For the grammar. reading_list takes the pending forms from `first` on.
Form *reading_list(Reading *reading, Span open, size_t first, Span close);
Form *reading_marked(Reading *reading, Form *mark, Form *form);

#endif
