// Graphs and grids follow their equations: in every layout, with live values, and with loads on their ports.
#include "graphs/net.h"

#include <math.h>

enum { FRAMES = 400 };

// Bit 0 of `terms` is tension, then come stiffness and the two losses. The whole is stable.
static Medium random_medium(Random *random, Net net, size_t terms) {
    Medium medium = {.speed = terms & 1 ? random_between(random, 100, 400) : 0,
                     .stiffness = terms & 2 ? random_between(random, 0.3, 2) : 0,
                     .loss = terms & 4 ? random_between(random, 1, 100) : 0,
                     .hf_loss = terms & 8 ? random_between(random, 0.01, 0.5) : 0,
                     .mass = random_log_between(random, 1e-5, 1e-2),
                     .spacing = SPACING};
    for (const double eigenvalue = largest_eigenvalue(net); load_of(medium, eigenvalue) > 0.95;)
        medium.spacing *= 1.2;
    return medium;
}

// A force on one point, a damper on another, and a pickup on a third. They may coincide.
typedef struct Trial {
    Net net;
    size_t driven, damped, heard;
    double resistance;
    const double *force;
} Trial;

static Trial random_trial(Random *random, Net net) {
    Trial trial = {.net = net, .force = random_signal(random, FRAMES)};
    trial.driven = random_below(random, net.points.count);
    trial.damped = random_below(random, 3) ? random_below(random, net.points.count) : trial.driven;
    trial.heard = random_below(random, net.points.count);
    trial.resistance = random_log_between(random, 0.1, 100);
    return trial;
}

static const char *trial_patch(Trial trial, const char *knobs, const char *block, const char *load) {
    return FORMAT("(patch (%s (g %s))\n"
                  "  (-> (.ad) (.ser %s) (.da 0))\n"
                  "  (.par %s %s)\n"
                  "  (-> (.displacement %s) (.da 1)))",
                  knobs, block, port_on(trial.net, trial.driven), port_on(trial.net, trial.damped), load,
                  port_on(trial.net, trial.heard));
}

// The force f that a load with the law `velocity = -f/r - cubic f³` puts on the point, by bisection.
static void push_back(Motion *motion, Medium medium, Trial trial, double cubic) {
    const double unforced = motion->next[trial.damped];
    double low = -1e4;
    double high = 1e4;
    for (int round = 0; round < 80 && unforced != motion->before[trial.damped]; round++) {
        const double force = (low + high) / 2;
        motion->next[trial.damped] = unforced;
        motion_push(motion, medium, trial.damped, force);
        const double velocity = motion_velocity(motion, trial.damped);
        *(velocity + force / trial.resistance + cubic * force * force * force > 0 ? &high : &low) = force;
    }
}

// `later` holds in the second half.
static void expect_motion(Sound sound, Trial trial, Medium first, Medium later, double cubic) {
    double velocities[FRAMES];
    double displacements[FRAMES];
    Motion motion = motion_at_rest(trial.net);
    for (size_t frame = 0; frame < FRAMES; frame++) {
        const Medium medium = frame < FRAMES / 2 ? first : later;
        motion_coast(&motion, medium);
        motion_push(&motion, medium, trial.driven, trial.force[frame]);
        push_back(&motion, medium, trial, cubic);
        velocities[frame] = motion_velocity(&motion, trial.driven);
        displacements[frame] = motion.now[trial.heard];
        motion_advance(&motion);
    }
    expect_close(sound.channels[0], velocities, FRAMES, cubic ? 1e-6 : 1e-9);
    expect_close(sound.channels[1], displacements, FRAMES, cubic ? 1e-6 : 1e-9);
}

static const char *damper_of(Trial trial) {
    return FORMAT("(.damper %.17g)", trial.resistance);
}

static void expect_scheme(Random *random, Net net, bool uses_cc) {
    const Trial trial = random_trial(random, net);
    const Medium medium =
        random_medium(random, net, 4 * random_below(random, 4) + 1 + random_below(random, 3));
    const char *const patch = trial_patch(trial, "", net_block(net, medium), damper_of(trial));
    Setup setup = {.frames = FRAMES, .inputs = &trial.force, .block = 1 + random_below(random, 300)};
    setup.has_free_rate = random_below(random, 2);
    setup.uses_cc = uses_cc;
    expect_motion(render_text(patch, setup), trial, medium, medium, 0);
    setup.is_plain = true;
    setup.uses_cc = false;
    expect_motion(render_text(patch, setup), trial, medium, medium, 0);
}

static Net small_graph(Random *random) {
    const size_t vertices = 1 + random_below(random, 6);
    const size_t extra_edges = (vertices == 1) + random_below(random, 4);
    return random_graph(random, vertices, extra_edges, 1 + random_below(random, 12));
}

static Net small_grid(Random *random, int kind) {
    const size_t nx = 1 + random_below(random, 9);
    return grid_net(nx, 1 + random_below(random, 7), kind & 1, kind & 2);
}

START_TEST(a_random_graph_follows_the_scheme) {
    Random random = {.state = (uint64_t)_i};
    expect_scheme(&random, small_graph(&random), _i % 30 == 0);
}
END_TEST

// It has too many vertices for a statement each, so its points look their neighbours up.
START_TEST(a_tangled_graph_follows_the_scheme) {
    Random random = {.state = (uint64_t)_i};
    expect_scheme(&random, random_graph(&random, 180, 60, 1 + (size_t)_i % 2), false);
}
END_TEST

START_TEST(a_random_grid_follows_the_scheme) {
    Random random = {.state = (uint64_t)_i};
    expect_scheme(&random, small_grid(&random, _i), _i % 15 == 3);
}
END_TEST

START_TEST(a_free_honeycomb_equals_the_same_graph) {
    Random random = {.state = (uint64_t)_i};
    const Net grid = grid_net(6 + 7 * (size_t)_i, 5 + 5 * (size_t)_i, true, true);
    const Medium medium = {300, 0.8, 4, 0.02, MASS, SPACING};
    Trial trial = random_trial(&random, grid);
    const Setup setup = {.frames = FRAMES, .inputs = &trial.force};
    const Sound dense = render_text(trial_patch(trial, "", net_block(grid, medium), damper_of(trial)), setup);
    trial.net = as_graph(grid);
    const Sound sparse =
        render_text(trial_patch(trial, "", net_block(trial.net, medium), damper_of(trial)), setup);
    for (size_t k = 0; k < 2; k++)
        expect_close(dense.channels[k], sparse.channels[k], FRAMES, 1e-9);
}
END_TEST

START_TEST(every_value_may_be_live) {
    Random random = {.state = (uint64_t)_i};
    const Net net = _i % 2 ? small_graph(&random) : small_grid(&random, _i / 2);
    const Trial trial = random_trial(&random, net);
    const Medium first = random_medium(&random, net, 15);
    const Medium later = random_medium(&random, net, 1 + random_below(&random, 15));
    const char *const knobs =
        FORMAT("(c (.var %.17g)) (b (.var %.17g)) (s0 (.var %.17g)) (s1 (.var %.17g)) "
               "(m (.var %.17g)) (h (.var %.17g))",
               first.speed, first.stiffness, first.loss, first.hf_loss, first.mass, first.spacing);
    const char *const block =
        FORMAT("(%s :speed c :stiffness b :loss s0 :hf-loss s1 :mass m :spacing h)", net.form);
    const Change changes[] = {{"c", later.speed, FRAMES / 2, false},
                              {"b", later.stiffness, FRAMES / 2, false},
                              {"s0", later.loss, FRAMES / 2, false},
                              {"s1", later.hf_loss, FRAMES / 2, false},
                              {"m", later.mass, FRAMES / 2, false},
                              {"h", later.spacing, FRAMES / 2, false},
                              {0}};
    const Setup setup = {.frames = FRAMES, .inputs = &trial.force, .changes = changes};
    expect_motion(render_text(trial_patch(trial, knobs, block, damper_of(trial)), setup), trial, first, later,
                  0);
}
END_TEST

START_TEST(a_value_may_change_in_every_frame) {
    Random random = {.state = (uint64_t)_i};
    const Trial trial = random_trial(&random, _i ? small_graph(&random) : grid_net(5, 4, false, false));
    const Medium first = {100, 0, 3, 0, MASS, SPACING};
    const Medium later = {150, 0, 30, 0, MASS, SPACING};
    const char *const knobs = FORMAT("(late (-> 1 (.dn %d)))", FRAMES / 2);
    const char *const block =
        FORMAT("(%s :speed (if late 150 100) :loss (if late 30 3) :mass 1e-4 :spacing 0.01)", trial.net.form);
    const Setup setup = {.frames = FRAMES, .inputs = &trial.force};
    expect_motion(render_text(trial_patch(trial, knobs, block, damper_of(trial)), setup), trial, first, later,
                  0);
}
END_TEST

START_TEST(a_nonlinear_load_is_solved_with_the_point) {
    Random random = {.state = (uint64_t)_i};
    const Net net = _i % 2 ? small_graph(&random) : small_grid(&random, _i / 2);
    const Trial trial = random_trial(&random, net);
    const Medium medium = random_medium(&random, net, 15);
    const char *const load =
        FORMAT("(.nl-resistor (lambda (f) (+ (/ f %.17g) (* 5 f f f))))", trial.resistance);
    const Sound sound = render_text(trial_patch(trial, "", net_block(net, medium), load),
                                    (Setup){.frames = FRAMES, .inputs = &trial.force});
    expect_motion(sound, trial, medium, medium, 5);
    ck_assert_int_eq(sound.unconverged, 0);
}
END_TEST

START_TEST(every_point_may_have_a_port) {
    const char *const patch =
        "(patch ((g (.grid 12 12 :spacing 0.01 :speed 300 :mass 1e-4 :loss %g)))\n"
        "  (dotimes (x %d) (dotimes (y 12) (.ser (at g x y) (.damper (* 2 20 1e-4)))))\n"
        "  (-> (.imp1) (.ser (at g 3 4)))\n"
        "  (-> (.velocity (at g 9 2)) (.da)))";
    const Sound damped = render_text(FORMAT(patch, 0.0, 12), (Setup){.frames = FRAMES});
    const Sound lossy = render_text(FORMAT(patch, 20.0, 0), (Setup){.frames = FRAMES});
    expect_close(damped.channels[0], lossy.channels[0], FRAMES, 1e-9);
}
END_TEST

// The force -m c²/h² u is that of a held point beyond the end.
START_TEST(feedback_may_pass_through_a_displacement) {
    const char *const patch =
        "(defun row (held) (.graph :edges '((0 1 9)) :dirichlet held :spacing 0.01 :speed 300 :mass 1e-4))\n"
        "(patch ((a (row '(0))) (b (row '(0 1))) (end (at a 1)))\n"
        "  (-> (.displacement end) (.coeff (* -1e-4 (expt (/ 300 0.01) 2))) (.ser end))\n"
        "  (-> (.imp1) (.ser (at a :point 3)) (.da 0))\n"
        "  (-> (.imp1) (.ser (at b :point 3)) (.da 1)))";
    const Sound sound = render_text(patch, (Setup){.frames = FRAMES});
    expect_close(sound.channels[0], sound.channels[1], FRAMES, 1e-9);
}
END_TEST

START_TEST(voices_may_hold_graphs) {
    const char *const patch = "(patch ()\n"
                              "  (-> (apply #'+ (.poly 4 (lambda (freq gate velocity)\n"
                              "        (let ((wire (.fd-string :freq freq :points 14)))\n"
                              "          (-> (* gate velocity) (.ser (at wire :along 0.2)))))))\n"
                              "      (.da)))";
    const Message messages[] = {{0, {0x90, 57, 100}}, {90, {0x90, 64, 70}}, {200, {0x80, 57, 0}}, {0}};
    const Sound plain = render_text(patch, (Setup){.frames = FRAMES, .messages = messages, .is_plain = true});
    const Sound fast = render_text(patch, (Setup){.frames = FRAMES, .messages = messages});
    ck_assert_double_ne(plain.channels[0][FRAMES - 1], 0);
    expect_close(fast.channels[0], plain.channels[0], FRAMES, 1e-9);
}
END_TEST

void add_tests(TCase *tests) {
    const int scale = is_sweeping() ? 20 : 1;
    tcase_add_loop_test(tests, a_random_graph_follows_the_scheme, 0, 30 * scale);
    tcase_add_loop_test(tests, a_tangled_graph_follows_the_scheme, 0, 2 * scale);
    tcase_add_loop_test(tests, a_random_grid_follows_the_scheme, 0, 16 * scale);
    tcase_add_loop_test(tests, a_free_honeycomb_equals_the_same_graph, 0, 3);
    tcase_add_loop_test(tests, every_value_may_be_live, 0, 8 * scale);
    tcase_add_loop_test(tests, a_value_may_change_in_every_frame, 0, 2);
    tcase_add_loop_test(tests, a_nonlinear_load_is_solved_with_the_point, 0, 8 * scale);
    tcase_add_test(tests, every_point_may_have_a_port);
    tcase_add_test(tests, feedback_may_pass_through_a_displacement);
    tcase_add_test(tests, voices_may_hold_graphs);
}
