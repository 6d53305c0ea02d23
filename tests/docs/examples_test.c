// Runs the examples in README.md and docs/, page by page in a folder that holds a copy of patches/.
//
//   lisp           a whole patch, which must render
//   lisp fragment  is only read
//   lisp error     must be refused
//   sh             must succeed
//   console        lines that start with `$ ` are run, and the others are their output; `...` stands for any
//   text sh setup       needs the checkout or a sound device, and is not run
//
// A block whose first line is a comment that starts with a file's name is saved under that name.
#include "harness/harness.h"
#include "reader/reader.h"
#include "support/source.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>

#define PAGES SOURCE_DIR "/docs/*.md"
#define FENCE "\n```"

typedef struct Example {
    const char *page, *kind, *text;
} Example;

static const char *line_at(const char *text) {
    return FORMAT("%.*s", (int)strcspn(text, "\n"), text);
}

static const char *save(const Example *example) {
    const size_t mark = strspn(example->text, ";/#* ");
    const char *const name =
        FORMAT("%.*s", (int)strcspn(example->text + mark, ":, \n"), example->text + mark);
    const bool is_named = mark && fnmatch("[[:alnum:]]*.[a-z]*", name, FNM_PATHNAME) == 0;
    write_file(is_named ? name : "example", example->text);
    return is_named ? name : "example";
}

static void expect_status(const Example *example, Outcome outcome, int status) {
    ck_assert_msg(outcome.status == status, "%s: status %d from:\n%.1500s\n%.1500s", example->page,
                  outcome.status, example->text, outcome.err);
}

static void read_fragment(void *data) {
    const char *const text = data;
    SymbolTable symbols = {.context = test_context()};
    read_forms(&symbols, source_decode(test_context(), "fragment", text, strlen(text), (Span){0}));
}

static void add_pattern_line(Text *pattern, const char *line) {
    const bool is_gap = strcmp(line, "...") == 0;
    for (; *line; line++)
        if (strncmp(line, "...", 3) == 0) {
            text_add(pattern, "*");
            line += 2;
        } else {
            text_printf(pattern, "\\%c", *line);
        }
    text_add(pattern, is_gap ? "" : "\n");
}

static void run_console(const Example *example) {
    Text script = {.context = test_context()};
    Text pattern = {.context = test_context()};
    text_add(&script, "exec 2>&1\n");
    for (const char *at = example->text; *at; at = strchr(at, '\n') + 1)
        if (strncmp(at, "$ ", 2) == 0)
            text_printf(&script, "%s\n", line_at(at + 2));
        else
            add_pattern_line(&pattern, line_at(at));
    const char *const output = RUN("bash", "-c", text_string(&script)).out;
    ck_assert_msg(fnmatch(text_string(&pattern), output, 0) == 0, "%s:\n%.1500s\ngives:\n%.1500s",
                  example->page, example->text, output);
}

static void run_example(const Example *example) {
    const char *const path = save(example);
    if (strcmp(example->kind, "lisp") == 0)
        expect_status(example, RUN(BLOCKC, "render", path, "-n", "2000", "-o", "-"), 0);
    else if (strcmp(example->kind, "lisp error") == 0)
        expect_status(example, RUN(BLOCKC, "check", path), 1);
    else if (strcmp(example->kind, "lisp fragment") == 0)
        ck_assert_msg(context_try(test_context(), read_fragment, (void *)example->text), "%s: %s",
                      example->page, test_context()->messages);
    else if (strcmp(example->kind, "sh") == 0)
        expect_status(example, RUN("bash", "-e", "-o", "pipefail", "-c", example->text), 0);
    else if (strcmp(example->kind, "console") == 0)
        run_console(example);
}

static const char *page_at(int index) {
    return index ? nth_match(PAGES, (size_t)index - 1) : SOURCE_DIR "/README.md";
}

START_TEST(the_examples_work) {
    RUN_OK("cp", "-r", SOURCE_DIR "/patches", ".");
    setenv("PATH", FORMAT("%s:%s", BUILD_DIR, getenv("PATH")), 1);
    Example example = {.page = page_at(_i)};
    const char *at = read_file(example.page, NULL);
    while ((at = strstr(at, FENCE))) {
        example.kind = line_at(at + strlen(FENCE));
        const char *const start = strchr(at + 1, '\n');
        const char *const end = start ? strstr(start, FENCE) : NULL;
        ck_assert_msg(end, "%s has a block without an end", example.page);
        example.text = FORMAT("%.*s", (int)(end - start), start + 1);
        run_example(&example);
        at = end + strlen(FENCE);
    }
}
END_TEST

// A heading's anchor is its words in lower case, joined by hyphens.
static bool has_anchor(const char *path, const char *anchor) {
    for (const char *at = read_file(path, NULL); (at = strstr(at, "\n#")); at++) {
        Text name = {.context = test_context()};
        for (const char *c = at + strspn(at, "\n# "); *c && *c != '\n'; c++)
            if (isalnum((unsigned char)*c) || strchr(" -_", *c))
                text_printf(&name, "%c", *c == ' ' ? '-' : tolower((unsigned char)*c));
        if (strcmp(text_string(&name), anchor) == 0)
            return true;
    }
    return false;
}

START_TEST(the_links_lead_somewhere) {
    const char *const page = page_at(_i);
    for (const char *at = read_file(page, NULL); (at = strstr(at, "](")); at++) {
        const char *const target = FORMAT("%.*s", (int)strcspn(at + 2, ")#"), at + 2);
        const char *const path = FORMAT("%.*s/%s", (int)(strrchr(page, '/') - page), page, target);
        if (strstr(target, "://"))
            continue;
        ck_assert_msg(file_exists(path), "%s links to %s", page, target);
        const char *const rest = at + 2 + strlen(target);
        if (*rest == '#') {
            const char *const anchor = FORMAT("%.*s", (int)strcspn(rest + 1, ")"), rest + 1);
            ck_assert_msg(has_anchor(*target ? path : page, anchor), "%s links to %s#%s", page, target,
                          anchor);
        }
    }
}
END_TEST

START_TEST(the_readme_lists_every_page) {
    const char *const readme = read_file(SOURCE_DIR "/README.md", NULL);
    for (size_t k = 0; k < count_matches(PAGES); k++) {
        const char *const name = strrchr(nth_match(PAGES, k), '/');
        ck_assert_msg(strstr(readme, FORMAT("](docs%s) |", name)), "the README's table lacks docs%s", name);
    }
}
END_TEST

START_TEST(the_tutorial_shows_its_patches_as_they_are) {
    const char *const tutorial = read_file(SOURCE_DIR "/docs/tutorial.md", NULL);
    const char *const pattern = SOURCE_DIR "/patches/tutorial/*.blk";
    ck_assert_uint_gt(count_matches(pattern), 0);
    for (size_t k = 0; k < count_matches(pattern); k++)
        ck_assert_msg(strstr(tutorial, read_file(nth_match(pattern, k), NULL)), "%s", nth_match(pattern, k));
}
END_TEST

void add_tests(TCase *tests) {
    const int pages = 1 + (int)count_matches(PAGES);
    tcase_add_loop_test(tests, the_examples_work, 0, pages);
    tcase_add_loop_test(tests, the_links_lead_somewhere, 0, pages);
    tcase_add_test(tests, the_readme_lists_every_page);
    tcase_add_test(tests, the_tutorial_shows_its_patches_as_they_are);
}
