// Forms as data: quotes, and templates with values put in.
#include "eval/interpreter.h"
#include "reader/reader.h"

static Value list_of_forms(Interpreter *interpreter, Forms forms, Scope *scope, bool is_template);

static Value symbol_as_data(Interpreter *interpreter, const Form *form) {
    if (form_is(form, "nil") || form_is(form, "t"))
        return form_is(form, "t") ? number_value(1) : NIL;
    Symbol *symbol = form->symbol;
    if (form_is(form, QUOTE_MARK) || form_is(form, FUNCTION_MARK))
        symbol = intern(&interpreter->symbols, form_is(form, QUOTE_MARK) ? "quote" : "function");
    return (Value){VALUE_SYMBOL, space_of(form) == SPACE_LIBRARY, .symbol = symbol};
}

static Value special_comma(Interpreter *interpreter, const Form *form, Scope *scope) {
    (void)scope;
    fail_at(interpreter, form->span,
            "a comma belongs only in a list that starts with a backquote\nWrite spaces between items.");
}

static Value as_data(Interpreter *interpreter, const Form *form, Scope *scope, bool is_template) {
    if (form->kind != FORM_LIST)
        return form->kind == FORM_SYMBOL ? symbol_as_data(interpreter, form)
                                         : evaluate_form(interpreter, form, NULL);
    check_stack(interpreter);
    if (is_template && form_starts_with(form, INSERT_MARK))
        return evaluate_form(interpreter, form->list.items[1], scope);
    if (form_starts_with(form, INSERT_MARK) || form_starts_with(form, SPLICE_MARK))
        return special_comma(interpreter, form, scope);
    return list_of_forms(interpreter, form->list, scope, is_template);
}

static Value list_of_forms(Interpreter *interpreter, Forms forms, Scope *scope, bool is_template) {
    const bool is_dotted = forms.count > 2 && form_is(forms.items[forms.count - 2], ".");
    const size_t base = interpreter->stack.count;
    for (size_t k = 0; k < forms.count - (is_dotted ? 2 : 0); k++) {
        const Form *const item = forms.items[k];
        if (is_template && form_starts_with(item, SPLICE_MARK))
            push_items(interpreter, evaluate_list(interpreter, item->list.items[1], scope), item->span);
        else
            push_argument(interpreter, (Argument){.value = as_data(interpreter, item, scope, is_template)});
    }
    const Value tail =
        is_dotted ? as_data(interpreter, forms.items[forms.count - 1], scope, is_template) : NIL;
    return pop_list(interpreter, base, tail);
}

Value quoted_value(Interpreter *interpreter, Form *form) {
    if (!form->cache) {
        Value *const value = NEW(interpreter->context, Value);
        *value = as_data(interpreter, form, NULL, false);
        form->cache = value;
    }
    return *(const Value *)form->cache;
}

static Value special_quote(Interpreter *interpreter, const Form *form, Scope *scope) {
    (void)scope;
    return quoted_value(interpreter, special_arguments(interpreter, form, 1, 1).items[0]);
}

static Value special_template(Interpreter *interpreter, const Form *form, Scope *scope) {
    return as_data(interpreter, form->list.items[1], scope, true);
}

static const Primitive primitives[] = {
    {"quote", "form", "The form as data, unevaluated; `'form` for short.", .special = special_quote},
    {QUOTE_MARK, "form", NULL, .special = special_quote},
    {TEMPLATE_MARK, "form", NULL, .special = special_template},
    {INSERT_MARK, "form", NULL, .special = special_comma},
    {SPLICE_MARK, "form", NULL, .special = special_comma},
};

const Family quotation_family = {"Lists", primitives, COUNT_OF(primitives)};
