// `blockc response` against closed forms, ngspice's AC analysis, and the transform of a rendered impulse.
#include "analyze/study.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#define LOWPASS                                                                                              \
    "(patch ((r (.var 1k :min 100 :max 100k :unit \"ohm\")) (c (.C 100n)))\n"                                \
    "  (.par (.E (.ad) r) c) (-> (.voltage c) (.da)) (-> (.current c) (.probe \"current\")))"

static double complex gain_in(Sound table, size_t curve, size_t row) {
    return pow(10, table.channels[1 + 2 * curve][row] / 20) *
           cexp(table.channels[2 + 2 * curve][row] * M_PI / 180 * I);
}

// A share of 1e-4 is 0.001 dB and 0.006°.
static void expect_gain(Sound table, size_t curve, size_t row, double complex expected, double share) {
    const double complex ratio = gain_in(table, curve, row) / expected;
    ck_assert_msg(cabs(ratio - 1) < share, "at %g Hz it is off by %g dB and %g rad", table.channels[0][row],
                  20 * log10(cabs(ratio)), carg(ratio));
}

static double complex laplace_at(Sound table, size_t row) {
    return 2 * M_PI * warped(table.channels[0][row]) * I;
}

static void expect_lowpass(Sound table, size_t curve, double resistance) {
    ck_assert_uint_gt(table.frames, 1);
    for (size_t row = 0; row < table.frames; row++)
        expect_gain(table, curve, row, 1 / (1 + laplace_at(table, row) * resistance * 100e-9), 1e-9);
}

START_TEST(the_default_table_spans_the_audio_band) {
    const Outcome outcome = STUDY("response", LOWPASS);
    const Sound table = parse_csv(outcome.out);
    expect_contains(outcome.out, "frequency_hz,magnitude_db,phase_deg\n20,");
    ck_assert_str_eq(outcome.err, "");
    ck_assert_double_eq(table.channels[0][table.frames - 1], 20000);
    expect_lowpass(table, 0, 1000);
}
END_TEST

START_TEST(set_and_sweep_turn_a_knob) {
    expect_lowpass(parse_csv(STUDY("response", LOWPASS, "--set", "R=4k7").out), 0, 4700);
    const Outcome outcome = STUDY("response", LOWPASS, "--sweep", "r=470,2k2,1M");
    expect_contains(outcome.out, "frequency_hz,magnitude_db r=470,phase_deg r=470,magnitude_db r=2200,");
    expect_contains(outcome.err, "is held at 100000");
    expect_lowpass(parse_csv(outcome.out), 0, 470);
    expect_lowpass(parse_csv(outcome.out), 1, 2200);
    expect_lowpass(parse_csv(outcome.out), 2, 1e5);
}
END_TEST

START_TEST(a_sharp_resonance_is_exact) {
    const char *const patch = "(patch () (-> (.ad) (.ser (.mass 0.01) (.spring 4e5) (.damper 1e-3)) (.da)))";
    const Sound table = parse_csv(STUDY("response", patch, "--range", "1005:1005.3", "--linear").out);
    for (size_t row = 0; row < table.frames; row++) {
        const double complex s = laplace_at(table, row);
        expect_gain(table, 0, row, 1 / (0.01 * s + 4e5 / s + 1e-3), 1e-8);
    }
}
END_TEST

START_TEST(a_long_comb_is_exact) {
    const char *const patch =
        "(patch ((sum (.thru))) (-> (.ad) sum (.da)) (-> sum (.dn 90001) (.coeff 0.9) sum))";
    const Sound table = parse_csv(STUDY("response", patch, "-r", "96k").out);
    for (size_t row = 0; row < table.frames; row++)
        expect_gain(table, 0, row,
                    1 / (1 - 0.9 * cexp(-2 * M_PI * table.channels[0][row] * 90001 / 96000 * I)), 1e-8);
}
END_TEST

START_TEST(any_input_leads_to_any_output) {
    const char *const patch = "(patch ((level (.var 3)) (hum (.sin-osc :freq 50)) (hit (.trig)))\n"
                              "  (-> (+ (* 2 (.ad)) (* 3 (.ad 1)) (* level level) (* 5 hum) (* 7 hit))\n"
                              "      (.da) (.coeff 10) (.da 1) (.coeff -10) (.probe \"far end\")))";
    static const struct {
        const char *from, *to;
        double gain;
    } ways[] = {{"in0", "out0", 2},
                {"in1", "out1", 30},
                {"level", "out0", 6},
                {"hum", "Far End", -500},
                {"hit", "out1", 70}};
    for (size_t k = 0; k < COUNT_OF(ways); k++) {
        const Outcome outcome =
            STUDY("response", patch, "--from", ways[k].from, "--to", ways[k].to, "--freq", "1k");
        expect_gain(parse_csv(outcome.out), 0, 0, ways[k].gain, 1e-12);
    }
}
END_TEST

// ---- ngspice

// Node `in` is driven and node `out` is read.
static const struct {
    const char *wires, *netlist;
} circuits[] = {
    {"(wire (.C 250p) in a) (wire (.pot 250k 0.3) c out a) (wire (.R 56k) in b) (wire (.C 20n) b c)\n"
     "(wire (.R 400k) c d) (wire (.pot 25k 0.6) gnd e d) (wire (.C 20n) b e)",
     "C1 in a 250p\nR1 c out 75k\nR2 out a 175k\nR3 in b 56k\nC2 b c 20n\nR4 c d 400k\nR5 0 e 15k\n"
     "R6 e d 10k\nC3 b e 20n"},
    {"(wire (.R 10k) in a) (wire (.R 10k) a b) (wire (.C 22n) a out) (wire (.C 4n7) b gnd)\n"
     "(wire (.opamp :gain 1e4) b out out)",
     "R1 in a 10k\nR2 a b 10k\nC1 a out 22n\nC2 b 0 4.7n\nE1 out 0 b out 1e4"},
    {"(wire (.R 600) in a) (wire (.L 100m) a out) (wire (.C 47n) a out) (wire (.C 220n) a gnd)\n"
     "(wire (.par (.C 220n) (.R 600)) out gnd)",
     "R1 in a 600\nL1 a out 100m\nC1 a out 47n\nC2 a 0 220n\nC3 out 0 220n\nR2 out 0 600"},
    {"(wire (.E 5 22k) out gnd) (wire (.C 470n) in out) (wire (.diode) out a) (wire (.diode) a gnd)",
     "V1 b 0 5\nR1 b out 22k\nC1 in out 470n\nD1 out a diode\nD2 a 0 diode\n.model diode D(IS=2.52n)"},
    {"(wire (.E 9) a gnd) (wire (.ser (.R 1k) (.C 100n)) in b) (wire (.R 430k) a b) (wire (.R 43k) b gnd)\n"
     "(wire (.R 10k) a c) (wire (.par (.R 390) (.C 1u)) e gnd) (wire (.bjt) c b e) (wire (.C 1n) c b)\n"
     "(wire (.C 100n) c out) (wire (.R 100k) out gnd)",
     "V1 a 0 9\nR1 in d 1k\nC1 d b 100n\nR2 a b 430k\nR3 b 0 43k\nR4 a c 10k\nR5 e 0 390\nC2 e 0 1u\n"
     "Q1 c b e npn\nC3 c b 1n\nC4 c out 100n\nR6 out 0 100k\n.model npn NPN(IS=1e-14 BF=200 BR=2)"},
    {"(wire (.E 9) a gnd) (wire (.R 4k7) a out) (wire (.jfet :beta 1m :vto -1.5 :lambda 0.02) out in b)\n"
     "(wire (.par (.R 1k) (.C 2u2)) b gnd)",
     "V1 a 0 9\nR1 a out 4.7k\nJ1 out in b fet\nR2 b 0 1k\nC1 b 0 2.2u\n"
     ".model fet NJF(BETA=1m VTO=-1.5 LAMBDA=0.02)"},
};

// At 26.826 °C the thermal voltage is 25.85 mV.
static const char *ac_analysis(const char *netlist, Sound table) {
    Text deck = {.context = test_context()};
    text_printf(&deck, "response\nVin in 0 DC 0 AC 1\n%s\n.options temp=26.826 tnom=26.826 reltol=1e-9\n",
                netlist);
    text_add(&deck, ".control\nset num_threads=1\nset appendwrite\n");
    for (size_t row = 0; row < table.frames; row++)
        text_printf(&deck, "ac lin 1 %1$.17g %1$.17g\nwrdata ac.txt v(out)\n",
                    warped(table.channels[0][row]));
    text_add(&deck, "quit\n.endc\n.end\n");
    write_file("deck.cir", text_string(&deck));
    RUN_OK("ngspice", "-n", "-b", "deck.cir");
    return read_file("ac.txt", NULL);
}

START_TEST(a_circuit_matches_ngspice) {
    const char *const patch = FORMAT("(patch :start 'dc () (with-nodes (in out a b c d e)\n"
                                     "(wire (.E (.ad)) in gnd) %s (-> (.voltage out) (.da))))",
                                     circuits[_i].wires);
    const Outcome outcome = STUDY("response", patch, "--points", "25");
    ck_assert_str_eq(outcome.err, "");
    const Sound table = parse_csv(outcome.out);
    char *at = (char *)ac_analysis(circuits[_i].netlist, table);
    for (size_t row = 0; row < table.frames; row++) {
        ck_assert_double_eq_tol(strtod(at, &at) / warped(table.channels[0][row]), 1, 1e-7);
        const double real = strtod(at, &at);
        expect_gain(table, 0, row, real + strtod(at, &at) * I, 1e-4);
    }
}
END_TEST

// ---- The rendered sound

// Each is the body of a patch with the input `x` and the knob `k`, which is 1.
static const char *const bodies[] = {
    "(-> x (.lowpass (* k 900) :q 3) (.highpass 200) (.allpass 2k) (.da))",
    "(-> x (.delay :length (* k 7.3) :max-length 20 :order 5) (.delay :length 3.6 :order 'allpass) (.da))",
    "(-> x (.fir :coeffs (loop for n below 70 collect (sin n))) (.iir :bs (list k 1) :as '(2 -1 0.5)) (.da))",
    "(-> x (with-rate 3 (-> (.lowpass 5k) (.tanh) (with-rate 2 (.d)))) (.da))",
    "(let ((sum (.thru))) (-> x sum (with-rate 2 (.lowpass 3k)) (.da) (.d) (.coeff 0.5) sum))",
    "(-> x (.lowpass (with-rate 1/16 (* k 900))) (.da))",
    "(-> x (.ser (.modal :modes '((400 3 1) (2300 9 0.5) (9000 30 2)) :scale k) (.R 0.3)) (.da))",
    "(-> x (.ser (at (.membrane :size '(0.3 0.2) :speed 200 :loss 400 :density 1 :modes 30) 0.3 0.4)) (.da))",
    "(let ((line (.w-line :impedance k :length 11.4))) (-> x (.par (port line 0) (.R 3)))"
    " (-> (.par (port line 1) (.R 0.4) (.C 1e-4)) (.da)))",
    "(let ((pipe (.k-pipe :admittance 2))) (-> x (.par (port pipe 0) (.y :admittance 1 :type 'K)))"
    " (-> (.par (port pipe 1) (.y :admittance 0.5 :type 'K)) (.da)))",
    "(-> x (.par (.z :num '(1e-3 5) :den '(1e-4 1)) (.y :sections '((1 0 0 1 -0.3 0.1)))) (.da))",
    "(-> x (.ser (.string :freq (* k 1100) :decay 0.02 :stiffness 1e-3)) (.da))",
    "(let ((g (.grid 6 5 :shape 'hex :spacing 0.01 :speed (* k 300) :stiffness 0.4 :loss 400 :mass 1e-4)))"
    " (-> x (.ser (at g 1 1))) (-> (.velocity (at g 4 3)) (.da)))",
    "(let ((c (.C (* k 47n)))) (.par (.E (+ 1 x) 4k7) c (.diode-pair)) (-> (.voltage c) (.da)))",
    "(-> (+ 0.4 x) (.ser (.R 9) (.nl-capacitor (lambda (q) (sinh (* 4e4 q))))) (.da))",
    "(-> (+ 0.4 x) (.par (.R 9) (.nl-inductor (lambda (flux) (sinh (* 400 flux))))) (.da))",
    "(-> (+ 2 x) (.ser (.mass 1m) (.damper 3) (.contact :stiffness 1e9 :exponent 2 :damping 0.1)) (.da))",
    "(-> (+ 2 x) (.ser (.R 5) (.L 1m) (.ideal-diode) (.switch k :on 2)) (.da))",
    "(-> (+ 0.5 x) (.lowpass 2k) (.map (lambda (y) (* y (exp y)))) (.d) (.da))",
};

// Half the difference between a small impulse and its opposite leaves out the offset and the square terms.
START_TEST(the_response_is_the_transform_of_a_small_impulse) {
    enum { FRAMES = 3000 };
    const double height = 1e-4;
    const char *const patch = FORMAT("(patch :start 'dc ((x (.ad)) (k (.var 1))) %s)", bodies[_i]);
    const Outcome outcome = STUDY("response", patch, "--freq", "130,1k,4k1,9k7");
    ck_assert_str_eq(outcome.err, "");
    const Sound table = parse_csv(outcome.out);
    double impulse[FRAMES] = {height};
    const Setup setup = {.frames = FRAMES, .inputs = (const double *[]){impulse}, .is_plain = true};
    const double *const up = render_text(patch, setup).channels[0];
    impulse[0] = -height;
    const double *const down = render_text(patch, setup).channels[0];
    for (size_t row = 0; row < table.frames; row++) {
        double complex sum = 0;
        for (int n = 0; n < FRAMES; n++)
            sum += (up[n] - down[n]) * cexp(-2 * M_PI * table.channels[0][row] * n / RATE * I);
        expect_gain(table, 0, row, sum / (2 * height), 1e-4);
    }
}
END_TEST

// ---- Warnings and refusals

START_TEST(a_start_that_is_no_operating_point_gets_a_warning) {
    const char *const patch =
        "(patch ((c (.C 1u))) (.par (.E (+ %d (.ad)) 1k) c (.diode)) (-> (.voltage c) (.da)))";
    expect_contains(STUDY("response", FORMAT(patch, 5)).err, ":start 'dc");
    ck_assert_str_eq(STUDY("response", FORMAT(patch, 0)).err, "");
    const char *const resting =
        "(patch () (-> (.ad) (.ser (.mass 1) (.contact :stiffness 1e6 :gap 1m)) (.da)))";
    ck_assert_str_eq(STUDY("response", resting).err, "");
}
END_TEST

START_TEST(an_output_that_is_not_reached_gets_a_warning) {
    const Outcome outcome =
        STUDY("response", "(patch () (-> (* (.ad) (.sin-osc :freq 5)) (.da)))", "--freq", "1k");
    expect_contains(outcome.err, "`in0` does not reach `out0`");
    expect_contains(outcome.out, "\n1000,-inf,0\n");
}
END_TEST

static const struct {
    const char *patch, *option, *value;
    int status;
    const char *words;
} refusals[] = {
    {LOWPASS, "--to", "curent", 1, "`current`"},
    {LOWPASS, "--from", "speaker", 1, "`in0`, `r`"},
    {LOWPASS, "--sweep", "q=1,2", 1, "no parameter `q`"},
    {LOWPASS, "--sweep", "r=1,,2", 2, "NAME=a,b,c"},
    {LOWPASS, "--freq", "30k", 2, "above half the sample rate"},
    {LOWPASS, "--range", "2k:1k", 2, "LOW:HIGH"},
    {LOWPASS, "--points", "1", 2, "from 2"},
    {LOWPASS, "-o", "x.png", 2, ".svg or .csv"},
    {LOWPASS, "-o", "missing/x.svg", 1, "missing/x.svg"},
    {"(patch () (-> 1 (.da)))", "-r", "48k", 1, "no input"},
    {"(patch () (-> (.ad) (with-rate 1/4 (.d)) (.da)))", "-r", "48k", 1, "slower region"},
    {"(patch () (-> (/ 1 (.ad)) (.da)))", "-r", "48k", 1, "no finite slope"},
    {"(patch () (-> (.ad) (.ser (at (.grid 3 3 :spacing 0.01 :speed 300 :mass 1) 0 0)) (.da)))", "-r", "8k",
     1, "unstable"},
};

START_TEST(a_wrong_request_is_refused) {
    const Outcome outcome =
        RUN(BLOCKC, "response", saved(refusals[_i].patch), refusals[_i].option, refusals[_i].value);
    expect_failure(outcome, refusals[_i].status, refusals[_i].words);
    ck_assert_str_eq(outcome.out, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_default_table_spans_the_audio_band);
    tcase_add_test(tests, set_and_sweep_turn_a_knob);
    tcase_add_test(tests, a_sharp_resonance_is_exact);
    tcase_add_test(tests, a_long_comb_is_exact);
    tcase_add_test(tests, any_input_leads_to_any_output);
    tcase_add_loop_test(tests, a_circuit_matches_ngspice, 0, COUNT_OF(circuits));
    tcase_add_loop_test(tests, the_response_is_the_transform_of_a_small_impulse, 0, COUNT_OF(bodies));
    tcase_add_test(tests, a_start_that_is_no_operating_point_gets_a_warning);
    tcase_add_test(tests, an_output_that_is_not_reached_gets_a_warning);
    tcase_add_loop_test(tests, a_wrong_request_is_refused, 0, COUNT_OF(refusals));
}
