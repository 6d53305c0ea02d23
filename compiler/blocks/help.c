// Writes the reference from the interpreter's own list of documented functions.
#include "blocks/help.h"

#include "blocks/families.h"
#include "eval/scope.h"
#include "support/large_stack.h"
#include "support/suggestion.h"

#include <string.h>

enum { TERMINAL_WIDTH = 80, PAGE_WIDTH = 110 };

typedef struct Manual {
    Text text;
    void (*write)(struct Manual *manual);
    const char *topic;
    Interpreter *interpreter;
} Manual;

typedef LIST(Function *) Functions;

// A line never starts with a word that Markdown would take for a list or a heading.
static void add_wrapped(Text *text, const char *words, const char *indent, size_t width) {
    size_t column = 0;
    for (words += strspn(words, " \n"); *words; words += strspn(words, " \n")) {
        const size_t length = strcspn(words, " \n");
        if (column && column + 1 + length > width && !strchr("-+*>#=", *words)) {
            text_add(text, "\n");
            column = 0;
        }
        text_add(text, column ? " " : indent);
        text_append(text, words, length);
        column += (column ? 1 : strlen(indent)) + length;
        words += length;
    }
    text_add(text, "\n");
}

static Functions family_members(const Interpreter *interpreter, const char *title) {
    Functions members = {0};
    FOR_EACH (Function, function, interpreter->documented)
        if (strcmp(function->family, title) == 0)
            LIST_PUSH(interpreter->context, members, function);
    return members;
}

static void for_each_family(Manual *manual, void (*write)(Manual *manual, Functions members)) {
    Map written = {0};
    FOR_EACH (Function, function, manual->interpreter->documented)
        if (!map_get(&written, function->family)) {
            map_put(manual->text.context, &written, function->family, function);
            write(manual, family_members(manual->interpreter, function->family));
        }
}

static void write_family_names(Manual *manual, Functions members) {
    Text names = {.context = manual->text.context};
    FOR_EACH (Function, function, members)
        text_printf(&names, "%s ", function->name);
    text_printf(&manual->text, "%s\n", members.items[0]->family);
    add_wrapped(&manual->text, text_string(&names), "  ", TERMINAL_WIDTH);
}

static void write_index(Manual *manual) {
    for_each_family(manual, write_family_names);
}

static Function *known_function(const Manual *manual, const char *name) {
    return find_function(manual->interpreter, intern(&manual->interpreter->symbols, name), SPACE_LIBRARY,
                         NULL);
}

// `cadr` has no entry of its own: it is told of under `first`.
static Function *entry_for(const Manual *manual, Function *function) {
    if (!function || function->help)
        return function;
    const char *const mention = format_string(manual->text.context, "`%s`", function->name);
    FOR_EACH (Function, entry, manual->interpreter->documented)
        if (strcmp(entry->family, function->family) == 0 && strstr(entry->help, mention))
            return entry;
    return NULL;
}

static _Noreturn void fail_topic(const Manual *manual, const char *dotted) {
    Context *const context = manual->text.context;
    Nearest block = {.wrong = *manual->topic == '.' ? manual->topic : dotted};
    Nearest other = {.wrong = manual->topic};
    FOR_EACH (Function, function, manual->interpreter->documented)
        nearest_offer(*function->name == '.' ? &block : &other, function->name);
    fail(context, (Span){0}, "there is no block or function `%s`%s%s\n`blockc help` lists them all.",
         manual->topic, suggestion_advice(context, block.best ? &block : &other),
         mention_advice(manual->interpreter, manual->topic));
}

// `abs` is both a function and, without its dot, a block.
static void write_topic(Manual *manual) {
    const char *const names[] = {manual->topic, format_string(manual->text.context, ".%s", manual->topic)};
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        Function *const entry = entry_for(manual, known_function(manual, names[k]));
        if (!entry)
            continue;
        text_printf(&manual->text, "%s%s\n", manual->text.length ? "\n" : "",
                    function_usage(manual->interpreter, entry));
        add_wrapped(&manual->text, entry->help, "  ", TERMINAL_WIDTH);
    }
    if (!manual->text.length)
        fail_topic(manual, names[1]);
}

static void write_family_link(Manual *manual, Functions members) {
    const char *const title = members.items[0]->family;
    text_printf(&manual->text, "- [%s](#", title);
    for (const char *c = title; *c; c++)
        if (!strchr(",:'().", *c))
            text_printf(&manual->text, "%c", *c == ' ' ? '-' : *c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
    text_add(&manual->text, ")\n");
}

static void write_family_section(Manual *manual, Functions members) {
    text_printf(&manual->text, "\n## %s\n", members.items[0]->family);
    FOR_EACH (Function, function, members) {
        text_printf(&manual->text, "\n**`%s`**<br>\n", function_usage(manual->interpreter, function));
        add_wrapped(&manual->text, function->help, "", PAGE_WIDTH);
    }
}

static void write_markdown(Manual *manual) {
    text_add(
        &manual->text,
        "<!-- Written by `blockc help --markdown` from the definitions of the blocks. -->\n"
        "# Blocks and functions\n\n"
        "`blockc help NAME` prints any entry of this page, "
        "and [the language](language.md) explains how they\n"
        "combine. `[x=1]` is an optional argument and `:x 1` a keyword argument, each with its default.\n\n");
    for_each_family(manual, write_family_link);
    for_each_family(manual, write_family_section);
}

static void write_manual(void *data, uintptr_t stack_limit) {
    Manual *const manual = data;
    manual->interpreter = interpreter_with_blocks(manual->text.context, stack_limit);
    manual->write(manual);
}

static const char *manual_text(Context *context, void (*write)(Manual *manual), const char *topic) {
    Manual manual = {.text.context = context, .write = write, .topic = topic};
    run_on_large_stack(context, write_manual, &manual);
    return text_string(&manual.text);
}

const char *help_index(Context *context) {
    return manual_text(context, write_index, NULL);
}

const char *help_topic(Context *context, const char *name) {
    return manual_text(context, write_topic, name);
}

const char *help_markdown(Context *context) {
    return manual_text(context, write_markdown, NULL);
}
