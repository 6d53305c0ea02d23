// Making, comparing and printing values.
#include "eval/value.h"

#include "eval/interpreter.h"
#include "ir/build.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST_PRINTED = 100, LONGEST_DESCRIPTION = 50 };

Value signal_value(Expr *signal) {
    return ir_is_constant(signal) ? number_value(signal->as.number)
                                  : (Value){.kind = VALUE_SIGNAL, .signal = signal};
}

Expr *signal_of(Value value) {
    if (value.kind == VALUE_BLOCK && value.block->outputs.count)
        return value.block->outputs.items[0];
    return value.kind == VALUE_SIGNAL ? value.signal : NULL;
}

bool is_false(Value value) {
    return is_nil(value) || (value.kind == VALUE_NUMBER && value.number == 0);
}

bool is_same(Value a, Value b) {
    if (a.kind != b.kind)
        return false;
    switch (a.kind) {
    case VALUE_NUMBER: return a.number == b.number;
    case VALUE_STRING: return strcmp(a.string, b.string) == 0;
    case VALUE_SYMBOL: return a.symbol == b.symbol;
    case VALUE_CONS: return a.cons == b.cons;
    case VALUE_FUNCTION: return a.function == b.function;
    case VALUE_SIGNAL: return a.signal == b.signal;
    case VALUE_BLOCK: return a.block == b.block;
    case VALUE_NODE: return node_resolve(a.node) == node_resolve(b.node);
    default: return true;
    }
}

// The jumps are those of Myers' random-access stack: two equal strides in a row are joined into one.
Value cons(Interpreter *interpreter, Value first, Value rest) {
    spend(interpreter, STEPS_PER_ALLOCATION);
    Cons *const cell = NEW(interpreter->context, Cons);
    *cell = (Cons){first, rest, cell, 1};
    if (rest.kind == VALUE_CONS) {
        Cons *const next = rest.cons;
        const Cons *const far = next->jump;
        cell->length = next->length + 1;
        cell->jump = next->length - far->length == far->length - far->jump->length ? far->jump : next;
    }
    return (Value){.kind = VALUE_CONS, .cons = cell};
}

size_t list_length(Value list) {
    return list.kind == VALUE_CONS ? list.cons->length : 0;
}

Value list_tail(Value list, size_t count) {
    if (count == 0)
        return list;
    if (count > list_length(list))
        return NIL;
    const size_t length = list.cons->length - (count - 1);
    const Cons *cell = list.cons;
    while (cell->length > length)
        cell = cell->jump->length >= length ? cell->jump : cell->rest.cons;
    return cell->rest;
}

// With the fewest digits that read back the same.
static void print_number(Text *text, double number) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        (void)snprintf(digits, sizeof digits, "%.*g", precision, number + 0.0);
        if (strtod(digits, NULL) == number)
            break;
    }
    text_add(text, digits);
}

typedef struct Printer {
    Text *text;
    bool is_quoted;
    size_t limit;
} Printer;

static void print(const Printer *printer, Value value, size_t depth);

static void print_list(const Printer *printer, Value list, size_t depth) {
    const char *separator = "(";
    for (; list.kind == VALUE_CONS; list = list.cons->rest, separator = " ") {
        text_add(printer->text, separator);
        if (printer->text->length >= printer->limit || depth > DEEPEST_PRINTED) {
            text_add(printer->text, "...)");
            return;
        }
        print(printer, list.cons->first, depth + 1);
    }
    if (!is_nil(list)) {
        text_add(printer->text, " . ");
        print(printer, list, depth + 1);
    }
    text_add(printer->text, ")");
}

static void print_string(const Printer *printer, const char *string) {
    const char *const mark = printer->is_quoted ? "\"" : "";
    size_t length = strnlen(string, printer->limit);
    while ((string[length] & 0xC0) == 0x80)
        length++;
    text_printf(printer->text, "%s%.*s%s%s", mark, (int)length, string, string[length] ? "..." : "", mark);
}

static void print(const Printer *printer, Value value, size_t depth) {
    Text *const text = printer->text;
    switch (value.kind) {
    case VALUE_NUMBER: print_number(text, value.number); break;
    case VALUE_STRING: print_string(printer, value.string); break;
    case VALUE_SYMBOL: text_add(text, value.symbol->name); break;
    case VALUE_CONS: print_list(printer, value, depth); break;
    case VALUE_FUNCTION: text_printf(text, "#'%s", value.function->name); break;
    case VALUE_SIGNAL: text_add(text, "<signal>"); break;
    case VALUE_BLOCK: text_printf(text, "<%s>", value.block->origin->kind); break;
    case VALUE_NODE: text_add(text, "<node>"); break;
    default: text_add(text, "nil"); break;
    }
}

void print_value(Text *text, Value value, bool is_quoted, size_t limit) {
    print(&(Printer){text, is_quoted, limit}, value, 0);
}

const char *describe_value(Context *context, Value value) {
    Text text = {.context = context};
    switch (value.kind) {
    case VALUE_SIGNAL: return "a signal";
    case VALUE_BLOCK: return origin_describe(context, value.block->origin);
    case VALUE_NODE: return node_describe(context, value.node);
    case VALUE_STRING: text_add(&text, "the string "); break;
    case VALUE_SYMBOL: text_add(&text, is_keyword(value.symbol) ? "the keyword " : "the symbol "); break;
    case VALUE_CONS: text_add(&text, "the list "); break;
    case VALUE_FUNCTION: text_add(&text, "the function "); break;
    default: break;
    }
    print_value(&text, value, true, LONGEST_DESCRIPTION);
    return text_string(&text);
}
