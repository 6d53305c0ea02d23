// What each exported function does, on patches whose output is known without computing it.
#include "subject.h"

#include <float.h>
#include <math.h>

enum { RATE = 1000, FRAMES = 16, CHANNELS = 3 };

typedef struct Block {
    double channels[CHANNELS][FRAMES];
    int status;
} Block;

static Block run(const Subject *subject, void *self) {
    Block block = {0};
    double *const buffers[CHANNELS] = {block.channels[0], block.channels[1], block.channels[2]};
    block.status = subject->process(self, (const double *const *)buffers, buffers, FRAMES);
    return block;
}

enum { LEVEL, GLIDE, HIT };
static const char knobs[] = "(patch ((level (.var 2 :min 1 :max 128 :scale 'log :unit \"V\" :cc 7))\n"
                            "        (glide (.var 0 :smooth 10ms))\n"
                            "        (hit (.trig 3)))\n"
                            "  (-> level (.da 0)) (-> glide (.da 1)) (-> hit (.da 2)))";

START_TEST(the_table_describes_the_parameters) {
    const Subject *const subject = load_subject(knobs, NULL, NULL);
    const ParamInfo *const params = subject->params;
    ck_assert(subject->input_count == 0 && subject->output_count == 3 && subject->param_count == 3);
    ck_assert_str_eq(params[LEVEL].name, "level");
    ck_assert_str_eq(params[LEVEL].unit, "V");
    ck_assert(params[LEVEL].min == 1 && params[LEVEL].max == 128 && params[LEVEL].initial == 2);
    ck_assert(params[LEVEL].is_log && !params[LEVEL].is_trigger && params[LEVEL].cc == 7);
    ck_assert(params[GLIDE].min == -DBL_MAX && params[GLIDE].max == DBL_MAX && params[GLIDE].cc == -1);
    ck_assert(!*params[GLIDE].unit && params[HIT].is_trigger && params[HIT].initial == 3);
    ck_assert_ptr_null(params[3].name);
}
END_TEST

START_TEST(set_holds_a_value_within_its_range) {
    static const double steps[][2] = {{5, 5}, {1e300, 128}, {NAN, 128}, {-INFINITY, 1}, {INFINITY, 128}};
    const Subject *const subject = load_subject(knobs, NULL, NULL);
    void *const self = new_instance(subject, RATE);
    ck_assert_double_eq(subject->get(self, LEVEL), 2);
    for (size_t k = 0; k < COUNT_OF(steps); k++) {
        subject->set(self, LEVEL, steps[k][0]);
        subject->set(self, -1, 7);
        subject->set(self, subject->param_count, 7);
        ck_assert_double_eq(subject->get(self, LEVEL), steps[k][1]);
        ck_assert_double_eq(run(subject, self).channels[LEVEL][0], steps[k][1]);
    }
    ck_assert(subject->get(self, -1) == 0 && subject->get(self, subject->param_count) == 0);
}
END_TEST

// The comparison would hide a NaN from `process`, and so no reset would clear it.
START_TEST(a_glide_returns_from_infinity) {
    const Subject *const subject = load_subject("(patch ((x (.var 0 :smooth 5ms))) (-> (< 0 x 2) (.da)))",
                                                WORDS("--precision", _i ? "float" : "double"), NULL);
    void *const self = new_instance(subject, RATE);
    for (const double *value = (const double[]){INFINITY, -INFINITY, 1, 0}; *value != 0; value++) {
        subject->set(self, 0, *value);
        ck_assert_double_eq(run(subject, self).channels[0][FRAMES - 1], *value == 1);
    }
}
END_TEST

START_TEST(a_trigger_fires_for_one_frame) {
    const Subject *const subject = load_subject(knobs, NULL, NULL);
    void *const self = new_instance(subject, RATE);
    ck_assert_double_eq(run(subject, self).channels[HIT][0], 0);
    subject->set(self, HIT, 0.5);
    ck_assert_int_eq(subject->process(self, NULL, NULL, 0), 0);
    subject->reset(self);
    const Block block = run(subject, self);
    expect_close(block.channels[HIT], (const double[FRAMES]){0.5}, FRAMES, 0);
    ck_assert_double_eq(subject->get(self, HIT), 0);
}
END_TEST

START_TEST(reset_keeps_the_settings_and_ends_glides) {
    const Subject *const subject = load_subject(knobs, NULL, NULL);
    void *const self = new_instance(subject, RATE);
    subject->set(self, GLIDE, 1);
    const Block glide = run(subject, self);
    ck_assert(glide.channels[GLIDE][0] < 0.2 && glide.channels[GLIDE][FRAMES - 1] == 1);
    subject->set(self, GLIDE, -4);
    ck_assert_double_eq(subject->get(self, GLIDE), -4);
    ck_assert_int_eq(subject->reset(self), 0);
    ck_assert_double_eq(run(subject, self).channels[GLIDE][0], -4);
    subject->init(self, RATE);
    ck_assert_double_eq(run(subject, self).channels[GLIDE][0], 0);
}
END_TEST

static const char echo[] = "(patch () (-> (.imp1) (.delay :time 2ms) (.da)))";

START_TEST(init_chooses_the_rate) {
    const Subject *const subject = load_subject(echo, NULL, NULL);
    for (int delay = 2; delay < FRAMES; delay += 5) {
        void *const self = new_instance(subject, 500 * delay);
        ck_assert_double_eq_tol(run(subject, self).channels[0][delay], 1, 1e-12);
        ck_assert_int_eq(subject->latency(self), 0);
    }
    new_instance(subject, 192000);
}
END_TEST

static const struct {
    const char *text, *options[3];
    double good, bad;
} rates[] = {
    {echo, {NULL}, 192000, 192001},
    {echo, {NULL}, 8000, 0},
    {echo, {NULL}, 8000, -8000},
    {echo, {NULL}, 8000, NAN},
    {echo, {"--max-rate", "384k"}, 384000, INFINITY},
    {echo, {"--max-rate", "8k"}, 8000, 8001},
    {echo, {"-r", "44100"}, 44100, 22050},
    // Stable only while a wave takes a frame to cross a segment.
    {"(patch ((g (.graph :edges '((0 1 8)) :dirichlet '(0 1) :spacing 0.01 :speed 400 :mass 1m)))"
     " (-> (.imp1) (.ser (at g :edge 0 :point 3)) (.da)))",
     {NULL},
     48000,
     32000},
};

START_TEST(a_refused_rate_gives_silence) {
    const Subject *const subject = load_subject(rates[_i].text, rates[_i].options, NULL);
    void *const self = new_instance(subject, rates[_i].good);
    ck_assert_int_ne(subject->init(self, rates[_i].bad), 0);
    ck_assert_int_ne(subject->reset(self), 0);
    const Block block = run(subject, self);
    ck_assert_int_eq(block.status, 1);
    expect_close(block.channels[0], (const double[FRAMES]){0}, FRAMES, 0);
    ck_assert_int_eq(subject->init(self, rates[_i].good), 0);
}
END_TEST

START_TEST(latency_is_where_an_impulse_comes_out) {
    enum { LENGTH = 512 };
    const Subject *const subject =
        load_subject("(patch ((x (.ad))) (-> (with-rate 4 (-> x (.coeff 2))) (.da)))", NULL, NULL);
    void *const self = new_instance(subject, 48000);
    double samples[LENGTH] = {1};
    subject->process(self, (const double *[]){samples}, (double *[]){samples}, LENGTH);
    int loudest = 0;
    for (int n = 0; n < LENGTH; n++)
        loudest = samples[n] > samples[loudest] ? n : loudest;
    ck_assert_int_gt(loudest, 0);
    ck_assert_int_eq(subject->latency(self), loudest);
}
END_TEST

START_TEST(midi_turns_a_knob_by_its_law) {
    const Subject *const subject = load_subject(knobs, NULL, NULL);
    void *const self = new_instance(subject, RATE);
    for (unsigned char position = 0; position < 128; position++) {
        subject->midi(self, (const unsigned char[]){0xb0 | position % 16, 7, position}, 3);
        ck_assert_double_eq_tol(subject->get(self, LEVEL), pow(128, position / 127.0), 1e-9);
    }
}
END_TEST

static const struct {
    unsigned char bytes[3];
    int size;
    double frequency, level; // afterwards
} messages[] = {
    {{0x93, 69, 127}, 3, 440, 1},
    {{0x80, 69, 0}, 2, 440, 1},
    {{0x80, 69, 0}, -1, 440, 1},
    {{0x90, 200, 9}, 3, 440, 1},
    {{0xf0, 69, 0}, 3, 440, 1},
    {{0xe0, 0, 0}, 3, 391.99543598174927, 1},
    {{0xe0, 0, 64}, 3, 440, 1},
    {{0xb0, 64, 127}, 3, 440, 1},
    {{0x90, 69, 0}, 3, 440, 1},
    {{0xb0, 64, 0}, 3, 440, 0},
    {{0x90, 81, 127}, 3, 880, 1},
    {{0xb0, 123, 0}, 3, 880, 0},
    {{0x90, 69, 127}, 3, 440, 1},
    {{0xb0, 64, 127}, 3, 440, 1},
    {{0xe0, 0, 0}, 3, 391.99543598174927, 1},
    {{0x80, 69, 0}, 3, 391.99543598174927, 1},
    {{0xb0, 121, 0}, 3, 440, 0},
};

START_TEST(midi_plays_notes_and_ignores_what_is_malformed) {
    const Subject *const subject = load_subject(
        "(patch () (.poly 1 (lambda (freq gate velocity) (-> freq (.da 0)) (-> (* gate velocity) (.da 1)))))",
        NULL, NULL);
    void *const self = new_instance(subject, RATE);
    subject->midi(self, NULL, 3);
    for (size_t k = 0; k < COUNT_OF(messages); k++) {
        subject->midi(self, messages[k].bytes, messages[k].size);
        const Block block = run(subject, self);
        ck_assert_double_eq_tol(block.channels[0][0], messages[k].frequency, 1e-9);
        ck_assert_msg(block.channels[1][0] == messages[k].level, "message %zu", k);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_table_describes_the_parameters);
    tcase_add_test(tests, set_holds_a_value_within_its_range);
    tcase_add_loop_test(tests, a_glide_returns_from_infinity, 0, 2);
    tcase_add_test(tests, a_trigger_fires_for_one_frame);
    tcase_add_test(tests, reset_keeps_the_settings_and_ends_glides);
    tcase_add_test(tests, init_chooses_the_rate);
    tcase_add_loop_test(tests, a_refused_rate_gives_silence, 0, COUNT_OF(rates));
    tcase_add_test(tests, latency_is_where_an_impulse_comes_out);
    tcase_add_test(tests, midi_turns_a_knob_by_its_law);
    tcase_add_test(tests, midi_plays_notes_and_ignores_what_is_malformed);
}
