// Text: `format`, and the messages that a patch gives of itself.
#include "eval/interpreter.h"

#include <ctype.h>
#include <string.h>

enum {
    LONGEST_TEXT = 1024 * 1024,
    WIDEST_FIELD = 200,
    STEPS_PER_DIRECTIVE = 16,
    STEPS_PER_BYTE = 4,
    STEPS_PER_NOTE = 200
};

typedef struct Formatter {
    Call *call;
    Argument control;
    Text text;
} Formatter;

typedef struct Directive {
    int width, digits; // -1 where left out
    char padding, letter;
} Directive;

static int read_field(const char **next) {
    int value = -1;
    for (; isdigit((unsigned char)**next); ++*next)
        if (value < WIDEST_FIELD)
            value = 10 * (value < 0 ? 0 : value) + (**next - '0');
    return value;
}

static Directive read_directive(const char **next) {
    Directive directive = {read_field(next), -1, ' ', '\0'};
    if (**next == ',') {
        ++*next;
        directive.digits = read_field(next);
    }
    if (**next == '\'' && isprint((unsigned char)(*next)[1])) {
        directive.padding = (*next)[1];
        *next += 2;
    }
    if (**next)
        directive.letter = (char)tolower((unsigned char)*(*next)++);
    return directive;
}

static Argument take_value(Formatter *formatter, Arguments *values) {
    if (!values->count)
        fail_argument(formatter->call, formatter->control, "has more directives than there are values");
    values->count--;
    return *values->items++;
}

static void add_value(Formatter *formatter, Directive directive, Value value) {
    Text field = {.context = formatter->call->context};
    const bool is_number = value.kind == VALUE_NUMBER;
    if (is_number && directive.digits >= 0 && strchr("feg", directive.letter))
        text_printf(&field,
                    directive.letter == 'f'   ? "%.*f"
                    : directive.letter == 'e' ? "%.*e"
                                              : "%.*g",
                    directive.digits, value.number);
    else
        print_value(&field, value, directive.letter == 's', LONGEST_TEXT);
    spend(formatter->call->interpreter, STEPS_PER_BYTE * field.length);
    const bool is_flush_left = strchr("as", directive.letter);
    text_add(&formatter->text, is_flush_left ? text_string(&field) : "");
    for (int column = (int)field.length; column < directive.width; column++)
        text_append(&formatter->text, &directive.padding, 1);
    text_add(&formatter->text, is_flush_left ? "" : text_string(&field));
}

static void run_control(Formatter *formatter, const char *next, Arguments *values);

// Returns the text after the closing `~}`.
static const char *add_each(Formatter *formatter, const char *body, Argument list) {
    const char *end = body;
    for (size_t depth = 1; depth; end++) {
        if (!*end)
            fail_argument(formatter->call, formatter->control, "has a `~{` without its `~}`");
        if (*end == '~' && end[1]) {
            end++;
            depth += (size_t)(*end == '{') - (*end == '}');
        }
    }
    check_stack(formatter->call->interpreter);
    spend(formatter->call->interpreter, (size_t)(end - body));
    for (Arguments items = as_list(formatter->call, list); items.count;)
        run_control(formatter, body, &items);
    return end;
}

static void run_control(Formatter *formatter, const char *next, Arguments *values) {
    for (;;) {
        const size_t plain = strcspn(next, "~");
        text_append(&formatter->text, next, plain);
        spend(formatter->call->interpreter, STEPS_PER_DIRECTIVE + plain / 16);
        if (formatter->text.length > LONGEST_TEXT)
            fail_argument(formatter->call, formatter->control, "makes a text longer than the limit of 1 MB");
        if (!next[plain])
            return;
        next += plain + 1;
        const Directive directive = read_directive(&next);
        const char letter = directive.letter;
        if (letter == '}' || (letter == '^' && !values->count))
            return;
        if (letter == '{')
            next = add_each(formatter, next, take_value(formatter, values));
        else if (letter && strchr("asdfeg", letter))
            add_value(formatter, directive, take_value(formatter, values).value);
        else if (letter && strchr("%&~", letter))
            text_add(&formatter->text, letter == '~' ? "~" : "\n");
        else if (letter != '^')
            fail_argument(
                formatter->call, formatter->control,
                "has an unknown directive\nThere are ~a ~s ~d ~2,'0d ~f ~,2f ~e ~g ~%% ~~ and ~{ ~^ ~}.");
    }
}

static const char *formatted(Call *call) {
    Formatter formatter = {call, argument(call, "control"), {.context = call->context}};
    Arguments values = call->rest;
    run_control(&formatter, as_text(call, formatter.control), &values);
    return text_string(&formatter.text);
}

// Standard output may be carrying samples, so what a patch prints goes with the compiler's messages.
static void show(Call *call, const char *text) {
    spend(call->interpreter, STEPS_PER_NOTE);
    text += strspn(text, "\n");
    size_t length = strlen(text);
    while (length && text[length - 1] == '\n')
        length--;
    note(call->context, call->span, "%.*s", (int)length, text);
}

static Value build_format(Call *call) {
    const Argument destination = argument(call, "destination");
    if (destination.value.kind == VALUE_STRING)
        fail_argument(call, destination, "must be nil or t\nWrite (format nil \"...\" values...).");
    const char *const text = formatted(call);
    if (is_false(destination.value))
        return string_value(text);
    show(call, text);
    return NIL;
}

static Value build_print(Call *call) {
    Text text = {.context = call->context};
    print_value(&text, call->named.items[0].value, true, LONGEST_TEXT);
    spend(call->interpreter, text.length);
    show(call, text_string(&text));
    return call->named.items[0].value;
}

static Value build_error(Call *call) {
    fail(call->context, call->span, "%s", formatted(call));
}

static Value build_warn(Call *call) {
    spend(call->interpreter, STEPS_PER_NOTE);
    warn(call->context, call->span, "%s", formatted(call));
    return NIL;
}

static const Primitive primitives[] = {
    {"format", "destination control &rest values",
     "With `destination` nil, a string; with `t`, a note among the compiler's messages. "
     "`control` takes `~a`, `~s`, `~d`, `~2,'0d`, `~f`, `~,2f`, `~e`, `~g`, `~%`, `~~` and `~{ ~^ ~}`.",
     .build = build_format},
    {"print", "x", "Shows `x` as a note while compiling, and gives it back.", .build = build_print},
    {"error", "control &rest values", "Stops compiling, with a message made as by `format`.",
     .build = build_error},
    {"warn", "control &rest values", "Gives a warning, made as by `format`.", .build = build_warn},
};

const Family text_family = {"Text and messages", primitives, COUNT_OF(primitives)};
