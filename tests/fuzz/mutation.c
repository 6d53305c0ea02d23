// New forms are copies of others, awkward values, or calls of any known function with its own keys.
#include "fuzz/mutation.h"

#include "blocks/families.h"
#include "reader/reader.h"

#include <stdlib.h>
#include <string.h>

typedef struct Mutation {
    Context context;
    unsigned seed;
    Source source;
    Interpreter *interpreter;
    LIST(Form *) forms;
    Text result;
} Mutation;

static void gather_forms(Mutation *mutation, Forms forms) {
    FOR_EACH (Form, form, forms) {
        LIST_PUSH(&mutation->context, mutation->forms, form);
        if (form->kind == FORM_LIST)
            gather_forms(mutation, form->list);
    }
}

static size_t any_below(Mutation *mutation, size_t bound) {
    return (size_t)rand_r(&mutation->seed) % bound;
}

static bool by_chance(Mutation *mutation, size_t one_in) {
    return any_below(mutation, one_in) == 0;
}

static Span any_span(Mutation *mutation) {
    return mutation->forms.items[any_below(mutation, mutation->forms.count)]->span;
}

static void add_span(Mutation *mutation, Span span) {
    text_append(&mutation->result, mutation->source.text + span.offset, span.length);
}

static void add_value(Mutation *mutation) {
    static const char *const values[] = {"0",
                                         "1",
                                         "2",
                                         "3",
                                         "-1",
                                         "0.5",
                                         "1e-300",
                                         "1e308",
                                         "-1e308",
                                         "1e18",
                                         "4294967296",
                                         "1000",
                                         "nil",
                                         "t",
                                         "\"\"",
                                         "\"~a%s{}\"",
                                         "'x",
                                         ":x",
                                         "'(1)",
                                         "'(1 . 2)",
                                         "'(0 0)",
                                         "'((1 2) (3 4))",
                                         "'((0 1 3))",
                                         "'(nil)",
                                         "#'+",
                                         "(.ad)",
                                         "(srate)",
                                         "(.var 1 :name \"v\")",
                                         "(.R 1)",
                                         "(.C 1u)",
                                         "(.thru)",
                                         "gnd",
                                         "(lambda (&rest x) x)",
                                         "'allpass",
                                         "(lambda (x) (* x x))",
                                         "(list (.ad) 1)",
                                         "(/ (srate) 0.1)",
                                         "\"modes.csv\""};
    if (by_chance(mutation, 3))
        add_span(mutation, any_span(mutation));
    else
        text_add(&mutation->result, values[any_below(mutation, COUNT_OF(values))]);
}

static Function *any_function(Mutation *mutation) {
    if (!mutation->interpreter)
        mutation->interpreter = interpreter_with_blocks(&mutation->context, 0);
    return mutation->interpreter->documented
        .items[any_below(mutation, mutation->interpreter->documented.count)];
}

// `inner` becomes an argument, if it is not empty.
static void add_call(Mutation *mutation, Span inner) {
    Function *const function = any_function(mutation);
    const bool is_special = function->primitive && function->primitive->special;
    const Signature *const signature =
        is_special ? &(Signature){0} : signature_of(mutation->interpreter, function);
    const size_t extra = is_special || signature->rest ? 3 : signature->positional - signature->required;
    text_printf(&mutation->result, "(%s ", function->name);
    add_span(mutation, inner);
    for (size_t k = signature->required + any_below(mutation, extra + 1); k > (inner.length > 0); k--) {
        text_add(&mutation->result, " ");
        add_value(mutation);
    }
    for (size_t k = signature->positional; k < signature->parameters.count; k++)
        if (by_chance(mutation, 3)) {
            text_printf(&mutation->result, " :%s ", signature->parameters.items[k].name);
            add_value(mutation);
        }
    text_add(&mutation->result, ")");
}

static void add_replacement(Mutation *mutation, Span old) {
    switch (any_below(mutation, 8)) {
    case 0: break;
    case 1: add_call(mutation, old); break;
    case 2: add_call(mutation, (Span){0}); break;
    case 3:
    case 4:
        add_span(mutation, old);
        text_add(&mutation->result, " ");
        add_replacement(mutation, any_span(mutation));
        break;
    default: add_value(mutation); break;
    }
}

static void mutate(void *data) {
    Mutation *const mutation = data;
    mutation->source =
        *source_decode(&mutation->context, "", mutation->source.text, mutation->source.size, (Span){0});
    gather_forms(mutation, read_forms(&(SymbolTable){.context = &mutation->context}, &mutation->source));
    if (!mutation->forms.count)
        return;
    const Span old = any_span(mutation);
    text_append(&mutation->result, mutation->source.text, old.offset);
    add_replacement(mutation, old);
    text_add(&mutation->result, mutation->source.text + old.offset + old.length);
}

size_t mutate_forms(char *text, size_t size, size_t capacity, unsigned seed) {
    Mutation mutation = {.seed = seed, .source = {.text = text, .size = size}};
    mutation.result.context = &mutation.context;
    const bool fits = context_try(&mutation.context, mutate, &mutation) && mutation.result.length <= capacity;
    if (fits)
        memcpy(text, text_string(&mutation.result), mutation.result.length);
    context_free(&mutation.context);
    return fits ? mutation.result.length : 0;
}
