// Indentation is only consulted once the parentheses have failed to balance, so no layout is ever refused.
#include "reader/balance.h"

enum { NESTING_LIMIT = 1000 };

// A line belongs to the right of the parenthesis that holds it, unless that one hangs at the end of a line.
static bool is_outside(const OpenList *list, Token token) {
    const Token opening = list->parenthesis;
    return token.column <= (list->holds_list ? opening.column : opening.indentation);
}

static void compare_with_indentation(Balance *balance, Token token) {
    const OpenList *const inner = balance->open.count ? &balance->open.items[balance->open.count - 1] : NULL;
    if (!inner)
        balance->left_open = (Suspect){0};
    if (!inner && token.column == 0)
        balance->closed_early = (Suspect){0};
    if (inner && !balance->left_open.parenthesis.source && is_outside(inner, token))
        balance->left_open = (Suspect){inner->parenthesis.span, token.span, balance->previous};
    const bool looks_inside = balance->just_closed.span.source && token.column > balance->just_closed.column;
    if (looks_inside && !balance->closed_early.parenthesis.source)
        balance->closed_early = (Suspect){balance->previous, token.span, balance->previous};
}

void balance_atom(Balance *balance, Token token) {
    if (token.column == token.indentation)
        compare_with_indentation(balance, token);
    balance->previous = token.span;
    balance->just_closed = (Token){0};
}

void balance_open(Balance *balance, Token token) {
    if (balance->open.count == NESTING_LIMIT)
        fail(balance->context, token.span,
             "parentheses are nested deeper than the limit of 1,000\n"
             "Build a deep structure with a loop or a function instead.");
    balance_atom(balance, token);
    if (balance->open.count)
        balance->open.items[balance->open.count - 1].holds_list = true;
    LIST_PUSH(balance->context, balance->open, ((OpenList){token, false}));
}

void balance_close(Balance *balance, Token token) {
    const Suspect suspect = balance->closed_early;
    if (!balance->open.count && suspect.parenthesis.source)
        fail(balance->context, suspect.parenthesis,
             "unbalanced parenthesis: one `)` too many, probably this one\n"
             "Line %zu is indented as if this list went on, and a `)` on line %zu has nothing left to close.",
             span_line(suspect.later_line), span_line(token.span));
    if (!balance->open.count)
        fail(balance->context, token.span,
             "unbalanced parenthesis: this `)` closes nothing\nRemove it, or add the missing `(`.");
    balance->previous = token.span;
    balance->just_closed = balance->open.items[--balance->open.count].parenthesis;
}

void balance_end(const Balance *balance) {
    if (!balance->open.count)
        return;
    const Suspect suspect = balance->left_open;
    if (suspect.parenthesis.source)
        fail(balance->context, suspect.parenthesis,
             "unbalanced parenthesis: this `(` is probably the one left unclosed\n"
             "Line %zu is indented as if it had been closed: a `)` is missing by the end of line %zu.",
             span_line(suspect.later_line), span_line(suspect.line_before));
    fail(balance->context, balance->open.items[balance->open.count - 1].parenthesis.span,
         "unbalanced parenthesis: this `(` is never closed\n"
         "The file ends after line %zu with %zu `)` missing.",
         span_line(balance->previous), balance->open.count);
}
