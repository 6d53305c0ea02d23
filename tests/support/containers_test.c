// The arena's lists, maps and strings keep their contents as they grow.
#include "harness/harness.h"
#include "support/list.h"
#include "support/map.h"

enum { MANY = 1000 };

START_TEST(a_list_keeps_its_order) {
    LIST(size_t) list = {0};
    for (size_t k = 0; k < MANY; k++)
        LIST_PUSH(test_context(), list, k * k);
    ck_assert_uint_eq(list.count, MANY);
    for (size_t k = 0; k < MANY; k++)
        ck_assert_uint_eq(list.items[k], k * k);
}

START_TEST(a_map_finds_each_key) {
    Map map = {0};
    int values[MANY];
    for (size_t k = 0; k < MANY; k++)
        map_put(test_context(), &map, FORMAT("key %zu", k), &values[k]);
    for (size_t k = 0; k < MANY; k++)
        ck_assert_ptr_eq(map_get(&map, FORMAT("key %zu", k)), &values[k]);
    ck_assert_ptr_null(map_get(&map, "key"));
}

START_TEST(text_grows) {
    Text text = {.context = test_context()};
    for (size_t k = 0; k < MANY; k++)
        text_printf(&text, "%03zu", k);
    ck_assert_str_eq(text_string(&text) + (size_t)3 * (MANY - 2), "998999");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_list_keeps_its_order);
    tcase_add_test(tests, a_map_finds_each_key);
    tcase_add_test(tests, text_grows);
}
