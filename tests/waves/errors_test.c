// Mistakes with waveguides, immittances, modal bodies and rates get an error on their line.
#include "harness/harness.h"

static const struct {
    const char *form, *words;
} mistakes[] = {
    {"(.par (port (.w-line :length 4) 0))", "not connected"},
    {"(.par (port (.xformer 2) 1) (.R 1))", "not connected"},
    {"(.par (port (.string :bridge t) 0))", "not connected"},
    {"(let ((l (.w-line :length 1.5))) (.par (port l 0) (port l 1)))", "too short"},
    {"(let ((l (.w-line :length 2.5 :order 5))) (.par (port l 0) (port l 1)))", "too short"},
    {"(let ((l (.w-line :length (.ad)))) (.par (port l 0) (port l 1)))", "maximum"},
    {"(.w-line :impedance 1 :admittance 1)", "together"},
    {"(.w-line :impedance -1)", "0 or more"},
    {"(.tuned-delay 1.2 100)", "1.3"},
    {"(.tuned-delay (.ad) 100)", ":max-length"},
    {"(.tuned-delay 20 100 :max-length 10)", "at least the length"},
    {"(.z)", "needs its law"},
    {"(.z :as '(1 2))", ":bs"},
    {"(.z :bs '(1) :num '(1))", "together"},
    {"(.y :bs '(1) :as '(0 1))", "a0"},
    {"(.y :bs '(1) :type 'x)", "'W or 'K"},
    {"(.z :sections '((1 2 3)))", "6 numbers"},
    {"(.z :sections '((1 0 0 0 1 0)))", "a0"},
    {"(.z :num '(1) :den '(0 0))", "must not be 0"},
    {"(.par (.z :num '(1 0) :prewarp 30k))", "half the sample rate"},
    {"(.reflector 0 :bs '(1))", "above 0"},
    {"(.state-space :a '((1 2)) :b '((1)) :c '((1)))", "`a` of .state-space is 1 by 2"},
    {"(.state-space :a '((1 0) (0 1)) :b '((1)) :c '((1 1)))",
     "`b` of .state-space is 1 by 1, but must be 2 by 1"},
    {"(.state-space :a '((1 0) (0 1)) :b '((1) (1)) :c '((1) (1)))", "`c`"},
    {"(.state-space :a '((1)) :b '((1 1)) :c '((1) (1)) :d '((1)))", "`d`"},
    {"(.state-space :a '((1 2) (3)) :b '((1)) :c '((1)))", "row 2"},
    {"(.state-space :b '((1)) :c '((1)))", "list of rows"},
    {"(.modal)", "list of rows"},
    {"(.modal :modes '((100 20 1) (200 20)))", "row 2"},
    {"(.modal :modes '((100 -20 1)))", "negative"},
    {"(.modal :modes '((100 20 1)) :shapes '((1 2)))", "1 mode"},
    {"(.modal :modes '((100 20 1)) :scale 0)", "above 0"},
    {"(.membrane :size 1 :speed 9)", "two lengths"},
    {"(.membrane :size '(1 0) :speed 9)", "above 0"},
    {"(.membrane :size '(1 1))", "neither"},
    {"(.membrane :size '(1 1) :speed 9 :loss -1)", "0 or more"},
    {"(.membrane :size '(1 1) :speed 9 :modes 1e9)", "whole number"},
    {"(at (.membrane :size '(1 1) :speed 9) 0.5 1.5)", "from 0 to 1"},
    {"(at (.membrane :size '(1 1) :speed 9) 0.5)", "y"},
    {"(.par (at (.modal-string :size 1 :speed 9) 0.5) (.C 1u))", "mechanical"},
    {"(-> 1 (.par (at (.modal-string :size 1 :speed 9) 1)) (.da))", "no unique solution"},
    {"(.ser (.membrane :size '(1 1) :speed 9))", "(at body"},
    {"(with-rate 2.5 1)", "whole number or its reciprocal"},
    {"(with-rate 0 1)", "whole number or its reciprocal"},
    {"(with-rate (.ad) 1)", "number"},
    {"(with-rate 64 (with-rate 64 1))", "out of range"},
    {"(.par (.R 1) (with-rate 2 (.C 1u)))", "cannot cross"},
    {"(at (with-rate 2 (.modal-string :size 1 :speed 9)) 0.5)", "cannot cross"},
    {"(let ((x (.thru))) (-> x (with-rate 2 (.tanh)) x))", "no delay"},
    {"(.string :freq 15k)", "`freq` of .string"},
    {"(.string :decay 0)", "`decay` of .string"},
    {"(.string :position 1.5)", "from 0 to 1"},
    {"(.string :position '(0.5 0.2))", "rising"},
    {"(.par (.tube :length 1m :end 'open))", "`length` of .tube"},
    {"(.par (.tube :length (.ad) :end 'open))", ":max-length"},
    {"(.cone :end 'shut)", "'flanged"},
    {"(.mesh '(3 3) :at '((3 0)))", "within the mesh"},
    {"(.mesh '(900 900) :at '((3 0)))", "20,000"},
};

START_TEST(a_mistake_is_located) {
    expect_error(FORMAT("(patch ()\n  %s\n  (-> 0 (.da)))", mistakes[_i].form), 2, mistakes[_i].words);
}
END_TEST

START_TEST(a_malformed_table_is_located_in_its_own_file) {
    write_file("modes.csv", "hz,q,y\n100,20,1\n200,2O,1\n");
    expect_contains(
        expect_error("(patch () (-> (.ser (.modal :modes (read-table \"modes.csv\"))) (.da)))", 0, "2O"),
        "modes.csv:3:");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_mistake_is_located, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, a_malformed_table_is_located_in_its_own_file);
}
