// Each device against ngspice's own model of it, or against its closed form.
#include "spice.h"

#include <math.h>

enum { RATE = 192000, FRAMES = 1000 };

#define WIRED                                                                                                \
    "(patch :start 'dc () (with-nodes (in out a b c) (wire (.E (.ad)) in gnd) %s (-> (.voltage out) "        \
    "(.da))))"

static const struct {
    const char *wires, *netlist;
    double level;
} twins[] = {
    {"(wire (.E -9 4k7) out gnd) (wire (.R 100k) in a) (wire (.bjt :type 'pnp :bf 80 :br 3 :is 1p) out a "
     "gnd)",
     "v1 s 0 -9\nr1 s out 4.7k\nr2 in a 100k\nq1 out a 0 m\n.model m pnp bf=80 br=3 is=1p\n", 3},
    {"(wire (.E 9 10k) out gnd) (wire (.R 10k) in a) (wire (.R 1k) b gnd) (wire (.jfet) out a b)",
     "v1 s 0 9\nr1 s out 10k\nr2 in a 10k\nr3 b 0 1k\nj1 out a b m\n.model m njf\n", 4},
    {"(wire (.R 1k) in out) (wire (.E -0.5 100k) a gnd) (wire (.jfet :beta 1m :vto -1.5 :lambda 0.05) out a "
     "gnd)",
     "r1 in out 1k\nv1 s 0 -0.5\nr2 s a 100k\nj1 out a 0 m\n.model m njf beta=1m vto=-1.5 lambda=0.05\n", 8},
    {"(wire (.E -9 10k) out gnd) (wire (.R 10k) in a) (wire (.jfet :type 'p) out a gnd)",
     "v1 s 0 -9\nr1 s out 10k\nr2 in a 10k\nj1 out a 0 m\n.model m pjf\n", 3},
    {"(wire (.E 250 100k) out gnd) (wire (.triode) out in gnd)",
     "v1 s 0 250\nr1 s out 100k\nx1 out in 0 triode\n", 6},
    {"(wire (.R 1k) in a) (wire (.vccs 2m) in a out gnd) (wire (.R 1k) a gnd) (wire (.R 3k) out gnd)",
     "r1 in a 1k\ng1 out 0 in a 2m\nr2 a 0 1k\nr3 out 0 3k\n", 1},
    {"(wire (.R 1k) in a) (wire (.cccs 3) a gnd out gnd) (wire (.R 2k) out gnd)",
     "r1 in a 1k\nv1 a 0 0\nf1 out 0 v1 3\nr2 out 0 2k\n", 1},
    {"(wire (.R 1k) in a) (wire (.ccvs 500) a gnd b gnd) (wire (.vcvs 3) b in out gnd)",
     "r1 in a 1k\nv1 a 0 0\nh1 b 0 v1 500\ne1 out 0 b in 3\n", 1},
    {"(wire (.R 1k) in a) (wire (.R 9k) a out) (wire (.opamp :gain 20) gnd a out)",
     "r1 in a 1k\nr2 a out 9k\ne1 out 0 0 a 20\n", 1},
    {"(wire (.R 1k) in a) (wire (.R 9k) a out) (wire (.opamp :gain 300 :rail 5) gnd a out)",
     "r1 in a 1k\nr2 a out 9k\nb1 out 0 v=5*tanh(-300*v(a)/5)\n", 1},
    {"(wire (.R 1k) in out) (wire (.nl-capacitor (lambda (q) (+ (* 1e7 q) (* 1e21 q q q)))) out gnd)",
     "r1 in a 1k\nv1 a out 0\nf1 0 q v1 1\nc1 q 0 100n\nr2 q 0 1e12\nb1 out 0 v=v(q)+v(q)*v(q)*v(q)\n", 4},
    {"(wire (.R 100) in out) (wire (.nl-inductor (lambda (flux) (* 1m (sinh (* 1k flux))))) out gnd)",
     "r1 in out 100\ng1 0 p out 0 1m\nc1 p 0 1u\nr2 p 0 1e12\nb1 out 0 i=1m*sinh(v(p))\n", 4},
};

START_TEST(a_device_agrees_with_ngspice) {
    const double *const input = two_tones(twins[_i].level, RATE, FRAMES);
    const Sound sound = render_text(FORMAT(WIRED, twins[_i].wires), (Setup){FRAMES, RATE, .inputs = &input});
    ck_assert_int_eq(sound.unconverged, 0);
    const Simulation simulation = {twins[_i].netlist, twins[_i].level, .rate = RATE, .frames = FRAMES,
                                   .is_fine = true};
    expect_close(sound.channels[0], simulate(simulation), FRAMES, 2e-3);
}
END_TEST

static double rectified(double x) {
    return fmax(x, 0);
}

static double tenth(double x) {
    return x / 10;
}

static double clipped(double x) {
    return fmax(fmin(x, 1), -1);
}

static double steeper_outside(double x) {
    return x < 0 ? x / 2 : x < 1 ? x : 3 * x - 2;
}

static double squared_above_0(double x) {
    return rectified(x) * x;
}

// Without memory, so that the output is a function of the input.
static const struct {
    const char *wires;
    double (*function)(double);
} curves[] = {
    {"(wire (.ideal-diode) in out) (wire (.R 1k) out gnd)", rectified},
    {"(wire (.R 1k) in out) (wire (.ser (.ideal-diode) (.E 1)) out gnd) (wire (.ser (.ideal-diode) (.E 1)) "
     "gnd out)",
     clipped},
    {"(wire (.ideal-diode) in a) (wire (.ideal-diode) gnd a) (wire (.ideal-diode) b in) (wire (.ideal-diode) "
     "b gnd)"
     "(wire (.R 1k) a b) (wire (.vcvs 1) a b out gnd)",
     fabs},
    {"(wire (.pot 10k 0.1) gnd out in)", tenth},
    {"(wire (.pot 10k 0.5 :taper 'log) gnd out in)", tenth},
    {"(wire (.pot 10k 0.5 :taper 'reverse-log) in out gnd)", tenth},
    {"(wire (.nl-resistor :points '((-1 -0.5) (0 0) (1 1) (2 4))) in a) (wire (.ccvs 1) a gnd out gnd)",
     steeper_outside},
    {"(wire (.R 1) in a) (wire (.nl-law 2 (lambda (v0 v1 i0 i1) (list v0 (- (* v1 v1 v1) i0)))) a gnd out "
     "gnd)",
     cbrt},
    {"(wire (.nl-ports 2 (lambda (v0 v1) (list 0 (- v1 (expt (max v0 0) 2))))) in gnd out gnd)",
     squared_above_0},
    {"(wire (.nl-law 2 (lambda (v0 v1 i0 i1) (list i0 (- (sinh v1) v0)))) in gnd out gnd)", asinh},
};

START_TEST(a_law_gives_its_curve) {
    Random random = {.state = 1};
    double *const input = two_tones(4, RATE, FRAMES);
    double expected[FRAMES];
    for (size_t n = 0; n < FRAMES; n++) {
        input[n] = n < FRAMES / 2 ? input[n] : random_between(&random, -4, 4);
        expected[n] = curves[_i].function(input[n]);
    }
    const Sound sound = render_text(FORMAT(WIRED, curves[_i].wires),
                                    (Setup){FRAMES, RATE, .inputs = (const double *[]){input}});
    ck_assert_int_eq(sound.unconverged, 0);
    expect_close(sound.channels[0], expected, FRAMES, 1e-7);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_device_agrees_with_ngspice, 0, COUNT_OF(twins));
    tcase_add_loop_test(tests, a_law_gives_its_curve, 0, COUNT_OF(curves));
}
