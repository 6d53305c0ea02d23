// Makes forms of what the scanner and the grammar recognise.
#include "reader/reading.h"

#include "runtime/number.h"
#include "support/source.h"
#include "support/text.h"

#include <string.h>

enum { TAB_WIDTH = 8 };

static const char *matched_text(const Reading *reading) {
    return reading->token.span.source->text + reading->token.span.offset;
}

void reading_advance(Reading *reading, size_t length) {
    reading->token.span.offset += reading->token.span.length;
    reading->token.span.length = (uint32_t)length;
    reading->token.column = reading->next_column;
    const char *const text = matched_text(reading);
    for (size_t k = 0; k < length; k++)
        if (text[k] == '\n') {
            reading->next_column = 0;
            reading->line_has_token = false;
        } else if (text[k] == '\t')
            reading->next_column += TAB_WIDTH - reading->next_column % TAB_WIDTH;
        else
            reading->next_column += (text[k] & 0xC0) != 0x80;
}

Token reading_token(Reading *reading) {
    if (!reading->line_has_token)
        reading->token.indentation = reading->token.column;
    reading->line_has_token = true;
    return reading->token;
}

static Form *new_form(Reading *reading, Form contents) {
    Form *const form = NEW(reading->context, Form);
    *form = contents;
    return form;
}

static Form *token_form(Reading *reading, Form contents) {
    balance_atom(&reading->balance, reading_token(reading));
    contents.span = reading->token.span;
    return new_form(reading, contents);
}

static bool starts_as_number(const char *text) {
    text += *text == '+' || *text == '-';
    text += *text == '.';
    return *text >= '0' && *text <= '9';
}

static const char *number_advice(Context *context, const char *text) {
    const size_t comma = strcspn(text, ",");
    if (strcmp(text, "1+") == 0 || strcmp(text, "1-") == 0)
        return format_string(context, "Write (%c x 1).", text[1]);
    if (text[comma] && starts_as_number(text + comma + 1))
        return format_string(context,
                             "Write decimals with a point, as in %.*s.%.20s, and thousands unbroken.",
                             (int)(comma < 20 ? comma : 20), text, text + comma + 1);
    if (text[comma])
        return "Write spaces between the items of a list, without commas.";
    return "Write a finite number such as 3, -.5, 1e-3, 1/64, 4k7 or 47nF. "
           "The prefixes are p n u m k M meg G,\n"
           "and the units F H ohm Hz s V A. A name cannot start with a digit.";
}

Form *reading_atom(Reading *reading) {
    const char *const text =
        plain_spelling(reading->context, matched_text(reading), reading->token.span.length);
    if (!starts_as_number(text))
        return token_form(reading, (Form){.kind = FORM_SYMBOL, .symbol = intern(reading->symbols, text)});
    Form *const form = token_form(reading, (Form){.kind = FORM_NUMBER});
    if (!parse_number(text, &form->number))
        fail(reading->context, form->span, "`%s` is not a number\n%s", form_spelling(reading->context, form),
             number_advice(reading->context, text));
    return form;
}

// Either quotation mark may be a curly one, of three bytes.
Form *reading_string(Reading *reading) {
    const char *from = matched_text(reading);
    const char *end = from + reading->token.span.length;
    from += *from == '"' ? 1 : 3;
    end -= end[-1] == '"' ? 1 : 3;
    char *const string = allocate(reading->context, (size_t)(end - from) + 1, 1);
    for (char *out = string; from < end; from++) {
        from += *from == '\\';
        *out++ = *from;
    }
    return token_form(reading, (Form){.kind = FORM_STRING, .string = string});
}

Form *reading_mark(Reading *reading, const char *name) {
    return token_form(reading, (Form){.kind = FORM_SYMBOL, .symbol = intern(reading->symbols, name)});
}

void reading_stray_character(const Reading *reading) {
    const unsigned char *const c = (const unsigned char *)matched_text(reading);
    const Span span = reading->token.span;
    if (*c < ' ' || *c == 0x7F)
        fail(reading->context, span, "unexpected control character (code %d)\nIs this a patch file?", *c);
    if (*c == '#')
        fail(reading->context, span,
             "unexpected `#`\nComments are written `; ...` or `#| ... |#`, functions #'name.");
    fail(reading->context, span, "unexpected character `%.*s`\nLists are written in round parentheses.",
         (int)span.length, c);
}

Form *reading_list(Reading *reading, Span open, size_t first, Span close) {
    const size_t count = reading->pending.count - first;
    const Forms list = {NEW_ARRAY(reading->context, Form *, count), count};
    for (size_t k = 0; k < count; k++)
        list.items[k] = reading->pending.items[first + k];
    reading->pending.count = first;
    open.length = close.offset + close.length - open.offset;
    return new_form(reading, (Form){.kind = FORM_LIST, .span = open, .list = list});
}

Form *reading_marked(Reading *reading, Form *mark, Form *form) {
    LIST_PUSH(reading->context, reading->pending, mark);
    LIST_PUSH(reading->context, reading->pending, form);
    return reading_list(reading, mark->span, reading->pending.count - 2, form->span);
}

Forms read_forms(SymbolTable *symbols, const Source *source) {
    Context *const context = symbols->context;
    Reading reading = {
        .context = context, .symbols = symbols, .token.span.source = source, .balance.context = context};
    scan_and_parse(&reading, source);
    return (Forms){reading.pending.items, reading.pending.count};
}
