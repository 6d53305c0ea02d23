// Each wrong use of a block is refused on the user's line, with its cause.
#include "harness/harness.h"

static const char *const mistakes[][2] = {
    {"(-> (.ad) (.sin-osc))", "has no input"},
    {"(-> (.ad) 0.5 (.da))", "(.coeff k)"},
    {"(-> (.R 1) (.da))", "(.voltage p)"},
    {"(-> (list 1 2 3) (inputs (.add)))", "equally long"},
    {"(in (.add) 2)", "has no input 2"},
    {"(port (.thru))", "has no port"},
    {"(.par (.R 1) 5)", "must be a port"},
    {"(at (.R 1) 0)", "places"},
    {"(.da -1)", "whole number"},
    {"(.ad (.var 0 :name \"c\"))", "not a signal"},
    {"(.da (.noise))", "(-> (.ad) (.da))"},
    {"(-> (.imp1) (.string))", "(-> x (.ser p))"},
    {"(.lowpass :freq 1k)", "without the keyword"},
    {"(.reverb)", ".waveguide-reverb"},
    {"(.transistor)", ".bjt .jfet"},
    {"(.square-osc)", "(signum (.sin-osc"},
    {"(.modal :modes ((220 100 1)))", "list of data"},
    {"(wire (.R 1) (node) 0)", "`gnd`"},
    {"(-> (node) (.da))", "(.voltage node)"},
    {"(.poly 2 (lambda (freq gate) gate))", "must take (freq gate velocity)"},
    {"(.poly 2 (lambda (a b c d) a))", "must take (freq gate velocity)"},
    {"(* 0.5 (.poly 2 (lambda (&rest all) (first all))))", "(apply #'+ list)"},
    {"(let ((gain 2)) (gain * (.ad)))", "operator comes first"},
    {"// a comment", "Comments are written"},
    {"(.var 1 :scale log)", "'log for the word"},
    {"(.var 1)", "no name"},
    {"(.var 1 :name \"a\") (.var 2 :name \"A\")", "another value"},
    {"(.var 1 :name \"a\") (.trig :name \"a\")", "another kind"},
    {"(.var 1 :name \"a\" :min 2 :max 0)", "must not be below"},
    {"(.var 1 :name \"a\" :cc 128)", "from 0 to 127"},
    {"(.C -1u)", "above 0"},
    {"(.par (.L (- (srate))) (.R 1))", "above 0"},
    {"(.delay)", "needs a length"},
    {"(.delay :length 1.5)", "too short"},
    {"(.delay :length 0)", "too short"},
    {"(.delay :time 1us :order 1)", "too short"},
    {"(.delay :length (.ad))", "needs a maximum"},
    {"(.delay :length (.ad) :max-length (.ad))", "must not vary"},
    {"(.delay :length 10 :max-length 5)", "at least 10 frames"},
    {"(let ((s (.thru))) (-> 1 (.delay :length s :max-length 9) s (.da)))", "its length acts at once"},
    {"(.delay :length 5 :time 1)", "together"},
    {"(.delay :length 5 :order 2)", "'allpass"},
    {"(-> (.ad) (.delay :time 1e5) (.da))", "GiB"},
    {"(-> (.ad) (.dn 1e300) (.da))", "GiB"},
    {"(.dn 2.5)", "whole number"},
    {"(.dn (.ad))", "must not vary"},
    {"(.fir)", "coefficients"},
    {"(.iir :as '(0 1))", "a0"},
    {"(.map (lambda (x) \"x\"))", "must return a signal"},
    {"(.wavetable \"none.wav\" 1)", "cannot read"},
    {"(let ((x (.thru))) (-> x (.coeff 0) x))", "loop"},
    {"(let ((x (.thru))) (-> x (.fir :coeffs '(0 1)) x))", ".fir"},
    {"(let ((x (.thru))) (-> x (.lowpass 100) x))", ".lowpass"},
    {"(let ((x (.thru))) (-> (.sin-osc :freq x) x))", ".sin-osc"},
};

START_TEST(a_mistake_is_explained) {
    expect_error(FORMAT("(patch ()\n%s\n(-> 0 (.da)))", mistakes[_i][0]), 2, mistakes[_i][1]);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_mistake_is_explained, 0, COUNT_OF(mistakes));
}
