// Tables as people save them give the same numbers, and a damaged one gives none.
#include "harness/harness.h"
#include "reader/table.h"
#include "support/source.h"

#include <string.h>

typedef struct Attempt {
    Context context;
    const char *text;
    Text shown;
} Attempt;

static void read_and_show(void *data) {
    Attempt *const attempt = data;
    Context *const context = &attempt->context;
    const Table table =
        read_table(context, source_decode(context, "t.csv", attempt->text, strlen(attempt->text), (Span){0}));
    for (size_t row = 0; row < table.count; row++) {
        for (size_t column = 0; column < table.items[row].numbers.count; column++)
            text_printf(&attempt->shown, "%s%g", column ? " " : "", table.items[row].numbers.items[column]);
        text_add(&attempt->shown, "|");
    }
}

// The rows, or else the message.
static const char *read_text(const char *text) {
    Attempt attempt = {.text = text, .shown.context = test_context()};
    if (!context_try(&attempt.context, read_and_show, &attempt))
        text_add(&attempt.shown, attempt.context.messages);
    context_free(&attempt.context);
    return text_string(&attempt.shown);
}

static const char *const spellings[] = {
    "440.5,1200,-0.25\n1234.5,80,0.001\n",
    "\uFEFFhz,q,y\r\n440.5, 1200, -.25\r\n1234.5, 80, 1E-03",
    "sep=;\nhz;q;y\n440,5;1200;-0,25\n1234,5;80;0,001\n",
    "440.5;1200;-0.25\n1234.5;80;0.001\n",
    "440,5;1.200;-0,25\n1.234,5;80;1,0E-03\n",
    "440,5;1\u00A0200;\u22120,25\n1\u202F234,5;80;0,001\n",
    "440,5\t1200\t-0,25\r1234,5\t80\t0,001\r",
    "440.5\t\t1200\t-0.25\n1234.5\t80\t0.001\n",
    "   440.5  1200  -0.25  \n  1234.5    80  0.001\n",
    "440,5 1200 -0,25\n1234,5 80 0,001\n",
    "\"440.5\",\"1,200\",\"-0.25\"\n\"1,234.5\",\"80\",\"0.001\"\n",
    "\"440,5\",1200,\"-0,25\"\n\"1234,5\",80,\"0,001\"\n",
    "Bell 3, measured 1998,,\n,,\nf1,q,y\n\n440.5,1200,-0.25\n,,\n1234.5,80,0.001\n\n",
    "1998\nhz,q,y\n440.5,1200,-0.25\n1234.5,80,0.001\nSource: a bell\n",
    "# a comment, 1, 2\n,440.5,1200,-0.25,\n# 3\n,1234.5,80,0.001,\n",
    "partial,hz,q,y\nhum,440.5,1200,-0.25\nprime,1234.5,80,0.001\n",
    "hz;q;y;remark\n440,5;1200;-0,25;weak, but long\n1234,5;80;0,001;\n",
    "hum note\t440,5\t1200\t-0,25\tsure\nprime\t1234,5\t80\t0,001\n",
    "440.5Hz,1k2,-0.25\n1234.5Hz,80,1m\n",
};

START_TEST(spellings_read_the_same) {
    ck_assert_str_eq(read_text(spellings[_i]), "440.5 1200 -0.25|1234.5 80 0.001|");
}

static const char *const others[][2] = {
    {"gain\n0.5\n1\n", "0.5|1|"},
    {"gain\n1\n0,5\n-0,25\n", "1|0.5|-0.25|"},
    {"1,5\n0,05\n", "1.5|0.05|"},
    {"1,5\n0,0\n", "1 5|0 0|"},
    {"hz,q,y\n100,2O,1\n", "t.csv:2:5: error: `2O`"},
    {"1,234;5\n", "1.234 5|"},
    {"1.234,5\n", "1.234 5|"},
    {"1,2,3\n4,5\n", "t.csv:2:1: error: this row has 2 numbers"},
    {"1,2,3\n4,x,6\n", "t.csv:2:3: error: `x`"},
    {"hz,q,y\n1O0,2,3\n4,5,6\n", "t.csv:2:1: error: `1O0`"},
    {"1,2\nfoo,bar\n3,4\n", "t.csv:2:1: error: `foo`"},
    {"1,2,3\n4,#N/A,6\n", "t.csv:2:3: error"},
    {"1,2,3\n#DIV/0!,5,6\n", "t.csv:2:1: error"},
    {"1,2,3\nnan,5,6\n", "t.csv:2:1: error"},
    {"1,2,NaN\n4,5,NaN\n", "t.csv:2:5: error"},
    {"a,1,2\n3,4,5\n", "t.csv:1:1: error: `a`"},
    {"1,2,3\n4,5,x\n", "t.csv:2:5: error: `x`"},
    {"1,x,3\n4,y,6\n", "error: `y`"},
    {"1,,3\n4,5,\n", "t.csv:2:1: error: this row fills other columns"},
    {"1,234\t5\n", "t.csv:1:1: error: `1,234` may be"},
    {"0,5;1\n0.5;1.234\n", "t.csv:2:5: error: `1.234` may be"},
    {"1,2\n3,4\n5;6\n", "t.csv:3:1: error"},
    {"only words\n", "no row of numbers"},
    {"", "no row of numbers"},
};

START_TEST(doubtful_tables_are_refused_at_the_cell) {
    expect_contains(read_text(others[_i][0]), others[_i][1]);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, spellings_read_the_same, 0, COUNT_OF(spellings));
    tcase_add_loop_test(tests, doubtful_tables_are_refused_at_the_cell, 0, COUNT_OF(others));
}
