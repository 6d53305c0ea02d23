// Text in any encoding becomes the same forms, and a fault in it is placed.
#include "harness/harness.h"
#include "reader/reader.h"
#include "support/source.h"

#include <iconv.h>
#include <string.h>

typedef struct Attempt {
    Context context;
    const char *bytes;
    size_t size;
    Text shown;
} Attempt;

static void show(Text *text, Forms forms) {
    FOR_EACH (Form, form, forms) {
        text_add(text, form_index ? " " : "");
        if (form->kind == FORM_NUMBER)
            text_printf(text, "%.12g", form->number);
        else if (form->kind == FORM_STRING)
            text_printf(text, "<%s>", form->string);
        else if (form->kind == FORM_SYMBOL)
            text_append(text, form->symbol->name, strcspn(form->symbol->name, " "));
        else {
            text_add(text, "(");
            show(text, form->list);
            text_add(text, ")");
        }
    }
}

static void read_and_show(void *data) {
    Attempt *const attempt = data;
    const Source *const source =
        source_decode(&attempt->context, "x.blk", attempt->bytes, attempt->size, (Span){0});
    show(&attempt->shown, read_forms(&(SymbolTable){.context = &attempt->context}, source));
}

// The forms, or else the message.
static const char *read_bytes(const char *bytes, size_t size) {
    Attempt attempt = {.bytes = bytes, .size = size, .shown.context = test_context()};
    if (!context_try(&attempt.context, read_and_show, &attempt))
        text_add(&attempt.shown, attempt.context.messages);
    context_free(&attempt.context);
    return text_string(&attempt.shown);
}

static const char *const readings[][2] = {
    {"3 -.5 1e-3 1d0 1/64 +2.", "3 -0.5 0.001 1 0.015625 2"},
    {"1p 1n 1u 1\u00B5 1\u03BC 1m 1k 1M 1meg 1MEG 1G 1K",
     "1e-12 1e-09 1e-06 1e-06 1e-06 0.001 1000 1000000 1000000 1000000 1000000000 1000"},
    {"4k7 47nF 10ms 2H 1kohm 1k\u03A9 1k\u2126 440Hz 9V 2mA",
     "4700 4.7e-08 0.01 2 1000 1000 1000 440 9 0.002"},
    {"(.Sin-Osc :FREQ - -> + .5x)", "`.5x` is not a number"},
    {"(.Sin-Osc :FREQ - -> +)", "(.sin-osc :freq - -> +)"},
    {"'x #'f \"A \\\"b\\\"\" ()", "(' x) (#' f) <A \"b\"> ()"},
    {"a ; b )\n#| c #| ( |# |# d", "a d"},
    {"\u2019(a) \u201Cb\u201D \u22123\u00A0\u20134 de\uFB01ne", "(' (a)) <b> -3 -4 define"},
    {"47q", "x.blk:1:1: error: `47q` is not a number\n  47q\n  ^\nWrite"},
    {"(a\r\tµ 1,5)",
     "x.blk:2:4: error: `1,5` is not a number\n  \tµ 1,5)\n  \t  ^\nWrite decimals with a point, as in 1.5"},
    {"'(1, 2)", "without commas"},
    {"1e999", "finite"},
    {"1/0", "not a number"},
    {"a \"b", "1:3: error: this string is never closed"},
    {"\n#| a", "2:1: error: this comment is never closed"},
    {"(a ')", "1:4: error: nothing follows"},
    {"[a]", "round parentheses"},
    {"a\033[2J", "control character"},
    {"(a))", "1:4: error: unbalanced parenthesis"},
    {"(a (b)", "1:1: error: unbalanced parenthesis"},
    {"(patch ((c (.C 1u))\n  (.par c)\n  (.da))", "1:8: error: unbalanced parenthesis"},
    {"(patch ()\n  (.par (.R 1) (.C 1)\n  (.da))", "2:3: error: unbalanced parenthesis"},
    {"(defun f ()\n  (g 1)\n\n(patch ())", "1:1: error: unbalanced parenthesis"},
    {"(patch ()\n  (a (b)))\n  (c)\n  (d))", "2:10: error: unbalanced parenthesis"},
};

START_TEST(text_reads_as_the_language_says) {
    expect_contains(read_bytes(readings[_i][0], strlen(readings[_i][0])), readings[_i][1]);
}

static const char *read_encoded(const char *text, const char *encoding) {
    char bytes[512];
    char *from = (char *)text;
    char *to = bytes;
    size_t left = strlen(text);
    size_t room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    return read_bytes(bytes, sizeof bytes - room);
}

START_TEST(every_encoding_and_line_end_reads_the_same) {
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "LATIN1", "CP1252"};
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    for (size_t k = 0; k < COUNT_OF(encodings) * COUNT_OF(ends); k++) {
        const char *const encoding = encodings[k / COUNT_OF(ends)];
        const char *const text = FORMAT("; é%s(Größe\u00A04µ7\t\"ü\")", ends[k % COUNT_OF(ends)]);
        ck_assert_str_eq(read_encoded(text, encoding), "(größe 4.7e-06 <ü>)");
        if (*encoding == 'U')
            ck_assert_str_eq(read_encoded(FORMAT("\uFEFF%s", text), encoding), "(größe 4.7e-06 <ü>)");
    }
}

START_TEST(a_binary_file_is_refused) {
    expect_contains(read_bytes("RIFF\1\0\0\0WAVE", 12), "not a text file");
}

START_TEST(parentheses_nest_a_thousand_deep) {
    char text[2002];
    memset(text, '(', 1001);
    memset(text + 1001, ')', 1001);
    ck_assert_uint_eq(strlen(read_bytes(text + 1, 2000)), 2000);
    expect_contains(read_bytes(text, 2002), "1:1001: error: parentheses are nested deeper");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, text_reads_as_the_language_says, 0, COUNT_OF(readings));
    tcase_add_test(tests, every_encoding_and_line_end_reads_the_same);
    tcase_add_test(tests, a_binary_file_is_refused);
    tcase_add_test(tests, parentheses_nest_a_thousand_deep);
}
