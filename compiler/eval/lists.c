// Lists, and asking what a value is. Those that need no speed are in the library.
#include "eval/interpreter.h"

#include <string.h>

enum { ANY_LIST = -1, ANY_SIGNAL = -2 };

static Value list_argument(Call *call, size_t position) {
    const Argument list = call->named.items[position];
    if (!is_list(list.value))
        fail_type(call, list, "a list");
    return list.value;
}

static Value first_of(Value list) {
    return list.kind == VALUE_CONS ? list.cons->first : NIL;
}

static Value build_list(Call *call) {
    return make_list(call->interpreter, call->rest);
}

static Value build_cons(Call *call) {
    return cons(call->interpreter, call->named.items[0].value, call->named.items[1].value);
}

static Value build_item(Call *call) {
    return first_of(list_tail(list_argument(call, 0), (size_t)call->variant));
}

static Value build_rest(Call *call) {
    return list_tail(list_argument(call, 0), (size_t)call->variant);
}

static Value build_nthcdr(Call *call) {
    return list_tail(list_argument(call, 1), as_whole(call, call->named.items[0], 0, SIZE_MAX));
}

static Value build_nth(Call *call) {
    return first_of(build_nthcdr(call));
}

static Value build_length(Call *call) {
    const Value value = call->named.items[0].value;
    if (value.kind != VALUE_STRING)
        return number_value((double)list_length(list_argument(call, 0)));
    size_t characters = 0;
    for (const char *byte = value.string; *byte; byte++)
        characters += (*byte & 0xC0) != 0x80;
    spend(call->interpreter, characters / 8);
    return number_value((double)characters);
}

static Value build_append(Call *call) {
    if (!call->rest.count)
        return NIL;
    const Argument last = call->rest.items[call->rest.count - 1];
    if (!is_list(last.value))
        fail_type(call, last, "a list");
    const size_t base = call->interpreter->stack.count;
    for (size_t k = 0; k + 1 < call->rest.count; k++)
        as_list(call, call->rest.items[k]); // pushes the items
    return pop_list(call->interpreter, base, last.value);
}

static Value build_reverse(Call *call) {
    Value reversed = NIL;
    for (Value list = list_argument(call, 0); list.kind == VALUE_CONS; list = list.cons->rest)
        reversed = cons(call->interpreter, list.cons->first, reversed);
    return reversed;
}

// Calls `function` with the first item of each list, and moves the lists on. False if one has run out.
static bool map_one(Call *call, Function *function, Arguments lists, Value *result) {
    Interpreter *const interpreter = call->interpreter;
    for (size_t k = 0; k < lists.count; k++)
        if (lists.items[k].value.kind != VALUE_CONS)
            return false;
    const size_t base = interpreter->stack.count;
    spend(interpreter, lists.count);
    for (size_t k = 0; k < lists.count; k++) {
        const Cons *const cell = lists.items[k].value.cons;
        lists.items[k].value = cell->rest;
        push_argument(interpreter, (Argument){cell->first, .span = lists.items[k].span});
    }
    *result = apply_function(interpreter, function, arguments_since(interpreter, base), call->written_at);
    interpreter->stack.count = base;
    return true;
}

static Value build_mapcar(Call *call) {
    Function *const function = as_function(call, call->named.items[0]);
    if (!call->rest.count)
        fail_at(call->interpreter, call->written_at, "mapcar lacks a list\nWrite (mapcar function list...).");
    for (size_t k = 0; k < call->rest.count; k++)
        if (!is_list(call->rest.items[k].value))
            fail_type(call, call->rest.items[k], "a list");
    const size_t base = call->interpreter->stack.count;
    for (Value result; map_one(call, function, call->rest, &result);)
        push_argument(call->interpreter, (Argument){.value = result});
    return pop_list(call->interpreter, base, NIL);
}

static Value keyed(Call *call, Value item) {
    return has_argument(call, "key") ? call_function(call, as_function(call, argument(call, "key")), &item, 1)
                                     : item;
}

static Value build_reduce(Call *call) {
    Function *const function = as_function(call, argument(call, "function"));
    const Arguments items = as_list(call, argument(call, "list"));
    const Argument initial = argument(call, "initial-value");
    const bool is_from_end = !is_false(argument(call, "from-end").value);
    if (!items.count && !initial.is_given)
        return call_function(call, function, NULL, 0);
    Value total = initial.value;
    for (size_t k = 0; k < items.count; k++) {
        const Value item = keyed(call, items.items[is_from_end ? items.count - 1 - k : k].value);
        const Value pair[] = {is_from_end ? item : total, is_from_end ? total : item};
        total = k == 0 && !initial.is_given ? item : call_function(call, function, pair, 2);
    }
    return total;
}

static bool is_equal(Interpreter *interpreter, Value a, Value b) {
    check_stack(interpreter);
    for (; a.kind == VALUE_CONS && b.kind == VALUE_CONS; a = a.cons->rest, b = b.cons->rest) {
        spend(interpreter, 1);
        if (!is_equal(interpreter, a.cons->first, b.cons->first))
            return false;
    }
    if (a.kind == VALUE_STRING)
        spend(interpreter, strlen(a.string) / 64);
    return is_same(a, b);
}

static Value build_equal(Call *call) {
    return number_value(is_equal(call->interpreter, call->named.items[0].value, call->named.items[1].value));
}

static Value build_eq(Call *call) {
    const Value a = call->named.items[0].value;
    return a.kind == VALUE_CONS ? number_value(is_same(a, call->named.items[1].value)) : build_equal(call);
}

static Value build_is_kind(Call *call) {
    const Value value = call->named.items[0].value;
    if (call->variant == ANY_LIST)
        return number_value(is_list(value));
    return number_value(call->variant == ANY_SIGNAL ? signal_of(value) != NULL
                                                    : (int)value.kind == call->variant);
}

static const Primitive primitives[] = {
    {"list", "&rest items", "A list of its arguments.", .build = build_list},
    {"cons", "item list", "The list with `item` in front.", .build = build_cons},
    {"first", "list", "Item 0, or nil. `second` to `fifth` go on from it; `car` and `cadr` work too.",
     .build = build_item},
    {"second", "list", NULL, .build = build_item, .variant = 1},
    {"third", "list", NULL, .build = build_item, .variant = 2},
    {"fourth", "list", NULL, .build = build_item, .variant = 3},
    {"fifth", "list", NULL, .build = build_item, .variant = 4},
    {"car", "list", NULL, .build = build_item},
    {"cadr", "list", NULL, .build = build_item, .variant = 1},
    {"rest", "list", "All but the first item; `cdr` and `cddr` work too.", .build = build_rest, .variant = 1},
    {"cdr", "list", NULL, .build = build_rest, .variant = 1},
    {"cddr", "list", NULL, .build = build_rest, .variant = 2},
    {"nth", "index list", "The item at `index`, counted from 0, or nil past the end.", .build = build_nth},
    {"nthcdr", "count list", "All but the first `count` items.", .build = build_nthcdr},
    {"length", "list", "The number of items, or of a string's characters.", .build = build_length},
    {"append", "&rest lists", "The lists joined into one.", .build = build_append},
    {"reverse", "list", "The list backwards; `nreverse` is the same.", .build = build_reverse},
    {"nreverse", "list", NULL, .build = build_reverse},
    {"mapcar", "function &rest lists",
     "The results of calling `function` on the first items, the second items, and so on.",
     .build = build_mapcar},
    {"reduce", "function list &key initial-value from-end key",
     "Combines the items, two at a time, from the left.", .build = build_reduce},
    {"equal", "a b", "1 if the values are the same, lists item by item, else 0.", .build = build_equal},
    {"eq", "a b", "1 for the same symbol, number, string or object, else 0; `eql` is the same.",
     .build = build_eq},
    {"eql", "a b", NULL, .build = build_eq},
    {"null", "x", "1 for nil, else 0. Unlike `not`, it never builds a signal, and 0 is not null.",
     .build = build_is_kind, .variant = VALUE_NIL},
    {"numberp", "x",
     "1 for a number, else 0. Likewise `listp`, `consp`, `stringp`, `symbolp`, `functionp` and `signalp`.",
     .build = build_is_kind, .variant = VALUE_NUMBER},
    {"listp", "x", NULL, .build = build_is_kind, .variant = ANY_LIST},
    {"consp", "x", NULL, .build = build_is_kind, .variant = VALUE_CONS},
    {"stringp", "x", NULL, .build = build_is_kind, .variant = VALUE_STRING},
    {"symbolp", "x", NULL, .build = build_is_kind, .variant = VALUE_SYMBOL},
    {"functionp", "x", NULL, .build = build_is_kind, .variant = VALUE_FUNCTION},
    {"signalp", "x", NULL, .build = build_is_kind, .variant = ANY_SIGNAL},
};

const Family list_family = {"Lists", primitives, COUNT_OF(primitives)};
