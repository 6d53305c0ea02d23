// The stability bound: safe, tight, refused when constant and held when live.
#include "cli/compile.h"
#include "cli/engine.h"
#include "graphs/net.h"

#include <math.h>
#include <stdlib.h>

#define TIGHT 1e-3 // of the eigenvalue

static const char *struck(const char *block, const char *port) {
    return FORMAT("(patch ((g %s))\n  (-> (.imp1) (.ser %s) (.da)))", block, port);
}

// The value that the refusal of `patch` names for `key`.
static double largest_stable(const char *patch, const char *key) {
    const char *const words = FORMAT("the largest stable :%s at this sample rate is ", key);
    return strtod(strstr(expect_error(patch, 1, words), words) + strlen(words), NULL);
}

static void expect_tight(double load) {
    ck_assert_msg(load < 1 && load > 1 - TIGHT, "the value that is named has a load of %.9g", load);
}

static void expect_tight_speed(const char *form, const char *place, double eigenvalue) {
    Medium medium = {.speed = 1e4, .mass = MASS, .spacing = SPACING};
    const char *const block = net_block((Net){.form = form}, medium);
    medium.speed = largest_stable(struck(block, FORMAT("(at g %s)", place)), "speed");
    expect_tight(load_of(medium, eigenvalue));
}

static Net random_net(Random *random, int seed) {
    const size_t size = 2 + random_below(random, 7);
    const size_t other = random_below(random, 6);
    return seed % 4 == 3 ? grid_net(size, 1 + other, seed & 4, seed & 8)
                         : random_graph(random, size, other, 6);
}

// Raises one value until the load is `load`.
static void fill_up(Medium *medium, double *value, double eigenvalue, double load) {
    double low = 0;
    double high = 1e5;
    for (int round = 0; round < 70; round++) {
        *value = (low + high) / 2;
        *(load_of(*medium, eigenvalue) > load ? &high : &low) = *value;
    }
}

START_TEST(just_outside_is_refused_with_the_largest_stable_value) {
    static const char *const keys[] = {"speed", "stiffness", "hf-loss"};
    Random random = {.state = (uint64_t)_i};
    const Net net = random_net(&random, _i);
    const double eigenvalue = largest_eigenvalue(net);
    Medium medium = {.loss = 2, .mass = MASS, .spacing = SPACING};
    double *const values[] = {&medium.speed, &medium.stiffness, &medium.hf_loss};
    fill_up(&medium, values[(_i + 1) % 3], eigenvalue, 0.1);
    fill_up(&medium, values[(_i + 2) % 3], eigenvalue, 0.3);
    fill_up(&medium, values[_i % 3], eigenvalue, 1 + 1e-9);
    *values[_i % 3] = largest_stable(struck(net_block(net, medium), port_on(net, 0)), keys[_i % 3]);
    expect_tight(load_of(medium, eigenvalue));
    render_text(struck(net_block(net, medium), port_on(net, 0)), (Setup){.frames = 10});
}
END_TEST

// ---- Energy

enum { BLOCK = 10000 };

typedef struct Running {
    Compilation compilation;
    Engine engine;
    const Patch *patch;
    void *state;
} Running;

static void load(Running *running, const char *text) {
    ck_assert_msg(compile(&running->compilation, "test.blk", &(CompileOptions){.text = text}), "%s",
                  running->compilation.context.messages);
    running->patch = engine_load(&running->engine, ENGINE_TCC, running->compilation.c.source);
    ck_assert_ptr_nonnull(running->patch);
    running->state = new_zeros(running->patch->state_bytes / sizeof(double) + 1);
}

static void unload(Running *running) {
    engine_free(&running->engine);
    compilation_free(&running->compilation);
}

// Two opposite blows, which leave a free body where it is. Each point's displacement is an output.
static const char *watched(Net net, Medium medium) {
    Text text = {.context = test_context()};
    text_printf(&text, "(patch ((g %s))\n(-> (.imp1) (.fir :coeffs '(1 -1)) (.ser %s))\n",
                net_block(net, medium), port_on(net, 0));
    for (size_t point = 0; point < net.points.count; point++)
        text_printf(&text, "(-> (.displacement %s) (.da %zu))\n", port_on(net, point), point);
    text_add(&text, ")");
    return text_string(&text);
}

// Between the last two frames of a block.
static double energy_of(Net net, Medium medium, double *const *outputs) {
    Motion motion = motion_at_rest(net);
    for (size_t p = 0; p < net.points.count; p++) {
        motion.before[p] = outputs[p][BLOCK - 2];
        motion.now[p] = outputs[p][BLOCK - 1];
    }
    motion_coast(&motion, medium);
    double energy = 0;
    for (size_t p = 0; p < net.points.count; p++) {
        const double kinetic = pow((motion.now[p] - motion.before[p]) * RATE, 2);
        const double tension = -pow(medium.speed / SPACING, 2) * motion.now[p] * motion.old_curvature[p];
        const double bending =
            pow(medium.stiffness / (SPACING * SPACING), 2) * motion.curvature[p] * motion.old_curvature[p];
        energy += MASS / net.points.items[p].weight / 2 * (kinetic + tension + bending);
    }
    return energy;
}

START_TEST(just_inside_keeps_its_energy_for_a_million_frames) {
    Random random = {.state = (uint64_t)_i};
    const Net net = random_graph(&random, 4, 2, 5);
    const double eigenvalue = largest_eigenvalue(net);
    Medium medium = {.mass = MASS, .spacing = SPACING};
    fill_up(&medium, &medium.stiffness, eigenvalue, _i % 3 * 0.45);
    fill_up(&medium, &medium.speed, eigenvalue, 1 - 1e-6);
    Running running;
    load(&running, watched(net, medium));
    ck_assert_int_eq(running.patch->init(running.state, RATE), 0);
    double **const outputs = NEW_ARRAY(test_context(), double *, net.points.count);
    for (size_t p = 0; p < net.points.count; p++)
        outputs[p] = new_zeros(BLOCK);
    double first = 0;
    for (int frames = 0; frames < 1000000; frames += BLOCK) {
        ck_assert_int_eq(running.patch->process(running.state, NULL, outputs, BLOCK), 0);
        const double energy = energy_of(net, medium, outputs);
        first = frames ? first : energy;
        ck_assert_double_eq_tol(energy / first, 1, 1e-8);
    }
    ck_assert_double_gt(first, 0);
    unload(&running);
}
END_TEST

// ---- Large graphs, whose eigenvalues are known

START_TEST(the_bound_is_tight_on_a_long_string) {
    expect_tight_speed(".graph :edges '((0 1 20000))", "0", 2 + 2 * cos(M_PI / 20001));
}
END_TEST

START_TEST(the_bound_is_tight_on_a_star_of_many_arms) {
    expect_tight_speed(".graph :edges (loop for k from 1 to 40 collect (list 0 k 100))", "0", 40.0 * 40 / 39);
}
END_TEST

// Elimination would fill this one in, so it takes the other method.
START_TEST(the_bound_is_tight_on_a_solid_torus) {
    const char *const form =
        ".graph :edges (apply #'append (loop for p below 1331 collect (mapcar (lambda (step) "
        "(list p (+ p (if (= (mod (floor (/ p step)) 11) 10) (* -10 step) step)) 1)) "
        "'(1 11 121))))";
    expect_tight_speed(form, "0", 3 * (2 + 2 * cos(M_PI / 11)));
}
END_TEST

// The quotient of any vector lies below the eigenvalue, and that of a honeycomb lies below 6.
START_TEST(the_bound_is_tight_on_a_wide_honeycomb) {
    const size_t size = 72;
    const Net net = grid_net(size, size, true, _i);
    Motion motion = motion_at_rest(net);
    for (size_t y = 0; y < size; y++)
        for (size_t x = 0; x < size; x++)
            motion.now[x + size * y] = ((x + y) % 2 ? -1 : 1) *
                                       sin(M_PI * (double)(x + 1) / (double)(size + 1)) *
                                       sin(M_PI * (double)(y + 1) / (double)(size + 1));
    apply_laplacian(net, motion.now, motion.curvature);
    double product = 0;
    double norm = 0;
    for (size_t p = 0; p < size * size; p++) {
        product -= motion.now[p] * motion.curvature[p];
        norm += motion.now[p] * motion.now[p];
    }
    expect_tight_speed(net.form, "0 0", product / norm);
    expect_tight_speed(net.form, "0 0", 6);
}
END_TEST

// ---- At the bound, and past it

// At c = h/k a pulse travels a point in each frame, and the period is exact.
START_TEST(a_held_string_may_run_at_the_courant_limit) {
    static const size_t segments[] = {1, 30, 3000};
    const size_t period = 2 * (segments[_i] + 2);
    const char *const block = FORMAT(
        "(.graph :edges '((0 1 %zu)) :dirichlet '(0 1) :spacing 0.01 :speed (* 0.01 (srate)) :mass 1e-4)",
        segments[_i]);
    const Sound sound = render_text(struck(block, "(at g 0)"), (Setup){.frames = period + 8, .rate = 44100});
    expect_close(sound.channels[0] + period + 1, sound.channels[0] + 1, 7, 1e-9);
}
END_TEST

START_TEST(an_even_ring_may_not) {
    expect_error(struck("(.graph :edges '((0 0 30)) :spacing 0.01 :speed 480 :mass 1e-4)", "(at g 0)"), 1,
                 "largest stable :speed at this sample rate is 479.999");
}
END_TEST

START_TEST(no_single_value_is_blamed_if_lowering_it_is_not_enough) {
    const char *const block = "(.grid 1 1 :spacing 0.01 :speed 960 :stiffness 4.8 :mass 1e-4)";
    expect_error(struck(block, "(at g 0 0)"), 1,
                 "largest stable values at this sample rate are 0.124999 times");
}
END_TEST

START_TEST(init_refuses_a_rate_that_is_too_low) {
    const Net net = grid_net(7, 5, _i, false);
    const Medium medium = {.speed = 300, .mass = MASS, .spacing = SPACING};
    const double lowest = RATE * sqrt(load_of(medium, largest_eigenvalue(net)));
    Running running;
    load(&running, struck(net_block(net, medium), port_on(net, 0)));
    ck_assert_int_ne(running.patch->init(running.state, lowest * (1 - 1e-9)), 0);
    ck_assert_int_eq(running.patch->init(running.state, lowest * (1 + TIGHT / 2)), 0);
    unload(&running);
}
END_TEST

START_TEST(a_faster_region_raises_the_bound) {
    const char *const patch = "(patch () (-> (with-rate 2 (-> (.imp1) (.ser (at (.grid 1 1 :spacing 0.01 "
                              ":speed 2000 :mass 1e-4) 0 0)))) (.da)))";
    ck_assert_double_eq_tol(largest_stable(patch, "speed"), 960, 2e-3);
}
END_TEST

// The constant stiffness keeps its value, and the live speed gets nearly all the room that is left.
START_TEST(a_live_value_is_held_just_inside) {
    Random random = {.state = (uint64_t)_i};
    const Net net = random_net(&random, _i);
    const double eigenvalue = largest_eigenvalue(net);
    Medium medium = {.mass = MASS, .spacing = SPACING};
    fill_up(&medium, &medium.stiffness, eigenvalue, 0.5);
    const char *const live =
        FORMAT("(%s :speed (.var 1e6 :name \"c\") :stiffness %.17g :mass 1e-4 :spacing 0.01)", net.form,
               medium.stiffness);
    const Sound held = render_text(struck(live, port_on(net, 0)), (Setup){.frames = 500});
    fill_up(&medium, &medium.speed, eigenvalue, 0.5 + 0.5 * 0.9999);
    const Sound fixed = render_text(struck(net_block(net, medium), port_on(net, 0)), (Setup){.frames = 500});
    expect_close(held.channels[0], fixed.channels[0], 500, 1e-6);
}
END_TEST

START_TEST(no_setting_of_the_knobs_blows_up) {
    static const double extremes[] = {-1e9, 0, 1e-30, 1, 1e9, 1e200};
    const char *const names[] = {"c", "b", "s0", "s1", "m", "h"};
    const char *const patch =
        "(patch ((c (.var 100)) (b (.var 1)) (s0 (.var 1)) (s1 (.var 0.01)) (m (.var 1e-4)) (h (.var 0.01))\n"
        "        (g (.graph :edges '((0 1 4) (1 2 3) (1 1 5)) :dirichlet '(0) :neumann '(2)\n"
        "                   :speed c :stiffness b :loss s0 :hf-loss s1 :mass m :spacing h)))\n"
        "  (-> (.imp1) (.ser (at g 1)) (.da)))";
    for (size_t k = 0; k < COUNT_OF(extremes); k++) {
        const Change changes[] = {{names[_i], extremes[k], 10, false}, {0}};
        const Sound sound = render_text(patch, (Setup){.frames = 4000, .changes = changes});
        for (size_t frame = 0; frame < sound.frames; frame++)
            if (fabs(sound.channels[0][frame]) > 1000 * sound.channels[0][0])
                ck_abort_msg("%s = %g gives %g", names[_i], extremes[k], sound.channels[0][frame]);
    }
}
END_TEST

void add_tests(TCase *tests) {
    const int scale = is_sweeping() ? 30 : 1;
    tcase_add_loop_test(tests, just_outside_is_refused_with_the_largest_stable_value, 0, 24 * scale);
    tcase_add_loop_test(tests, just_inside_keeps_its_energy_for_a_million_frames, 0, 3 * scale);
    tcase_add_test(tests, the_bound_is_tight_on_a_long_string);
    tcase_add_test(tests, the_bound_is_tight_on_a_star_of_many_arms);
    tcase_add_test(tests, the_bound_is_tight_on_a_solid_torus);
    tcase_add_loop_test(tests, the_bound_is_tight_on_a_wide_honeycomb, 0, 2);
    tcase_add_loop_test(tests, a_held_string_may_run_at_the_courant_limit, 0, 3);
    tcase_add_test(tests, an_even_ring_may_not);
    tcase_add_test(tests, no_single_value_is_blamed_if_lowering_it_is_not_enough);
    tcase_add_loop_test(tests, init_refuses_a_rate_that_is_too_low, 0, 2);
    tcase_add_test(tests, a_faster_region_raises_the_bound);
    tcase_add_loop_test(tests, a_live_value_is_held_just_inside, 0, 4);
    tcase_add_loop_test(tests, no_setting_of_the_knobs_blows_up, 0, 6);
}
