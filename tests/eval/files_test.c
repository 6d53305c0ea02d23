// Includes and tables are found beside the file that names them.
#include "eval/printed.h"
#include "harness/harness.h"

#include <sys/stat.h>

START_TEST(a_file_is_included_once_however_it_is_named) {
    ck_assert_int_eq(mkdir("parts", 0700), 0);
    write_file("parts/a.blk", "(incf *count*) (include \"b.blk\")");
    write_file("parts/b.blk", "(include \"a.blk\") (defparameter rows (read-table \"t.csv\"))");
    write_file("parts/t.csv", "x;y\n1,5;2\n");
    ck_assert_str_eq(
        printed("(defparameter *count* 0) (include \"parts/a.blk\") (include \"./parts/../parts/a.blk\")"
                "(list *count* rows)"),
        "(1 ((1.5 2)))");
}

START_TEST(a_file_beside_the_patch_comes_before_the_library) {
    ck_assert_str_eq(printed("(include \"maths.blk\") (clamp 5 0 1)"), "1");
    write_file("maths.blk", "(defun clamp (x low high) 7)");
    ck_assert_str_eq(printed("(include \"maths.blk\") (clamp 5 0 1)"), "7");
}

START_TEST(faults_point_into_the_file_that_holds_them) {
    write_file("a.blk", "\n\n(nonsense)");
    expect_contains(printed("(include \"a.blk\")"), "a.blk:3:2: error");
    expect_contains(printed("(include \"none.blk\")"), "test.blk:2:10: error: cannot read none.blk");
}

START_TEST(a_pipe_or_folder_is_refused_without_waiting) {
    ck_assert_int_eq(mkfifo("pipe", 0600), 0);
    expect_contains(printed("(read-table \"pipe\")"), "not a plain file");
    expect_contains(printed("(include \".\")"), "not a plain file");
}

START_TEST(a_file_must_make_a_patch) {
    expect_error("", 1, "empty");
    expect_error("(defun f () 1)", 1, "makes no patch");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_file_is_included_once_however_it_is_named);
    tcase_add_test(tests, a_file_beside_the_patch_comes_before_the_library);
    tcase_add_test(tests, faults_point_into_the_file_that_holds_them);
    tcase_add_test(tests, a_pipe_or_folder_is_refused_without_waiting);
    tcase_add_test(tests, a_file_must_make_a_patch);
}
