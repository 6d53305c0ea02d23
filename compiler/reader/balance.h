// Follows parentheses beside the indentation, to tell where an unbalanced one most likely went wrong.
#ifndef BLOCKC_READER_BALANCE_H
#define BLOCKC_READER_BALANCE_H

#include "support/diagnostic.h"
#include "support/list.h"

typedef struct Token {
    Span span;
    size_t column;      // from 0, with tabs expanded
    size_t indentation; // the column of the first token of its line
} Token;

typedef struct OpenList {
    Token parenthesis;
    bool holds_list;
} OpenList;

// A parenthesis that the indentation of a later line contradicts.
typedef struct Suspect {
    Span parenthesis, later_line;
    Span line_before; // the last token before `later_line`
} Suspect;

// Start one with `Balance balance = {.context = context}`.
typedef struct Balance {
    Context *context;
    LIST(OpenList) open;
    Span previous;
    Token just_closed; // the opening of the list that `previous` closed; zeroed if it closed none
    Suspect left_open, closed_early;
} Balance;

// Call one of these for each token, and balance_end at the end of the text.
void balance_open(Balance *balance, Token token);
void balance_close(Balance *balance, Token token);
void balance_atom(Balance *balance, Token token);
void balance_end(const Balance *balance);

#endif
