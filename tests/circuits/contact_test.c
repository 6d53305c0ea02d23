// .contact against the continuous motion of a felt hammer, and against the balance of energy.
#include "harness/harness.h"

#include <math.h>

#define MASS 0.01
#define SPEED 2.0

typedef struct Felt {
    double stiffness, exponent, damping;
} Felt;

typedef struct Motion {
    double x, velocity;
} Motion;

// The outputs are the force and the hammer's velocity. With .par, the contact's velocity is minus the mass's.
static Sound strike_wall(Felt felt, double gap, double rate, size_t frames) {
    const Sound sound = render_text(
        FORMAT("(patch ((head (.mass %g :initial %g)))"
               "  (-> (.par head (.contact :stiffness %g :exponent %g :damping %g :gap %.17g)) (.da 0))"
               "  (-> (- (.velocity head)) (.da 1)))",
               MASS, -SPEED, felt.stiffness, felt.exponent, felt.damping, gap),
        (Setup){frames, .rate = rate});
    ck_assert_int_eq(sound.unconverged, 0);
    return sound;
}

static double force_of(Felt felt, Motion motion) {
    return felt.stiffness * pow(fmax(motion.x, 0), felt.exponent) *
           fmax(0, 1 + felt.damping * motion.velocity);
}

// By the midpoint rule, in steps far shorter than a frame.
static Motion advance(Felt felt, Motion now, double time) {
    enum { STEPS = 100 };
    const double step = time / STEPS;
    for (size_t k = 0; k < STEPS; k++) {
        const Motion middle = {now.x + step / 2 * now.velocity,
                               now.velocity - step / 2 * force_of(felt, now) / MASS};
        now = (Motion){now.x + step * middle.velocity, now.velocity - step * force_of(felt, middle) / MASS};
    }
    return now;
}

// Of the force, as a share of its peak. Frame n is the middle of the step from n to n + 1.
static double worst_error(Felt felt, double rate) {
    const size_t frames = (size_t)(rate * 0.004);
    const double *const force = strike_wall(felt, 1e-3, rate, frames).channels[0];
    Motion motion = advance(felt, (Motion){-1e-3, SPEED}, 0.5 / rate);
    double peak = 0;
    double error = 0;
    for (size_t n = 0; n < frames; n++, motion = advance(felt, motion, 1 / rate)) {
        peak = fmax(peak, force_of(felt, motion));
        error = fmax(error, fabs(force[n] - force_of(felt, motion)));
    }
    ck_assert(motion.x < 0 && motion.velocity < 0);
    return error / peak;
}

START_TEST(a_felt_hammer_follows_the_continuous_solution) {
    const Felt felt = (Felt[]){{4.5e9, 2.5, 0}, {4.5e9, 2.5, 0.3}, {1e12, 3, 0.1}}[_i];
    const double coarse = worst_error(felt, 48000);
    ck_assert_double_lt(coarse, 5e-3);
    ck_assert_double_lt(worst_error(felt, 192000), coarse / 12); // it is of second order
}
END_TEST

START_TEST(a_hammer_leaves_no_faster_than_it_came_at_any_stiffness) {
    const double exponents[] = {0.5, 1, 1.5, 2.5, 4};
    Random random = {.state = (uint64_t)_i};
    for (int decade = 0; decade <= 20; decade += 2) {
        const double exponent = exponents[_i];
        const Felt felt = {pow(10, 2 + 3 * exponent + decade), exponent, decade % 4 ? 0.2 : 0};
        const Sound sound = strike_wall(felt, random_between(&random, 1e-4, 1e-3), 48000, 400);
        const double speed = -sound.channels[1][sound.frames - 1];
        ck_assert_msg(speed > 0 && speed <= SPEED * (1 + 1e-7) &&
                          (felt.damping > 0 || speed > SPEED * (1 - 1e-7)),
                      "it leaves at %.12g m/s from a stiffness of %g", speed, felt.stiffness);
    }
}
END_TEST

// A mass on a spring between two stops, of which one is a second such mass. While both contacts are open, all
// the energy is in the masses and springs.
START_TEST(a_rattle_keeps_its_energy) {
    enum { FRAMES = 20000 };
    const double stiffness = pow(10, 6 + 3 * _i);
    const Sound sound = render_text(
        FORMAT("(defun stop () (.contact :stiffness %g :exponent 1.5 :gap 0.2m))"
               "(defun energy (m k) (+ (* 0.01 (expt (.velocity m) 2)) (/ (expt (.force k) 2) 1e4)))"
               "(patch ((m1 (.mass 0.01 :initial 1)) (k1 (.spring 1e4)) (m2 (.mass 0.01)) (k2 (.spring 1e4))"
               "        (wall (stop)) (between (stop)))"
               "  (.par (.ser m1 k1 wall) between (.ser m2 k2))"
               "  (-> (+ (energy m1 k1) (energy m2 k2)) (.da 0))"
               "  (-> (+ (.force wall) (.force between)) (.da 1)))",
               stiffness),
        (Setup){.frames = FRAMES});
    ck_assert_int_eq(sound.unconverged, 0);
    size_t touches = 0;
    for (size_t n = 1; n < FRAMES; n++) {
        const bool is_free = sound.channels[1][n] < 1e-9;
        touches += !is_free && sound.channels[1][n - 1] < 1e-9;
        if (is_free)
            ck_assert_double_eq_tol(sound.channels[0][n], 0.01, 1e-8);
    }
    ck_assert_uint_gt(touches, 30);
}
END_TEST

// Seven balls rest against each other. The last one leaves with nearly all of the speed.
START_TEST(a_blow_passes_through_a_row_of_balls) {
    const Sound sound = render_text("(defun touch (gap) (.contact :stiffness 1e10 :exponent 1.5 :gap gap))"
                                    "(patch ((last (.mass 0.01)) (row last))"
                                    "  (dotimes (k 6) (setq row (.ser (.mass 0.01) (.par (touch 0) row))))"
                                    "  (.par row (touch 1m) (.mass 0.01 :initial -1))"
                                    "  (-> (.velocity last) (.da)))",
                                    (Setup){1000, .rate = 384000});
    ck_assert_int_eq(sound.unconverged, 0);
    ck_assert_double_eq_tol(sound.channels[0][999], 0.99, 0.01);
}
END_TEST

// The first bar rings on as if it had been alone, while the mallet goes to the second.
START_TEST(one_mallet_moves_between_ringing_bodies) {
    enum { FRAMES = 2000, MOVE = 800 };
    const char *const text = "(patch ((strike (.trig)) (target (.var 0 :min 0 :max 1))"
                             "        (choice (.selector target 2 :idle 'short)))"
                             "  (.par (.hammer :speed strike) (port choice 0))"
                             "  (dotimes (k 2)"
                             "    (let ((bar (.modal :modes '((440 200 1) (1750 300 1)))))"
                             "      (.par bar (port choice (+ k 1)))"
                             "      (-> (.velocity bar) (.da k)))))";
    const Change once[] = {{"strike", 1, .frame = 0}, {0}};
    const Change twice[] = {once[0], {"target", 1, .frame = MOVE - 5}, {"strike", 1, .frame = MOVE}, {0}};
    const Sound alone = render_text(text, (Setup){FRAMES, .changes = once});
    const Sound moved = render_text(text, (Setup){FRAMES, .changes = twice});
    ck_assert_double_gt(fabs(alone.channels[0][FRAMES - 1]) + fabs(alone.channels[0][FRAMES - 20]), 1e-3);
    expect_close(moved.channels[0], alone.channels[0], FRAMES, 1e-6);
    expect_close(moved.channels[1] + MOVE, alone.channels[0], FRAMES - MOVE, 1e-6);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_felt_hammer_follows_the_continuous_solution, 0, 3);
    tcase_add_loop_test(tests, a_hammer_leaves_no_faster_than_it_came_at_any_stiffness, 0, 5);
    tcase_add_loop_test(tests, a_rattle_keeps_its_energy, 0, 5);
    tcase_add_test(tests, a_blow_passes_through_a_row_of_balls);
    tcase_add_test(tests, one_mallet_moves_between_ringing_bodies);
}
