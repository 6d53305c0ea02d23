// The Lisp: what forms give, and what mistakes are told.
#include "eval/printed.h"
#include "harness/harness.h"

static const char *const values[][2] = {
    {"(list (+) (*) (- 2) (/ 4) (+ 1 2 3 4 5) (- 10 1 2) (/ 12 2 3))", "(0 1 -2 0.25 15 7 2)"},
    {"(list (min 3 1 2) (max 3 1 2) (abs -2) (sqrt 9) (expt 2 10) (log 1000 10) (exp 0))",
     "(1 3 2 3 1024 3 1)"},
    {"(list (floor -1.5) (floor 7 2) (mod -1 3) (mod 5.5 2) (ceiling 1.2) (truncate -1.5))",
     "(-2 3 2 1.5 2 -1)"},
    {"(mapcar #'round '(0.5 1.5 2.5 -1.5 2.6))", "(0 2 2 -2 3)"},
    {"(list (= (* 4 (atan 1)) pi) (= (atan 0 -1) pi) (= (acos -1) pi) (note-hz 81) (from-db 40))",
     "(1 1 1 880 100)"},
    {"(list (< 1 2 3) (< 1 3 2) (>= 2 2) (= 1 2) (not 0) (not nil) (not 3) t)", "(1 0 1 0 1 1 0 1)"},
    {"(list (if 0 'a 'b) (if nil 'a) (when 0 1) (unless 0 1 2) (cond (0 1) (5) (t 2)))", "(b nil nil 2 5)"},
    {"(list (and) (or) (and 1 2) (and 0 (error \"no\")) (or nil 0 3) (or 4 (error \"no\")))",
     "(1 nil 2 0 3 4)"},
    {"(let ((a 1)) (list (let ((a 2) (b a)) b) (let* ((a 2) (b a)) b) a))", "(1 2 1)"},
    {"(let ((in 3) (list 4)) (list in list))", "(3 4)"},
    {"(defun f (a &optional (b (* a 2)) &key (c (+ a b))) (list a b c)) (list (f 1) (f 1 5 :C 0))",
     "((1 2 3) (1 5 0))"},
    {"(defun f (a &rest more) (cons more a)) (first (f 1 2 3))", "(2 3)"},
    {"(defun f (&key (a 1 given)) (list a given)) (list (f) (f :a nil))", "((1 0) (nil 1))"},
    {"(defun counter () (let ((n 0)) (lambda () (incf n)))) (let ((c (counter))) (funcall c) (funcall c))",
     "2"},
    {"(mapcar #'funcall (loop for k below 3 collect (lambda () k)))", "(0 1 2)"},
    {"(let* ((a 1) (f (lambda () a)) (a 2)) (list (funcall f) a))", "(1 2)"},
    {"(let ((xs (list 1 2))) (push 0 xs) (setf (nth 2 xs) 5 (second xs) 4) xs)", "(0 4 5)"},
    {"(defparameter *g* 1) (defun g () *g*) (list (let ((*g* 2)) (g)) (g))", "(2 1)"},
    {"(let ((sum 0)) (dotimes (k 4) (setq sum (+ sum k))) (dolist (x '(10 20) sum) (incf sum x)))", "36"},
    {"(dolist (x '(1 2 3)) (when (= x 2) (return (* 10 x))))", "20"},
    {"(loop for k from 1 to 7 by 3 for x in '(a b c d) collect (list k x))", "((1 a) (4 b) (7 c))"},
    {"(loop for x from 0 to 0.3 by 0.1 sum 1)", "4"},
    {"(loop for k from 3 downto 1 collect k)", "(3 2 1)"},
    {"(loop with a = 2 repeat 3 for x = 1 then (* x a) collect x)", "(1 2 4)"},
    {"(loop for k below 4 sum k into total do (setq total (+ total 1)) finally (return total))", "10"},
    {"(loop for (a b) in '((1 2) (3 4)) when (> a 1) collect b)", "(4)"},
    {"(list (loop repeat 0 collect 1) (loop for k from 1 to 0 sum k))", "(nil 0)"},
    {"(list (append '(1) nil '(2 3)) (reverse '(1 2)) (nth 5 '(1)) (third '(1 2 3)) (length nil))",
     "((1 2 3) (2 1) nil 3 0)"},
    {"(list (mapcar #'+ '(1 2) '(10 20 30)) (apply #'max 1 '(5 2)) (funcall '- 1))", "((11 22) 5 -1)"},
    {"(list (reduce #'- '(1 2 3)) (reduce #'+ nil) (reduce #'list '(1 2) :initial-value 0))",
     "(-4 0 ((0 1) 2))"},
    {"(list (last '(1 2)) (butlast '(1 2)) (subseq '(1 2 3) 1 2) (assoc 'b '((a 1) (b 2))))",
     "((2) (1) (2) (b 2))"},
    {"(let ((a 1)) `(,a ,@(list 2 3) b))", "(1 2 3 b)"},
    {"(format nil \"~a-~d ~,2f ~{~a~^+~}\" \"x\" 3 pi '(1 2))", "\"x-3 3.14 1+2\""},
    {"(format nil \"~2,'0d|~3d|~3a|\" 5 6 'x)", "\"05|  6|x  |\""},
    {"(length \"47 \u00B5F\")", "5"},
    {"(defun f (&key a b) (list a b)) (apply #'f :a 1 '(:b 2 :a 3))", "(1 2)"},
    {"(defvar *x* 1) (defun f () *x*) (defun g (*x*) (list (f) (let ((*x* 5)) *x*))) (list (g 2) (f))",
     "((2 5) 1)"},
    {"(defvar *x* 1) (loop for *x* in '(2) collect (let ((*x* 5)) *x*))", "(5)"},
    {"(sort '((3 a) (1 b) (3 c) (2 d) (1 e)) #'< :key #'first)", "((1 b) (1 e) (2 d) (3 a) (3 c))"},
    {"(list (sort nil #'<) (position 'b '(a b)) (position 5 '(1)) (some #'plusp '(0 2)) (every #'plusp '(0 "
     "2)))",
     "(nil 1 nil 1 0)"},
    {"(format nil \"~{~,9f ~}\" (list (rem -7 2) (asinh -3/4) (acosh 5/4) (atanh 3/5)))",
     "\"-1.000000000 -0.693147181 0.693147181 0.693147181 \""},
    {"(in-package #:bc) (defun f () 1) (f)", "1"},
    {"(labels ((f (n) (if (= n 0) 1 (* n (f (- n 1)))))) (f 5))", "120"},
    {"(defun deep (n) (if (= n 0) 0 (+ 1 (deep (- n 1))))) (deep 9999)", "9999"},
    {"(in-package :bc) (defun max (a b) 7) (list (max 1 2) (clamp 5 0 3))", "(7 3)"},
    {"(defparameter pi 3) (list pi (> (acos -1) 3.14))", "(3 1)"},
    {"(defun if (a) a) (list (if 1) (round 1.2))", "(1 1)"},
    {"(loop for k below 100000 collect k into xs finally (return (loop for k below 100000 sum (nth k xs))))",
     "4999950000"},
};

START_TEST(forms_have_their_values) {
    ck_assert_str_eq(printed(values[_i][0]), values[_i][1]);
}

static const char *const mistakes[][3] = {
    {"(let ((gain 1)) gian)", "test.blk:2:17: error: unknown variable `gian`", "`gain`"},
    {"(lenght nil)", "test.blk:2:2: error: unknown function", "`length`"},
    {"(sin-osc)", "test.blk:2:2: error", "`.sin-osc`"},
    {"(list .ad)", "test.blk:2:7: error", "(.ad ...)"},
    {"(.sin-osc :frq 1)", "test.blk:2:11: error", "`:freq`"},
    {"(.coeff)", "test.blk:2:1: error", "lacks its argument `k`"},
    {"(.coeff 1 2)", "test.blk:2:11: error", "too many"},
    {"(.sin-osc :freq)", "test.blk:2:11: error", "lacks a value"},
    {"(.sin-osc :freq 1 :freq 2)", "test.blk:2:19: error", "two values"},
    {"(.C 47 nF)", "test.blk:2:8: error", "without a space"},
    {"(+ 1 \"a\")", "test.blk:2:6: error", "the string \"a\""},
    {"(/ 1 0)", "test.blk:2:1: error", "division by zero"},
    {"(sqrt -1)", "test.blk:2:1: error", "not a real number"},
    {"(exp 1000)", "test.blk:2:1: error", "infinite"},
    {"(1 2 3)", "test.blk:2:2: error", "'(1 2 3)"},
    {"(when (.ad) 1)", "test.blk:2:7: error", "cannot test a signal"},
    {"(unless (.var 1 :name \"a\") 1)", "test.blk:2:9: error", "cannot test a signal"},
    {"(let ((a 0)) (if (.ad) (setq a 1)))", "test.blk:2:30: error", "assignment"},
    {"(defconstant k 1) (setq k 2)", "test.blk:2:25: error", "constant"},
    {"(loop for k upto)", "test.blk:2:13: error", "expects more"},
    {"(loop for k from 1 to 2 by 0)", "test.blk:2:28: error", "step"},
    {"(error \"bad ~a\" 3)", "test.blk:2:1: error", "bad 3"},
    {"(.lowpass -5)", "test.blk:2:11: error", "`freq` of .lowpass"},
    {"(.lowpass \"x\")", "test.blk:2:11: error", "`freq` of .lowpass"},
    {"(.fir :coeffs '(1 (/ 1 2)))", "test.blk:2:15: error", "(list a b ...)"},
    {"(patch (-> 1 (.da)))", "test.blk:2:9: error", "bindings"},
    {"(patch :start 'hot ())", "test.blk:2:15: error", "'rest or 'dc"},
    {"(patch ())", "test.blk:3:4: error", "one patch"},
};

START_TEST(mistakes_are_placed_and_explained) {
    const char *const message = printed(mistakes[_i][0]);
    expect_contains(message, mistakes[_i][1]);
    expect_contains(without_excerpts(message), mistakes[_i][2]);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, forms_have_their_values, 0, COUNT_OF(values));
    tcase_add_loop_test(tests, mistakes_are_placed_and_explained, 0, COUNT_OF(mistakes));
}
