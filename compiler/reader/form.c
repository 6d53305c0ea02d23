// Symbols, and questions about forms.
#include "reader/form.h"

#include "runtime/letter_case.h"
#include "support/text.h"

#include <string.h>

enum { LONGEST_SPELLING = 60 };

static const char *lower_case(Context *context, const char *name) {
    const size_t size = strlen(name) + 1;
    char *const lower = memcpy(allocate(context, size, 1), name, size);
    make_lower_case(lower);
    return lower;
}

Symbol *intern(SymbolTable *symbols, const char *name) {
    Symbol *symbol = map_get(&symbols->by_name, name);
    if (symbol)
        return symbol;
    const char *const lower = lower_case(symbols->context, name);
    symbol = map_get(&symbols->by_name, lower);
    if (!symbol) {
        symbol = NEW(symbols->context, Symbol);
        symbol->name = lower;
        map_put(symbols->context, &symbols->by_name, lower, symbol);
        LIST_PUSH(symbols->context, symbols->all, symbol);
    }
    return symbol;
}

bool is_keyword(const Symbol *symbol) {
    return symbol->name[0] == ':';
}

bool form_is(const Form *form, const char *symbol_name) {
    return form->kind == FORM_SYMBOL && strcmp(form->symbol->name, symbol_name) == 0;
}

bool form_starts_with(const Form *form, const char *symbol_name) {
    return form->kind == FORM_LIST && form->list.count && form_is(form->list.items[0], symbol_name);
}

const char *form_spelling(Context *context, const Form *form) {
    const char *const text = form->span.source->text + form->span.offset;
    size_t length = 0;
    while (length < form->span.length && text[length] != '\n' &&
           (length < LONGEST_SPELLING || (text[length] & 0xC0) == 0x80))
        length++;
    return format_string(context, "%.*s%s", (int)length, text, length < form->span.length ? "..." : "");
}

Forms forms_after(Forms forms, size_t count) {
    return count < forms.count ? (Forms){forms.items + count, forms.count - count} : (Forms){NULL, 0};
}
