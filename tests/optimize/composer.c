// A grammar. In its rules `%` and a letter stand for what `expand` says, and a leading `!` marks a rule that
// makes the patch nonlinear. All impedances are near 1 ohm, and all signals near 1.
#include "optimize/composer.h"

typedef struct Rules {
    const char *const *items;
    size_t count, leaves; // the first so many lead to no further rules
} Rules;

static const char *const signals[] = {
    "(.ad 0)",
    "(.ad 1)",
    "(+ hit (.imp1))",
    "(.sin-osc :freq %F)",
    "(* %k (.noise))",
    "(* %v (.ad 0))",
    "(+ %s %s)",
    "(- %s (* %v %s))",
    "(* %s (.sin-osc :freq %F))",
    "!(tanh %s)",
    "!(max %s (* 0.2 %s))",
    "(if (> a 1) %s %s)",
    "(-> %s %f)",
    "(-> %s %f)",
    "(-> %s %f %f)",
    "(let ((x %s)) (- x (-> x %f)))",
    "(let ((y (.thru))) (-> %s y (.delay :length %d) (.lowpass %F :q 0.6) (.coeff 0.8) y) y)",
    "!(let ((y (.thru))) (-> %s y (.d) (.tanh) (.coeff -0.5) y) y)",
    "(-> %s (.par (.R %v) %p %p))",
    "(-> %s (.ser (.R %v) %p %p))",
    "(let ((p %p)) (.par (.E %s %v) p) (.current p))",
    "(let ((p %p)) (.ser (.J %s %v) p %p) (.voltage p))",
    "(let ((x %s)) (with-rate %r (-> x %f)))",
    "!(let ((x %s)) (with-rate 2 (-> x (.par (.R 1) (.C %t) (.diode-pair :is 1m)))))",
    "(let ((x %s)) (* 0.2 (loop for k from 1 to %N sum (-> x (.bandpass (* k 310) :q %v) %f))))",
    "(* 0.2 (apply #'+ (.poly %N (lambda (freq gate velocity)"
    " (-> (* gate velocity %s) (.lowpass (+ 50 freq)) %f)))))",
    "(* 0.2 (loop for key from 60 below (+ 60 %N) sum (-> (.midi-key key) (.par (.R %k) (.C (/ 1m key)) "
    "%p))))",
    "(let ((g (.grid %N %n :spacing 0.01 :speed (* 100 %w) :loss 30 :mass 1m %g)))"
    " (-> %s (.ser (at g 1 0))) (.velocity (at g 2 1)))",
    "(let ((g (.graph :edges '((0 1 %N) (1 2 %n) (2 0 %n) (1 3 %N)) :dirichlet '(3) :spacing 0.01 :speed (* "
    "90 %w)"
    " :stiffness 0.1 :loss 20 :hf-loss 0.01 :mass 1m))) (-> %s (.ser (at g 0))) (* 1k (.displacement (at g "
    "2))))",
    "(with-nodes (x y z) (wire (.E %s %v) x gnd) (wire %p x y) (wire %p x z) (wire %p y z) (wire %p y gnd)"
    " (wire (.R %v) z gnd) (.voltage y z))",
    "(with-nodes (x y z) (wire (.E %s) x gnd) (wire (.R %v) x y) (wire (.par (.R %v) %p) y z)"
    " (wire (.opamp) gnd y z) (.voltage z))",
    "!(with-nodes (x y z) (wire (.E %s 100) x gnd) (wire (.E 3 %k) y gnd) (wire (.bjt) y x z)"
    " (wire (.par (.R 1) (.C %t)) z gnd) (.voltage y))",
};

static const char *const filters[] = {
    "(.d)",
    "(.dn %N)",
    "(.coeff %v)",
    "(.lowpass %F :q %v)",
    "(.highpass %F)",
    "(.allpass %F)",
    "(.dc-block)",
    "(.delay :length %d)",
    "(.delay :time (/ %d (srate)) :order 5)",
    "(.delay :length (* %d %w) :max-length 700 :order 'allpass)",
    "(.delay :length (* %d %v) :max-length 500 :order 1)",
    "(.fir :coeffs (list %v -0.3 0.2))",
    "(.fir :coeffs (loop for k from 1 to (* 5 %N) collect (/ (sin k) k)))",
    "(.iir :bs (list %v 0.3) :as '(1 -0.9 0.4))",
    "!(.tanh)",
};

static const char *const ports[] = {
    "(.R %v)",
    "(.C (* %t %v))",
    "(.L (* %t %v))",
    "(.ser (.C %t) (.L %t) (.R 0.1))",
    "(.z :bs '(1 0.25) :as '(1 0.5))",
    "(.y :num (list %t 0) :den (list %t 1))",
    "(.reflector %k :bs '(0.4 0.3))",
    "(.par (.R 20) (.modal :modes (loop for k from 1 to %N collect (list (* k 433) 30 %k)) :scale %w))",
    "(.par (.R 9) (.state-space :a '((0.5 0.1) (-0.1 0.5)) :b '((0.1) (0)) :c '((1 0)) :d '((1)) :kind "
    "'impedance))",
    "!(.par (.R %k) (.diode :is 1m))",
    "!(.par (.C %t) (.diode-pair :is 1u))",
    "!(.par (.R %k) (.ser (.R %k) (.ideal-diode)))",
    "!(.nl-resistor (lambda (v) (+ v (* %w v v v))))",
    "!(.ser (.R 1) (.nl-capacitor (lambda (q) (sinh (* 3k q)))))",
    "!(.par (.R 2) (.ser (.R %k) (.switch b)))",
    "(let ((x (.xformer %k)) (m (.membrane :size '(0.3 0.2) :speed 200 :loss 40 :density 1 :modes %N)))"
    " (.par (port x 1) (.damper 3) (at m 0.3 (* 0.3 %w))) (port x 0))",
    // Two bare contacts under one force could share their gap in any way.
    "!(let ((x (.xformer 1))) (.par (port x 1) (.damper 2) (.ser (.mass 1m) (.damper 1))"
    " (.ser (.damper 0.01) (.contact :stiffness 1e6 :exponent 1.5))) (port x 0))",
    "(.par %p %p)",
    "(.ser %p %p)",
    "(.par %p (.flip %p) %p)",
    "(.ser (.E %s) %p)",
    "(let ((x (.xformer %v))) (.par (port x 1) %p) (port x 0))",
    "(let ((x (.gyrator %k))) (.par (port x 1) %p) (port x 0))",
    "(let ((x (.w-line :impedance %k :length %d))) (.par (port x 1) %p) (port x 0))",
    "(let ((x (.w-line :impedance %w :length (* %d %v) :max-length 600))) (.ser (port x 1) %p) (port x 0))",
    "(let ((x (.k-pipe :admittance %k))) (.par (port x 1) (.y :admittance %k :type 'K)) (.par (port x 0) "
    "%p))",
    "(apply #'.ser (loop for k from 1 to %N collect (.par (.R (/ 1 k)) %p)))",
    "!(let ((x (.selector (* 1.2 (- c 0.5)) 2))) (.par (port x 1) (.R 5) %p) (.par (port x 2) (.R 5) %p)"
    " (.par (.R 5) (port x 0)))",
};

// The last moves every frame.
static const char *const values[] = {
    "%k", "%k", "%k", "1", "a", "(* %k b)", "(/ c)", "(/ (srate) 40k)", "(+ 1 (.sin-osc :freq 90 :ampl 0.3))",
};
static const char *const rates[] = {"2", "3", "4", "1/2", "1/8"};
static const char *const grids[] = {"", ":shape 'hex", ":border 'free", ":stiffness 0.1 :hf-loss 0.01"};

#define RULES(array, leaves) ((Rules){array, COUNT_OF(array), leaves})

typedef struct Composer {
    Random *random;
    Text text;
    bool is_nonlinear;
} Composer;

// NOLINTBEGIN(misc-no-recursion): no deeper than `depth`

static void write_rule(Composer *composer, const char *rule, size_t depth);

// Repetitions do not nest.
static void choose(Composer *composer, Rules rules, size_t depth) {
    const size_t first = depth > 1 && rules.leaves < rules.count ? rules.leaves : 0;
    const char *const rule =
        rules.items[first + random_below(composer->random, (depth ? rules.count : rules.leaves) - first)];
    const bool repeats = strstr(rule, "(loop") || strstr(rule, "(.poly");
    write_rule(composer, rule, repeats || !depth ? 0 : depth - 1);
}

static void write_number(Composer *composer, double low, double high) {
    text_printf(&composer->text, "%.4g", random_log_between(composer->random, low, high));
}

static void expand(Composer *composer, char letter, size_t depth) {
    Random *const random = composer->random;
    switch (letter) {
    case 's': choose(composer, RULES(signals, 6), depth); break;
    case 'f': choose(composer, RULES(filters, COUNT_OF(filters)), 0); break;
    case 'p': choose(composer, RULES(ports, 17), depth && random_below(random, 2) ? depth : 0); break;
    case 'v': choose(composer, RULES(values, COUNT_OF(values)), 0); break;
    case 'w': choose(composer, RULES(values, COUNT_OF(values) - 1), 0); break; // not per frame
    case 'r': choose(composer, RULES(rates, COUNT_OF(rates)), 0); break;
    case 'g': choose(composer, RULES(grids, COUNT_OF(grids)), 0); break;
    case 'k': write_number(composer, 0.5, 1.5); break;
    case 'F': write_number(composer, 60, 2500); break;   // a frequency
    case 't': write_number(composer, 2e-5, 2e-3); break; // a time constant
    case 'n': text_printf(&composer->text, "%zu", 2 + random_below(random, 5)); break;
    case 'N': text_printf(&composer->text, "%zu", 3 + random_below(random, 18)); break;
    case 'd':
        text_printf(&composer->text, "%.*f", (int)random_below(random, 2),
                    random_log_between(random, 9, 150));
        break;
    default: ck_abort_msg("no rule for %%%c", letter);
    }
}

static void write_rule(Composer *composer, const char *rule, size_t depth) {
    composer->is_nonlinear |= *rule == '!';
    for (const char *at = rule + (*rule == '!'); *at; at++) {
        if (*at == '%')
            expand(composer, *++at, depth);
        else
            text_append(&composer->text, at, 1);
    }
}

// NOLINTEND(misc-no-recursion)

Composition compose(Random *random) {
    Composer composer = {random, {.context = test_context()}, false};
    write_rule(&composer,
               "(patch ((a (.var 1.2 :min 0.5 :max 2)) (b (.var 0.7 :min 0.5 :max 2 :smooth 2ms))\n"
               "        (c (.var 1 :min 0.5 :max 2)) (hit (.trig)))\n"
               "  (-> (+ (* 0.01 (.ad 1)) %s) (.da 0))\n"
               "  (-> (+ (* 0.01 (.ad 0)) %s) (.da 1)))\n",
               1 + random_below(random, 3));
    return (Composition){text_string(&composer.text), composer.is_nonlinear};
}
