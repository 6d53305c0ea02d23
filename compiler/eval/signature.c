// Parameter lists, and how the arguments of a call are dealt out to them.
#include "eval/scope.h"
#include "reader/reader.h"
#include "support/suggestion.h"

#include <string.h>

typedef enum Section { SECTION_REQUIRED, SECTION_OPTIONAL, SECTION_REST, SECTION_KEYS } Section;

static Parameter read_parameter(Interpreter *interpreter, Form *form, Section section) {
    if (form->kind != FORM_LIST)
        return (Parameter){form, expect_name(interpreter, form)->name, NULL, NULL};
    const Forms parts = form->list;
    if (section == SECTION_REQUIRED || parts.count < 1 || parts.count > 3)
        fail_at(interpreter, form->span, "a parameter is a name, or (name default) after &optional or &key");
    return (Parameter){parts.items[0], expect_name(interpreter, parts.items[0])->name,
                       parts.count > 1 ? parts.items[1] : NULL, parts.count > 2 ? parts.items[2] : NULL};
}

static Section next_section(Interpreter *interpreter, const Form *marker, Section section) {
    const Section next = form_is(marker, "&optional") ? SECTION_OPTIONAL
                         : form_is(marker, "&rest")   ? SECTION_REST
                         : form_is(marker, "&key")    ? SECTION_KEYS
                                                      : SECTION_REQUIRED;
    if (next <= section)
        fail_at(interpreter, marker->span,
                "`%s` cannot stand here\n"
                "Write (required... &optional names... &rest name &key names...), in this order.",
                marker->symbol->name);
    return next;
}

static void refuse_repeats(Interpreter *interpreter, const Signature *signature) {
    Map seen = {0};
    for (size_t k = 0; k < signature->parameters.count; k++) {
        const Parameter *const parameter = &signature->parameters.items[k];
        if (map_get(&seen, parameter->name))
            fail_at(interpreter, parameter->pattern->span, "two parameters are called `%s`", parameter->name);
        map_put(interpreter->context, &seen, parameter->name, parameter->pattern);
    }
}

static Signature *read_signature(Interpreter *interpreter, Forms forms) {
    Signature *const signature = NEW(interpreter->context, Signature);
    Section section = SECTION_REQUIRED;
    for (size_t k = 0; k < forms.count; k++) {
        Form *const form = forms.items[k];
        if (form->kind == FORM_SYMBOL && form->symbol->name[0] == '&') {
            section = next_section(interpreter, form, section);
        } else if (section == SECTION_REST) {
            if (signature->rest)
                fail_at(interpreter, form->span, "only one name may follow &rest");
            signature->rest = form;
        } else {
            LIST_PUSH(interpreter->context, signature->parameters,
                      read_parameter(interpreter, form, section));
            signature->required += section == SECTION_REQUIRED;
            signature->positional += section != SECTION_KEYS;
        }
    }
    signature->has_keys = section == SECTION_KEYS;
    refuse_repeats(interpreter, signature);
    return signature;
}

static Form *read_primitive_parameters(Interpreter *interpreter, const Primitive *primitive) {
    Source *const source = NEW(interpreter->context, Source);
    const char *const text = format_string(interpreter->context, "(%s)", primitive->parameters);
    *source = (Source){primitive->name, text, strlen(text), true};
    return read_forms(&interpreter->symbols, source).items[0];
}

Signature *signature_of(Interpreter *interpreter, Function *function) {
    if (!function->parameters)
        function->parameters = read_primitive_parameters(interpreter, function->primitive);
    Form *const form = function->parameters;
    if (!form->cache)
        form->cache = read_signature(interpreter, form->kind == FORM_LIST ? form->list : (Forms){0});
    return form->cache;
}

static void add_parameter_usage(Text *text, const Signature *signature, size_t index) {
    const Parameter *const parameter = &signature->parameters.items[index];
    const char *const fallback =
        parameter->fallback ? form_spelling(text->context, parameter->fallback) : NULL;
    if (index < signature->required)
        text_printf(text, " %s", parameter->name);
    else if (index < signature->positional)
        text_printf(text, " [%s%s%s]", parameter->name, fallback ? "=" : "", fallback ? fallback : "");
    else
        text_printf(text, " :%s%s%s", parameter->name, fallback ? " " : "", fallback ? fallback : "");
}

const char *function_usage(Interpreter *interpreter, Function *function) {
    Text text = {.context = interpreter->context};
    text_printf(&text, "(%s", function->name);
    if (function->primitive && function->primitive->special) {
        text_printf(&text, " %s)", function->primitive->parameters);
        return text_string(&text);
    }
    const Signature *const signature = signature_of(interpreter, function);
    for (size_t k = 0; k < signature->parameters.count; k++)
        add_parameter_usage(&text, signature, k);
    if (signature->rest)
        text_printf(&text, " %s...", form_spelling(interpreter->context, signature->rest));
    text_add(&text, ")");
    return text_string(&text);
}

static _Noreturn void fail_match(const Call *call, Span span, const char *what, const char *advice) {
    fail_at(call->interpreter, span, "%s %s%s\nIt is called as %s.", call->function->name, what, advice,
            function_usage(call->interpreter, call->function));
}

static bool is_keyword_value(Value value) {
    return value.kind == VALUE_SYMBOL && is_keyword(value.symbol);
}

// SIZE_MAX if `value` is not one of the keys.
static size_t key_index(const Signature *signature, Value value) {
    for (size_t k = signature->positional; is_keyword_value(value) && k < signature->parameters.count; k++)
        if (strcmp(signature->parameters.items[k].name, value.symbol->name + 1) == 0)
            return k;
    return SIZE_MAX;
}

static _Noreturn void fail_key(const Call *call, const Signature *signature, Argument key) {
    Context *const context = call->context;
    if (!is_keyword_value(key.value))
        fail_match(call, key.span,
                   signature->has_keys ? "expects a keyword here, not " : "has too many arguments",
                   signature->has_keys ? describe_value(context, key.value) : "");
    Nearest nearest = {.wrong = key.value.symbol->name};
    for (size_t k = 0; k < signature->positional; k++)
        if (strcmp(signature->parameters.items[k].name, nearest.wrong + 1) == 0)
            fail_match(call, key.span, format_string(context, "has no key `%.200s`", nearest.wrong),
                       "\nGive that value in its place, without the keyword.");
    for (size_t k = signature->positional; k < signature->parameters.count; k++)
        nearest_offer(&nearest, format_string(context, ":%s", signature->parameters.items[k].name));
    fail_match(call, key.span, format_string(context, "has no key `%.200s`", nearest.wrong),
               suggestion_advice(context, &nearest));
}

static void give(Argument *slot, Argument given) {
    slot->value = given.value;
    slot->span = given.span;
    slot->is_given = true;
}

// A key that is typed twice is a slip. One that is repeated in the list of an `apply` is being overridden.
static bool is_written_out(Argument key) {
    return key.span.source && key.span.source->text[key.span.offset] == ':';
}

static void match_keys(Call *call, const Signature *signature, Arguments given) {
    spend(call->interpreter, given.count * signature->parameters.count / 8);
    for (size_t k = 0; k < given.count; k += 2) {
        const Argument key = given.items[k];
        const size_t index = key_index(signature, key.value);
        if (index == SIZE_MAX)
            fail_key(call, signature, key);
        if (k + 1 == given.count)
            fail_match(call, key.span, "lacks a value for ", key.value.symbol->name);
        if (!call->named.items[index].is_given)
            give(&call->named.items[index], given.items[k + 1]);
        else if (is_written_out(key))
            fail_match(call, key.span, "is given two values for ", key.value.symbol->name);
    }
}

// Keys may follow although optional arguments are left out. No block takes a keyword as a value.
static bool starts_keys(const Call *call, const Signature *signature, size_t position, Value value) {
    if (call->function->name[0] == '.' && call->function->family)
        return is_keyword_value(value);
    return position >= signature->required && key_index(signature, value) != SIZE_MAX;
}

void match_arguments(Call *call, const Signature *signature, Arguments given) {
    const size_t base = call->interpreter->stack.count;
    for (size_t k = 0; k < signature->parameters.count; k++)
        push_argument(call->interpreter,
                      (Argument){NIL, call->span, .name = signature->parameters.items[k].name});
    call->named = arguments_since(call->interpreter, base);
    size_t taken = 0;
    for (; taken < signature->positional && taken < given.count; taken++) {
        if (starts_keys(call, signature, taken, given.items[taken].value))
            break;
        give(&call->named.items[taken], given.items[taken]);
    }
    if (taken < given.count)
        call->rest = (Arguments){given.items + taken, given.count - taken};
    if (signature->has_keys || !signature->rest)
        match_keys(call, signature, call->rest);
    if (taken < signature->required)
        fail_match(call, call->span,
                   format_string(call->context, "lacks its argument `%s`", call->named.items[taken].name),
                   "");
}
