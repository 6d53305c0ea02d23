// Lines, functions, names and tables of the generated C.
#include "emit/writer.h"

#include "emit/spelling.h"

#include <ctype.h>
#include <string.h>

enum { TABLE_COLUMNS = 100, LONGEST_STEM = 20 };

void line(Writer *writer, const char *format, ...) {
    Body *const body = &writer->body;
    body->depth -= format[0] == '}';
    for (int k = 0; k < body->depth; k++)
        text_add(&body->text, "    ");
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&body->text, format, arguments);
    va_end(arguments);
    body->depth += body->text.bytes[body->text.length - 1] == '{';
    text_add(&body->text, "\n");
}

Body begin_function(Writer *writer) {
    const Body outer = writer->body;
    writer->body = (Body){{.context = writer->context}, 1};
    return outer;
}

static bool is_in_word(char c) {
    return isalnum((unsigned char)c) || c == '_' || c == '$';
}

// Outside comments.
static bool mentions(const char *code, const char *word) {
    const size_t length = strlen(word);
    for (const char *at = code; *at; at++)
        if (at[0] == '/' && at[1] == '*')
            at = strstr(at, "*/") + 1;
        else if (*at == *word && strncmp(at, word, length) == 0 && (at == code || !is_in_word(at[-1])) &&
                 !is_in_word(at[length]))
            return true;
    return false;
}

static void discard_unused(Writer *writer, const char *signature, const char *code) {
    for (const char *end = strpbrk(signature, ",)"); end; end = strpbrk(end + 1, ",)")) {
        const char *start = end;
        while (is_in_word(start[-1]))
            start--;
        const char *const name = FORMAT(writer, "%.*s", (int)(end - start), start);
        if (strcmp(name, "void") != 0 && !mentions(code, name))
            text_printf(&writer->functions, "    (void)%s;\n", name);
    }
}

void end_function(Writer *writer, Body outer, const char *comment, const char *signature) {
    const char *const code = text_string(&writer->body.text);
    if (comment)
        text_printf(&writer->functions, "/* %s */\n", c_comment(writer->context, comment));
    text_printf(&writer->functions, "%s {\n", signature);
    discard_unused(writer, signature, code);
    text_add(&writer->functions, code);
    text_add(&writer->functions, "}\n\n");
    writer->body = outer;
}

// The outermost name is the one that the user chose.
static const char *stem_of(const Origin *origin) {
    const char *name = NULL;
    const char *kind = NULL;
    for (; origin; origin = origin->parent) {
        name = origin->name ? origin->name : name;
        kind = origin->kind ? origin->kind : kind;
    }
    return name ? name : kind ? kind : "";
}

const char *fresh_name(Writer *writer, const Origin *origin, const char *role) {
    const char *const stem = FORMAT(writer, "%.*s %s", LONGEST_STEM, stem_of(origin), role ? role : "");
    return FORMAT(writer, "%s_%zu", c_word(writer->context, stem), ++writer->names);
}

const char *literal(const Writer *writer, double number) {
    return c_number(writer->context, number, writer->ir->is_single_precision);
}

const char *add_table(Writer *writer, const char *type, const char *const *cells, size_t count) {
    const char *const name = FORMAT(writer, "$_table%zu", ++writer->table_count);
    text_printf(&writer->tables, "static const %s %s[%zu] = {", type, name, count);
    size_t column = TABLE_COLUMNS;
    for (size_t k = 0; k < count; k++) {
        const size_t length = strlen(cells[k]) + 2;
        if (column + length > TABLE_COLUMNS) {
            text_add(&writer->tables, "\n   ");
            column = 0;
        }
        text_printf(&writer->tables, " %s,", cells[k]);
        column += length;
    }
    text_add(&writer->tables, "\n};\n\n");
    return name;
}

const char *add_int_table(Writer *writer, const double *values, size_t count) {
    const char **const cells = NEW_ARRAY(writer->context, const char *, padded(count));
    for (size_t k = 0; k < padded(count); k++)
        cells[k] = k < count ? FORMAT(writer, "%.0f", values[k]) : "0";
    return add_table(writer, "int", cells, padded(count));
}
